foreach name : ['attention', 'commands', 'graph']
  test('bench ' + name,
       executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, bench_dep]),
       kwargs: with_tool, suite: 'bench')
endforeach
