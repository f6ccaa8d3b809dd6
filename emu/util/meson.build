util_dep = declare_dependency(
  link_with: static_library('pim_util', 'error.c', 'parallel.c', 'process.c', dependencies: threads_dep),
  include_directories: emu_inc,
  dependencies: threads_dep,
)
