# What a test that runs the tool passes to test(), as `kwargs`. Our kernels are ones that a real SDK
# takes, so they are held to PIM_STRICT; a test of a warning unsets it.
if have_timed_toolchain
  with_tool = {
    'env': {'PIM_EMU': pim_emu_tool.full_path(), 'ROOT': meson.project_source_root(), 'PIM_STRICT': '1'},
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
if import('fs').exists('slab/meson.build')
  subdir('slab')
endif
if have_tool
  subdir('input')
endif
if have_timed_toolchain
  subdir('timed')
  subdir('bench')
  subdir('cli')
  subdir('sdk')
  if import('fs').exists('host/meson.build')
    subdir('host')
  endif
  if import('fs').exists('toolchain/meson.build')
    subdir('toolchain')
  endif
  subdir('packaging')
endif
