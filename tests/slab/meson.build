slab_model_dep = declare_dependency(
  link_with: static_library('slab_model', 'model.c', dependencies: pim_malloc_dep),
  include_directories: [include_directories('..'), emu_inc],
  dependencies: pim_malloc_dep,
)

# The model shares its record between tasklets that take turns, which to TSan is a race. TSan checks
# the slab itself in `slab timed`.
foreach name : ['contract', 'misuse'] + (get_option('b_sanitize') == 'thread' ? [] : ['random'])
  test('slab ' + name,
       executable('slab_' + name, name + '_test.c',
                  c_args: have_source_lines ? ['-DHAVE_SOURCE_LINES'] : [],
                  dependencies: [test_support_dep, slab_model_dep]),
       args: name == 'contract' ? files('images/slab-v1.img') : [],
       suite: 'slab', timeout: 120)
endforeach

if have_timed_toolchain
  foreach name : ['budget', 'timed']
    test('slab ' + name,
         executable('slab_' + name, name + '_test.c', dependencies: [test_files_dep, bench_dep]),
         kwargs: with_tool, suite: ['slab', 'slab-timed'])
  endforeach
endif
