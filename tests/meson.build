subdir('support')
subdir('device')
subdir('native')
subdir('allocator')
subdir('paper')
if have_tool
  subdir('input')
endif
if have_timed_toolchain
  with_tool = {
    'env': {'PIM_EMU': pim_emu_tool.full_path(), 'ROOT': meson.project_source_root()},
    'depends': [pim_emu_tool, libpim_dpu, libpim_dpu_python],
    'timeout': 1200,
  }
  subdir('timed')
  subdir('bench')
  subdir('cli')
  subdir('sdk')
  subdir('packaging')
endif
