test('cam', executable('cam_test', 'cam_test.c', dependencies: test_support_dep), suite: 'device')
