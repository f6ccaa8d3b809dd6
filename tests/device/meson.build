test('cam', executable('cam_test', 'cam_test.c', dependencies: test_support_dep), suite: 'device')
test('bank', executable('bank_test', 'bank_test.c', dependencies: test_files_dep), suite: 'device')
