test('debugger', executable('debug_test', 'debug_test.c', dependencies: [test_files_dep, libelf_dep]),
     kwargs: with_tool, suite: 'timed')
