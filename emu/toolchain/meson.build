# The tool compiles kernels when it runs, from the same lists of sources as this build.
designs = []
foreach name, sources : pim_designs
  entry = '{"@0@", "@1@", "@2@"}'.format(name, pim_one_file[name], ' '.join(sources))
  designs = name == 'fast' ? [entry] + designs : designs + [entry]
endforeach
config = configuration_data({'PIM_DESIGNS': ', '.join(designs)})

paths = []
foreach folder, sources : {'runtime': sdk_runtime_sources, 'libc': sdk_libc_sources}
  foreach source : sources
    paths += folder / source
  endforeach
endforeach
config.set_quoted('PIM_RUNTIME_SOURCES', ' '.join(paths))

# A kernel for the native engine links this build's archives, unless they need more to be linked.
is_plain = get_option('b_sanitize') in ['none', ''] and not (get_option('b_coverage') or get_option('b_lto'))
config.set10('PIM_HAS_PLAIN_LIBRARIES', is_plain and get_option('c_link_args') == [])
config.set_quoted('PIM_BUILT_WITH', cc.cmd_array()[-1])
config.set_quoted('PIM_BUILT_SDK_LIBRARY', libpim_sdk.full_path())
config.set_quoted('PIM_BUILT_DESIGN', get_option('design'))
config.set_quoted('PIM_BUILT_ALLOCATOR_LIBRARY', meson.project_build_root() / 'emu/native/libpim_malloc.a')
config.set_quoted('PIM_BUILT_ENGINE_LIBRARY', libpim_emu.full_path())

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
passes = files(
  'standin/arguments.c', 'standin/clang.c', 'standin/compile.c', 'standin/lower.c', 'standin/moves.c',
  'standin/numbers.c', 'standin/refusals.c', 'standin/retarget.c', 'standin/rewrite.c', 'standin/spir.c',
  'standin/assembly/block.c', 'standin/assembly/statement.c', 'standin/assembly/tables.c',
  'standin/ir/edit.c', 'standin/ir/item.c', 'standin/ir/module.c', 'standin/ir/tokens.c',
)
passes_digest = custom_target(
  'passes_digest.h', input: [passes, files('standin/assembly/tables.h', 'standin/rewrite.h')],
  output: 'passes_digest.h', capture: true,
  command: [find_program('standin/digest.py'), '@INPUT@'],
)

toolchain_dep = declare_dependency(
  link_with: static_library('pim_toolchain', 'cache.c', 'command_line.c', 'driver.c', 'fingerprint.c',
                            'native.c', 'recipe.c', 'sources.c', 'standin.c', 'standin/link.c', 'text.c',
                            'toolchain.c', 'upmem.c', passes, passes_digest,
                            dependencies: timed_dep, build_by_default: build_all),
  dependencies: timed_dep,
)
