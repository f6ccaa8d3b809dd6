# A test that runs the tool passes this to test() as `kwargs`. PIM_STRICT holds our kernels to what a
# real SDK accepts; a test of a warning turns it off.
if have_timed_toolchain
  with_tool = {
    'env': {
      'PIM_EMU': pim_emu_tool.full_path(),
      'ROOT': meson.project_source_root(),
      'PIM_STRICT': '1',
      'PIM_PROGRESS': '0', # a slow machine must not change what the tool prints
    },
    'depends': tool_targets,
    'timeout': 1200,
  }
endif

subdir('support')
subdir('platform')
subdir('device')
subdir('native')
subdir('pim_sdk')
subdir('allocator')
subdir('paper')
subdir('slab')
if have_tool
  subdir('input')
endif
if have_timed_toolchain
  subdir('timed')
  subdir('bench')
  subdir('cli')
  subdir('sdk')
  subdir('host')
  subdir('toolchain')
  subdir('manual')
  subdir('packaging')
endif
