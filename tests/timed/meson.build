foreach name : ['rules', 'qemu']
  test(name, executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, toolchain_dep]),
       suite: 'timed', timeout: 600)
endforeach
test('toolchains',
     executable('toolchains_test', 'toolchains_test.c', dependencies: [test_files_dep, toolchain_dep]),
     kwargs: with_tool, suite: 'timed')
subdir('dpu')
subdir('check')
subdir('debug')
