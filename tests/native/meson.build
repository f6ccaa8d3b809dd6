test('launch', executable('launch_test', 'launch_test.c', dependencies: test_support_dep),
     suite: 'native')
