timed_deps = [util_dep, device_dep, libelf_dep]
libpim_timed = static_library('pim_timed',
  'standin/custom.c', 'standin/decode.c', 'dma.c', 'dpu.c', 'standin/interpret.c', 'print.c', 'program.c', 'standin/stack_depth.c',
  include_directories: emu_inc,
  dependencies: [libelf_dep, threads_dep],
)
timed_dep = declare_dependency(link_with: libpim_timed, include_directories: public_inc,
                               dependencies: timed_deps)
