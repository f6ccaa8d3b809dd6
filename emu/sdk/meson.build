# The tool compiles kernels when it runs, from the same lists of sources as this build.
designs = []
foreach name, design : pim_designs
  entry = '{"@0@", "@1@", "@2@"}'.format(name, ' '.join(pim_core_sources + design['sources']),
                                         ' '.join(design['includes']))
  designs = name == 'fast' ? [entry] + designs : designs + [entry]
endforeach

engine = ['native/wrappers.c']
foreach source : device_sources
  engine += 'device' / source
endforeach
foreach source : native_sources
  engine += 'native' / source
endforeach

config = configuration_data({'PIM_DESIGNS': ', '.join(designs)})
config.set_quoted('PIM_NATIVE_SOURCES', ' '.join(engine))
config.set_quoted('PIM_SOURCE_ROOT', meson.project_source_root())
configure_file(output: 'toolchain_config.h', configuration: config)

toolchain_dep = declare_dependency(
  link_with: static_library('pim_toolchain', 'toolchain.c', dependencies: timed_dep),
  dependencies: timed_dep,
)
