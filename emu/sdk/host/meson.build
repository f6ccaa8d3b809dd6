# One archive with all that a host program needs. It and its headers have places of their own, so
# that installing them hides nothing of a real SDK.
host_inc = include_directories('include')
libpim_dpu = static_library('pim_dpu', 'errors.c', 'launch.c', 'sets.c', 'timing.c', 'transfer.c',
  include_directories: [host_inc, emu_inc],
  link_whole: [libpim_timed, libpim_util, libpim_device],
  dependencies: [libelf_dep, threads_dep],
  install: true,
)
libpim_dpu_python = shared_module('pim_dpu_python', link_whole: libpim_dpu,
                                  dependencies: [libelf_dep, threads_dep], install: true)
pim_dpu_dep = declare_dependency(link_with: libpim_dpu, include_directories: host_inc,
                                 dependencies: [libelf_dep, threads_dep])
meson.override_dependency('pim-dpu', pim_dpu_dep)
pkgconfig.generate(libpim_dpu, name: 'pim-dpu', subdirs: 'pim-dpu',
                   description: 'UPMEM\'s host API on emulated DPUs')
install_headers('include/dpu.h', 'include/dpu_log.h', subdir: 'pim-dpu')
