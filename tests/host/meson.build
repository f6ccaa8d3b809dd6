host_fixture = static_library('host_fixture', 'fixture.c', dependencies: [test_files_dep, pim_dpu_dep])
foreach name : ['builds', 'jobs', 'programs', 'sets', 'transfers']
  test('host ' + name,
       executable('host_@0@_test'.format(name), name + '_test.c', link_with: host_fixture,
                  dependencies: [test_files_dep, pim_dpu_dep]),
       kwargs: with_tool, suite: 'host')
endforeach

# This one compiles no kernel, so it is cheap enough to run under the sanitizers too.
test('host heap',
     executable('host_heap_test', 'heap_test.c', 'heap_model.c', link_with: host_fixture,
                dependencies: [test_files_dep, pim_dpu_dep]),
     suite: ['host', 'host-heap'], timeout: 120)

benchmark('host heap',
          executable('host_heap_bench', 'heap_bench.c', include_directories: emu_inc, dependencies: pim_dpu_dep),
          timeout: 120)
