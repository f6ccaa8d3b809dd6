model_dep = declare_dependency(
  link_with: static_library('model', 'model.c', dependencies: pim_emu_dep),
  include_directories: [include_directories('..'), emu_inc],
  dependencies: pim_emu_dep,
)

test_support_dep = declare_dependency(
  link_with: static_library('test_support', 'heap.c', 'test.c',
                            dependencies: [cmocka_dep, pim_emu_dep]),
  dependencies: [cmocka_dep, model_dep],
)

test_files_dep = declare_dependency(
  link_with: static_library('test_files', 'files.c', 'shell.c', dependencies: [test_support_dep, util_dep]),
  dependencies: [test_support_dep, util_dep],
)
