util_dep = declare_dependency(link_with: static_library('pim_util', 'error.c', 'process.c'),
                              include_directories: emu_inc)
