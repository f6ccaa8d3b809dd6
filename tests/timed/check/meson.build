test('checker', executable('check_test', 'check_test.c', dependencies: test_files_dep),
     kwargs: with_tool, suite: 'timed')
