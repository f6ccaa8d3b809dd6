defining_headers = files('../../../src/paper/walk.h')
copies = []
foreach name, sources : pim_design_files
  renamed = custom_target(input: [sources, defining_headers], output: 'renamed_@0@.h'.format(name),
    command: [rename, 'copy', 'pim_copy_of_' + name.underscorify(), '@OUTPUT@', '@INPUT@'],
  )
  options = {
    'c_args': ['-include', renamed.full_path(), '-DPIM_DESIGN_NAME="@0@"'.format(name)],
    'include_directories': native_inc,
    'build_by_default': build_all,
  }
  copies += static_library('pim_copy_of_' + name, sources, renamed, override_options: as_one_file,
                           kwargs: options)
  # Compiled by itself, it is among the commands that clang-tidy and editors read.
  copies += static_library('pim_reader_of_' + name, 'reader.c', renamed, kwargs: options)
endforeach

libpim_inspect = static_library('pim_inspect', 'inspect.c',
  include_directories: native_inc,
  link_whole: copies,
  build_by_default: build_all,
  install: installing,
)
pim_inspect_dep = declare_dependency(link_with: libpim_inspect, dependencies: pim_emu_dep)
meson.override_dependency('pim-inspect', pim_inspect_dep)
if installing
  pkgconfig.generate(libpim_inspect, libraries: libpim_emu, name: 'pim-inspect',
                     description: 'Reads a detached pim-malloc heap on the host')
endif
