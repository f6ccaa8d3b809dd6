# One archive with all that a host program needs. It and its headers have places of their own, so
# that installing them hides nothing of a real SDK.
host_inc = [include_directories('include'), public_inc]
libpim_dpu = static_library('pim_dpu',
  'allocation.c', 'callback.c', 'checkpoint.c', 'description.c', 'errors.c', 'fifo.c', 'launch.c',
  'load.c', 'lock.c', 'log.c', 'memory.c', 'observe.c', 'queue.c', 'run.c', 'scatter.c', 'sets.c',
  'settings.c', 'symbols.c', 'target.c', 'timing.c', 'transfer.c',
  '../../../src/host/pim_host.c', '../../../src/core/status.c',
  include_directories: [host_inc, emu_inc, platform_inc],
  link_whole: [libpim_timed, libpim_util, libpim_device],
  dependencies: [libelf_dep, threads_dep],
  install: installing, build_by_default: build_all,
)
pim_dpu_dep = declare_dependency(link_with: libpim_dpu, include_directories: host_inc,
                                 dependencies: [libelf_dep, threads_dep])
meson.override_dependency('pim-dpu', pim_dpu_dep)

# The UPMEM_HOME that `pim-emu env` exports lies beside that archive, built or installed. It has the
# same code as a shared library. The PATH gets its stand-ins/, or with a real compiler host-tools/.
installed_home = get_option('libdir') / 'pim-upmem'
libdpu = shared_library('dpu', link_whole: libpim_dpu, dependencies: [libelf_dep, threads_dep],
                        install: installing, install_dir: installed_home / 'lib',
                        build_by_default: build_all)

# Build files name the SDK's other libraries too. Here each of those names leads to libdpu.
library_suffix = host_machine.system() == 'darwin' ? '.dylib' : '.so'
other_libraries = []
foreach name : ['dpu-ufi', 'dpufsim', 'dpuhw', 'dpujni', 'dpuverbose', 'dpuvpd']
  other_libraries += 'lib' + name + library_suffix
endforeach

# GCC on Debian drops a library that is named before the sources that use it, unless told not to.
ldpu = '-Wl,--push-state,--no-as-needed -ldpu -Wl,--pop-state'
if not cc.has_link_argument('-Wl,--push-state,--no-as-needed,--pop-state')
  ldpu = '-ldpu'
endif
dpu_pc = configure_file(input: 'dpu.pc.in', output: 'dpu.pc', configuration: {
  'TO_HOME': '../..', 'CFLAGS': '-I${includedir}/dpu', 'LIBS': '-L${libdir} -Wl,-rpath,${libdir} ' + ldpu,
})
# This one is for a home whose name a shell would split. The search paths that `pim-emu env` exports
# lead the compiler, the linker and the loader there instead.
pathless_pc = configure_file(input: 'dpu.pc.in', output: 'pathless.pc', configuration: {
  'TO_HOME': '../../..', 'CFLAGS': '', 'LIBS': ldpu,
})

upmem_home = custom_target('upmem-home', input: libdpu, output: 'pim-upmem.stamp',
                           command: [files('link_home.sh'), '@INPUT@', '@OUTPUT@', other_libraries],
                           build_by_default: build_all)

if installing
  pkgconfig.generate(libpim_dpu, name: 'pim-dpu', subdirs: ['pim-dpu', '.'],
                     description: 'UPMEM\'s host API on emulated DPUs')
  foreach folder : [get_option('includedir') / 'pim-dpu', installed_home / 'include/dpu']
    install_subdir('include', install_dir: folder, strip_directory: true)
  endforeach
  install_headers('../../../include/pim_host.h')
  install_data('../../../include/pim_host.h', '../../../include/pim_malloc.h',
               install_dir: installed_home / 'include/dpu')
  install_data(dpu_pc, pathless_pc, rename: ['dpu.pc', 'pathless/dpu.pc'],
               install_dir: installed_home / 'share/pkgconfig')
  foreach name : other_libraries
    install_symlink(name, pointing_to: 'libdpu' + library_suffix, install_dir: installed_home / 'lib')
  endforeach
  install_subdir('home', install_dir: installed_home, strip_directory: true)
  foreach folder : ['bin', 'stand-ins']
    install_subdir('../../toolchain/bin', install_dir: installed_home / folder, strip_directory: true)
  endforeach
  install_data('../../toolchain/bin/dpu-pkg-config', install_dir: installed_home / 'host-tools')
endif
