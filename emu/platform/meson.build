add_project_arguments('-D_XOPEN_SOURCE=700', '-D_DEFAULT_SOURCE', '-D_DARWIN_C_SOURCE', language: 'c')

platform_inc = include_directories('include')
threads_dep = dependency('threads')

# What the native engine needs, and then what only the tool does.
platform_sources = ['context.c', 'crashes.c', 'error.c', 'fiber.c', 'frames.c', 'pages.c', 'paths.c',
                    'sanitizers.c', 'stack.c', 'strict.c', 'thread.c', 'words.c']
more_sources = ['folders.c', 'parallel.c', 'progress.c']
if host_machine.system() != 'windows'
  more_sources += ['channel.c', 'process.c']
endif

# This folder stays off the include path, where its process.h would hide MinGW's.
libpim_util = static_library('pim_util', platform_sources, more_sources, dependencies: threads_dep,
                             implicit_include_directories: false, build_by_default: build_all)
util_dep = declare_dependency(link_with: libpim_util, include_directories: [emu_inc, platform_inc],
                              dependencies: threads_dep)
if installing
  install_headers('include/pim_platform.h')
endif
