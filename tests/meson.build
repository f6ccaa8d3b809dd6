subdir('support')
subdir('device')
subdir('native')
subdir('allocator')
subdir('paper')
if have_tool
  subdir('timed')
  subdir('input')
endif
subdir('sdk')
if have_timed_toolchain
  subdir('host')
  subdir('bench')
  subdir('cases')
  subdir('cli')
endif
