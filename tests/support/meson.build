test_support_dep = declare_dependency(
  link_with: static_library('test_support', 'heap.c', 'test.c', dependencies: [cmocka_dep, pim_emu_dep]),
  include_directories: [include_directories('..'), emu_inc],
  dependencies: [cmocka_dep, pim_emu_dep],
)
