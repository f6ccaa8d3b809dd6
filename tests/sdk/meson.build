foreach name : ['host', 'kernel', 'runtime']
  test('sdk ' + name,
       executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, pim_dpu_dep]),
       kwargs: with_tool, suite: 'sdk')
endforeach
