pim_emu_tool = executable('pim-emu', 'bench.c', 'main.c', 'options.c', 'profile.c', 'run.c',
  c_args: '-DPIM_VERSION="@0@"'.format(meson.project_version()),
  dependencies: bench_dep,
)
