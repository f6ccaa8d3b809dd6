add_project_arguments('-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE', language: 'c')

# Sources name each other's headers from here: "device/bank.h".
emu_inc = include_directories('.')
threads_dep = dependency('threads')

cjson_dep = dependency('libcjson', required: get_option('tool'))
zlib_dep = dependency('zlib', required: get_option('tool'))
libelf_dep = dependency('libelf', required: get_option('tool'))
have_tool = cjson_dep.found() and zlib_dep.found() and libelf_dep.found()

# Kernels for the timed engine are compiled when they are run; only tests need to know now.
have_timed_toolchain = (have_tool and find_program('clang', required: false).found()
                        and find_program('ld.lld', required: false).found())

subdir('util')
subdir('device')
subdir('native')
if have_tool
  subdir('timed')
  subdir('sdk')
  subdir('bench')
  subdir('cli')
endif
