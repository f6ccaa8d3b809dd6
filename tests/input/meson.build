test('trace reader', executable('trace_test', 'trace_test.c', dependencies: [test_files_dep, bench_dep]),
     suite: 'input')
