spelling = static_library('test_spelling', 'spelling.c', dependencies: [test_files_dep, zlib_dep])
foreach name : ['forms', 'graph', 'logs', 'requests', 'trace']
  test(name + ' reader',
       executable(name + '_test', name + '_test.c', link_with: spelling,
                  dependencies: [test_files_dep, bench_dep]),
       suite: 'input')
endforeach
if have_timed_toolchain
  test('inputs in the tool',
       executable('tool_test', 'tool_test.c', dependencies: [test_files_dep, cjson_dep]),
       kwargs: with_tool, suite: 'input')
endif
