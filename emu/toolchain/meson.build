# The tool compiles kernels when it runs, from the same lists of sources as this build.
designs = []
foreach name, sources : pim_designs
  entry = '{"@0@", "@1@"}'.format(name, ' '.join(sources))
  designs = name == 'fast' ? [entry] + designs : designs + [entry]
endforeach
config = configuration_data({'PIM_DESIGNS': ', '.join(designs)})

lists = {
  'RUNTIME': {'runtime': sdk_runtime_sources},
  'LIBC': {'libc': sdk_libc_sources},
}
foreach name, folders : lists
  paths = []
  foreach folder, sources : folders
    foreach source : sources
      paths += folder / source
    endforeach
  endforeach
  config.set_quoted('PIM_@0@_SOURCES'.format(name), ' '.join(paths))
endforeach

# An installed tool finds its files from its own place, so a prefix may be moved.
up = get_option('bindir').startswith('/') ? ['..'] : []
if up == []
  foreach part : get_option('bindir').split('/')
    up += '..'
  endforeach
endif
config.set_quoted('PIM_BIN_TO_PREFIX', '/'.join(up) + '/')
config.set_quoted('PIM_INSTALLED_SOURCES', installed_sources)
config.set_quoted('PIM_INSTALLED_HOST_LIBRARY', get_option('libdir') / 'libpim_dpu.a')
config.set_quoted('PIM_SOURCE_ROOT', meson.project_source_root())
config.set_quoted('PIM_BUILD_FOLDER', meson.current_build_dir())
config.set_quoted('PIM_BUILT_HOST_LIBRARY', libpim_dpu.full_path())
configure_file(output: 'toolchain_config.h', configuration: config)

# The passes shape every cached object, so the cache's names depend on their text.
passes = files('standin/arguments.c', 'standin/assembly.c',
               'standin/clang.c', 'standin/compile.c', 'standin/ir.c',
               'standin/lower.c', 'standin/moves.c', 'standin/numbers.c', 'standin/refusals.c',
               'standin/retarget.c', 'standin/rewrite.c')
passes_digest = custom_target(
  'passes_digest.h', input: passes, output: 'passes_digest.h', capture: true,
  command: [find_program('standin/digest.py'), '@INPUT@'],
)

toolchain_dep = declare_dependency(
  link_with: static_library('pim_toolchain', 'cache.c', 'command_line.c', 'driver.c', 'native.c',
                            'recipe.c', 'sources.c', 'standin.c', 'standin/link.c', 'text.c',
                            'toolchain.c', 'upmem.c', passes, passes_digest,
                            dependencies: timed_dep),
  dependencies: timed_dep,
)
