libpim_util = static_library('pim_util', 'error.c', 'parallel.c', 'process.c', 'strict.c', dependencies: threads_dep)
util_dep = declare_dependency(link_with: libpim_util, include_directories: emu_inc,
                              dependencies: threads_dep)
