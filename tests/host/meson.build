host_fixture = static_library('host_fixture', 'fixture.c', dependencies: [test_files_dep, pim_dpu_dep])
foreach name : ['builds', 'jobs', 'sets', 'transfers']
  test('host ' + name,
       executable('host_@0@_test'.format(name), name + '_test.c', link_with: host_fixture,
                  dependencies: [test_files_dep, pim_dpu_dep]),
       kwargs: with_tool, suite: 'host')
endforeach
