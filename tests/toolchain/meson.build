foreach name : ['compiler', 'driver', 'quick_build']
  test('toolchain ' + name, executable(name + '_test', name + '_test.c', dependencies: test_files_dep),
       kwargs: with_tool, suite: 'toolchain')
endforeach

test('toolchain ir', executable('ir_test', 'ir_test.c', dependencies: [test_files_dep, toolchain_dep]),
     suite: 'toolchain')

test('toolchain cost',
     executable('cost_test', 'cost_test.c', dependencies: [test_files_dep, toolchain_dep]),
     kwargs: with_tool, suite: 'toolchain')
