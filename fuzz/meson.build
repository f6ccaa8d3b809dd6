# Every build compiles the target; only that of fuzz/run can link it.
fuzz_operations = static_library('fuzz_operations', 'operations.c', dependencies: model_dep)
if '-fsanitize=fuzzer-no-link' in get_option('c_args')
  foreach design, allocator : pim_native_deps
    executable('operations-' + design, link_whole: fuzz_operations,
               link_args: '-fsanitize=fuzzer', dependencies: [model_dep, allocator])
  endforeach
endif
