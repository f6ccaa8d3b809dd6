if find_program('git', required: false).found()
  test('packaging', executable('packaging_test', 'packaging_test.c', dependencies: test_files_dep),
       kwargs: with_tool, suite: 'packaging', priority: 1)
endif
