# pim-sdk: the DPU-side headers and runtime on the native engine, with the allocator.
sdk_sources = ['dma.c', 'engine.c', 'libc.c', 'program.c', 'snapshot.c', 'state.c']
foreach source : sdk_runtime_sources
  sdk_sources += '../runtime' / source
endforeach

# What every file that includes the headers is compiled with. A DPU's plain char is signed.
sdk_flags = ['-fsigned-char']
sdk_inc = [include_directories('include', '../include'), platform_inc]

libpim_sdk = static_library('pim_sdk', sdk_sources, 'fixed_bank.c',
  c_args: sdk_flags,
  include_directories: [sdk_inc, native_inc],
  install: installing,
  build_by_default: build_all,
)
pim_sdk_dep = declare_dependency(link_with: libpim_sdk, include_directories: sdk_inc,
                                 compile_args: sdk_flags, dependencies: pim_malloc_dep)
meson.override_dependency('pim-sdk', pim_sdk_dep)

if installing
  # The headers have names such as mutex.h, so they are installed in a folder of their own.
  foreach folder : ['include', '../include']
    install_subdir(folder, install_dir: get_option('includedir') / 'pim-sdk', strip_directory: true)
  endforeach
  pkgconfig.generate(libpim_sdk, name: 'pim-sdk', subdirs: ['pim-sdk', '.'], extra_cflags: sdk_flags,
                     requires: 'pim-malloc',
                     description: 'UPMEM\'s DPU-side API and pim-malloc on the native engine')
  subdir('cmake')
endif

# `pim-emu run` compiles the same sources, with its own choice of design and sanitizer.
paths = pim_emu_sources + ['native/wrappers.c']
foreach source : slab_wrappers
  paths += 'native' / source
endforeach
foreach source : sdk_sources
  paths += 'sdk/dpu/native' / source
endforeach
config = configuration_data()
config.set_quoted('PIM_SDK_SOURCES', ' '.join(paths))
config.set_quoted('PIM_SDK_FLAGS', ' '.join(sdk_flags))
configure_file(output: 'sdk_config.h', configuration: config)

# `pim-emu run` also compiles this main with a kernel. Building it here shows its warnings.
static_library('pim_native_main', 'native_main.c', c_args: '-DNR_TASKLETS=1',
               dependencies: [pim_sdk_dep, pim_native_port_dep], build_by_default: build_all)
