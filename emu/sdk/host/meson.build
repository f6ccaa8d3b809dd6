# One archive with all that a host program needs. It and its headers have places of their own, so
# that installing them hides nothing of a real SDK.
host_inc = include_directories('include')
libpim_dpu = static_library('pim_dpu',
  'allocation.c', 'callback.c', 'checkpoint.c', 'description.c', 'errors.c', 'fifo.c', 'launch.c',
  'load.c', 'lock.c', 'log.c', 'memory.c', 'observe.c', 'queue.c', 'run.c', 'scatter.c', 'sets.c',
  'settings.c', 'symbols.c', 'target.c', 'timing.c', 'transfer.c',
  include_directories: [host_inc, emu_inc, platform_inc],
  link_whole: [libpim_timed, libpim_util, libpim_device],
  dependencies: [libelf_dep, threads_dep],
  install: installing,
)
pim_dpu_dep = declare_dependency(link_with: libpim_dpu, include_directories: host_inc,
                                 dependencies: [libelf_dep, threads_dep])
meson.override_dependency('pim-dpu', pim_dpu_dep)

# The UPMEM_HOME that `pim-emu env` exports lies beside that archive, built or installed. It has the
# same code as a shared library. The PATH gets its stand-ins/, or with a real compiler host-tools/.
installed_home = get_option('libdir') / 'pim-upmem'
libdpu = shared_library('dpu', link_whole: libpim_dpu, dependencies: [libelf_dep, threads_dep],
                        install: installing, install_dir: installed_home / 'lib')
upmem_home = custom_target('upmem-home', input: libdpu, output: 'pim-upmem.stamp',
                           command: [files('link_home.sh'), '@INPUT@', '@OUTPUT@'],
                           build_by_default: true)

if installing
  pkgconfig.generate(libpim_dpu, name: 'pim-dpu', subdirs: 'pim-dpu',
                     description: 'UPMEM\'s host API on emulated DPUs')
  foreach folder : [get_option('includedir') / 'pim-dpu', installed_home / 'include/dpu']
    install_subdir('include', install_dir: folder, strip_directory: true)
  endforeach
  install_subdir('home', install_dir: installed_home, strip_directory: true)
  foreach folder : ['bin', 'stand-ins']
    install_subdir('../../toolchain/bin', install_dir: installed_home / folder, strip_directory: true)
  endforeach
  install_data('../../toolchain/bin/dpu-pkg-config', install_dir: installed_home / 'host-tools')
endif
