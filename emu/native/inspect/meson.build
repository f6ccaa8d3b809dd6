copies = []
foreach name, sources : pim_design_files
  copies += static_library('pim_copy_of_' + name, 'reader.c', sources,
    c_args: ['-include', meson.current_source_dir() / 'renamed.h',
             '-DPIM_COPY_OF=' + name.underscorify(), '-DPIM_DESIGN_NAME="@0@"'.format(name)],
    include_directories: native_inc,
  )
endforeach

libpim_inspect = static_library('pim_inspect', 'inspect.c',
  include_directories: native_inc,
  link_whole: copies,
  install: true,
)
pim_inspect_dep = declare_dependency(link_with: libpim_inspect, dependencies: pim_emu_dep)
meson.override_dependency('pim-inspect', pim_inspect_dep)
pkgconfig.generate(libpim_inspect, libraries: libpim_emu, name: 'pim-inspect',
                   description: 'Reads a detached pim-malloc heap on the host')
