foreach design : ['sw', 'sw-lru', 'hwsw']
  test('tree ' + design,
       executable('tree_' + design, 'tree_test.c',
                  dependencies: [test_support_dep, pim_native_deps[design]]),
       suite: 'paper')
endforeach

foreach design : ['strawman', 'sw', 'sw-lru', 'hwsw']
  test('relaunch ' + design,
       executable('relaunch_' + design, 'relaunch_test.c',
                  dependencies: [test_support_dep, pim_native_deps[design]]),
       suite: 'paper', timeout: 300)
endforeach

if have_timed_toolchain
  test('hwsw on a stock DPU', find_program('sh'),
       args: ['-c', '"$@" 2>&1 | grep "error: .*no stock DPU has"', 'sh',
              find_program('clang').full_path(), '-fsyntax-only', '--target=riscv32', '-ffreestanding',
              '-D__DPU__', '-Iinclude', '-Isrc/dpu', '-Iemu/sdk/dpu/include', 'src/paper/buddy_cache.c'],
       workdir: meson.project_source_root(), suite: 'paper')
endif
