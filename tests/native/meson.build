test('launch', executable('launch_test', 'launch_test.c', dependencies: test_support_dep),
     suite: 'native')
test('block sets', executable('block_sets_test', 'block_sets_test.c', dependencies: [test_support_dep, util_dep]),
     suite: 'native')

have_source_lines = (get_option('debug') and not meson.is_cross_build()
                     and cc.has_header_symbol('limits.h', '__GLIBC__')
                     and find_program('addr2line', required: false).found())
misuse = static_library('misuse', 'misuse_test.c', c_args: have_source_lines ? ['-DHAVE_SOURCE_LINES'] : [],
                        dependencies: [test_support_dep, pim_native_port_dep])
foreach design, allocator : pim_native_deps
  test('misuse ' + design,
       executable('misuse_' + design, link_whole: misuse, dependencies: [test_support_dep, allocator]),
       suite: 'native', timeout: 120)
  test('inspect ' + design,
       executable('inspect_' + design, 'inspect_test.c', c_args: '-DDESIGN="@0@"'.format(design),
                  dependencies: [test_support_dep, allocator, pim_inspect_dep]),
       suite: 'native')
endforeach

test('example', executable('example_test', '../../docs/examples/native/unit_test.c',
                           dependencies: [cmocka_dep, pim_malloc_dep]),
     suite: 'native')
