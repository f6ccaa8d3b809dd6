native_inc = [public_inc, emu_inc, platform_inc, include_directories('.', '../../src')]

engine_sources = [
  'address.c', 'block_sets.c', 'blocks.c', 'deadlock.c', 'dpu.c', 'fault.c', 'hal_calls.c',
  'image.c', 'launch.c', 'leaks.c', 'missing_heap.c', 'misuse.c', 'mram.c', 'report.c',
  'sync.c', 'tasklet.c', 'threads.c', 'turns.c',
]

# All of libpim_emu, as paths below emu/.
pim_emu_sources = []
foreach folder, sources : {'platform': platform_sources, 'device': device_sources, 'native': engine_sources}
  foreach source : sources
    pim_emu_sources += folder / source
  endforeach
endforeach

libpim_emu = static_library('pim_emu', engine_sources,
  include_directories: native_inc,
  objects: [libpim_device.extract_all_objects(recursive: false),
            libpim_util.extract_objects(platform_sources)],
  dependencies: threads_dep,
  build_by_default: build_all,
  install: installing,
)
if installing
  pkgconfig.generate(libpim_emu, name: 'pim-emu', description: 'A DPU in host memory, for tests')
endif

# pim_emu_dep is the engine. pim_native_port_dep adds the internal headers, for code that uses the HAL.
pim_emu_dep = declare_dependency(link_with: libpim_emu, include_directories: public_inc,
                                 dependencies: threads_dep)
meson.override_dependency('pim-emu', pim_emu_dep)
pim_native_port_dep = declare_dependency(dependencies: pim_emu_dep, include_directories: native_inc)

# `pim-emu run --sanitize thread` compiles this with a kernel. Building it here shows its warnings.
static_library('pim_word_races', 'word_races.c', dependencies: pim_native_port_dep,
               build_by_default: build_all)

slab_wrappers = ['slab/calls.c', 'slab/checks.c', 'slab/use.c']
native_wrappers = static_library('pim_wrappers', 'wrappers.c', slab_wrappers, pim_slab_files,
                                 dependencies: pim_native_port_dep, build_by_default: build_all)

# The allocator is compiled with these flags, which leave its public names to the wrappers.
rename = find_program('rename.py')
unwrapped_flags = run_command(rename, 'wrapped', files('wrappers.c'), check: true).stdout().split()
configure_file(output: 'unwrapped_flags.h',
               configuration: {'PIM_UNWRAPPED_FLAGS': '"@0@"'.format(' '.join(unwrapped_flags))})

# The allocator is compiled ten times, and most of a small source's time goes to starting the
# compiler. With these options a copy takes one start.
as_one_file = ['unity=on', 'unity_size=100']

# For each design: a dependency on its library, the engine and the internal headers.
pim_native_deps = {}
foreach name, sources : pim_design_files
  chosen = name == get_option('design')
  allocator = static_library(chosen ? 'pim_malloc' : 'pim_malloc_' + name, sources,
    c_args: unwrapped_flags,
    objects: native_wrappers.extract_all_objects(recursive: false),
    include_directories: native_inc,
    override_options: chosen ? [] : as_one_file,
    build_by_default: build_all,
    install: chosen and installing,
  )
  pim_native_deps += {name: declare_dependency(link_with: allocator, dependencies: pim_native_port_dep)}
  if chosen
    libpim_malloc = allocator
    pim_malloc_dep = declare_dependency(link_with: allocator, dependencies: pim_emu_dep)
  endif
  if chosen and installing
    pkgconfig.generate(allocator, libraries: libpim_emu, name: 'pim-malloc',
                       description: 'malloc for a DPU\'s MRAM, on the native engine')
  endif
endforeach
