subdir('support')
subdir('device')
subdir('native')
subdir('allocator')
subdir('paper')
if have_tool
  subdir('input')
endif
if have_timed_toolchain
  subdir('timed')
  subdir('cli')
endif
