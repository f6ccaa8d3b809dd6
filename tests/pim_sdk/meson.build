own_main = static_library('own_main', 'kernels/own_main.c', dependencies: pim_sdk_dep,
                          c_args: ['-DNR_TASKLETS=3', '-include', 'pim_kernel.h'])

test('pim_sdk', executable('pim_sdk_test', 'pim_sdk_test.c', link_with: own_main,
                           dependencies: [pim_sdk_dep, test_support_dep]),
     suite: 'native')
test('fixed_bank', executable('fixed_bank_test', 'fixed_bank_test.c', c_args: '-DPIM_SDK_FIXED_BANK',
                              dependencies: [pim_sdk_dep, test_support_dep]),
     suite: 'native')
test('slab_alone', executable('slab_alone_test', 'slab_alone_test.c',
                              dependencies: [pim_sdk_dep, test_support_dep]),
     suite: 'native')
test('set_example', executable('set_test', '../../docs/examples/set/set_test.c',
                               dependencies: [pim_sdk_dep, cmocka_dep]),
     suite: 'native')

# tests/packaging runs it under libFuzzer. Compiling it here shows its warnings in every build.
static_library('fuzz_set', '../../docs/examples/set/fuzz_set.c', dependencies: pim_sdk_dep)

# This test links the archives with a sanitizer of its own choice, and expects lines in the reports.
faulty_suite = executable('faulty_suite', 'faulty_suite.c', dependencies: [pim_sdk_dep, cmocka_dep])
if have_timed_toolchain and have_source_lines and is_plain
  archives = [libpim_sdk.full_path(), libpim_malloc.full_path(), libpim_emu.full_path()]
  test('reports', executable('reports_test', 'reports_test.c', dependencies: test_files_dep),
       env: with_tool['env'] + {'SUITE': faulty_suite.full_path(), 'ARCHIVES': ' '.join(archives)},
       depends: faulty_suite, suite: 'native', timeout: 300)
endif
