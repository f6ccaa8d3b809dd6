# cmocka.h tells MinGW's GCC that its formats are Microsoft's, which have no %zu.
if host_machine.system() == 'windows'
  cmocka_dep = declare_dependency(dependencies: cmocka_dep, compile_args: '-Wno-format')
endif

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

file_sources = host_machine.system() == 'windows' ? ['files.c'] : ['files.c', 'shell.c']
test_files_dep = declare_dependency(
  link_with: static_library('test_files', file_sources, dependencies: [test_support_dep, util_dep]),
  dependencies: [test_support_dep, util_dep],
)
