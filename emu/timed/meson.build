subdir('standin')

# Without libdw, faults name the function but not the line.
lines_dep = dependency('', required: false)

timed_deps = [util_dep, device_dep, libelf_dep, lines_dep]
libpim_timed = static_library('pim_timed',
  'buddy_cache.c', 'counter.c', 'dma.c', 'engine.c', 'fault.c', 'lines.c', 'loader.c', 'program.c',
  'threads.c', 'watch.c', standin_sources,
  c_args: lines_dep.found() ? ['-DPIM_HAVE_LIBDW'] : [],
  include_directories: emu_inc,
  dependencies: [libelf_dep, lines_dep, threads_dep],
)
timed_dep = declare_dependency(link_with: libpim_timed, include_directories: public_inc,
                               dependencies: timed_deps)
