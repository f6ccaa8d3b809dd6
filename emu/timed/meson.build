timed_deps = [util_dep, pim_emu_dep, libelf_dep, threads_dep]
timed_dep = declare_dependency(
  dependencies: timed_deps,
  link_with: static_library('pim_timed',
    'custom.c', 'decode.c', 'dma.c', 'dpu.c', 'interpret.c', 'print.c', 'program.c',
    dependencies: timed_deps),
)
