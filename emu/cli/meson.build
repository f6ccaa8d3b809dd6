subdir('report')

pim_emu_tool = executable('pim-emu', 'bench.c', 'env.c', 'help.c', 'inspect.c', 'main.c',
  'options.c', 'run.c', 'run_native.c', 'run_timed.c', 'size.c', 'welcome.c',
  report_sources,
  c_args: '-DPIM_VERSION="@0@"'.format(meson.project_version()),
  dependencies: [bench_dep, pim_inspect_dep],
  link_depends: tool_needs,
  build_by_default: build_all or get_option('tool').enabled(),
  install: installing,
)
meson.override_find_program('pim-emu', pim_emu_tool)
