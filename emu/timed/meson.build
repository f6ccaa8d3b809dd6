subdir('standin')
subdir('dpu')
subdir('check')
subdir('debug')

timed_deps = [util_dep, device_dep, libelf_dep]
libpim_timed = static_library('pim_timed',
  'buddy_cache.c', 'conversion.c', 'counter.c', 'dma.c', 'engine.c', 'fault.c', 'hooks.c', 'lines.c',
  'loader.c', 'profile.c', 'program.c', 'recording.c', 'relaunch.c', 'threads.c', 'watch.c',
  standin_sources, upmem_sources, check_sources, debug_sources,
  include_directories: [emu_inc, public_inc],
  dependencies: [libelf_dep, threads_dep],
  build_by_default: build_all,
)
timed_dep = declare_dependency(link_with: libpim_timed, include_directories: public_inc,
                               dependencies: timed_deps)
