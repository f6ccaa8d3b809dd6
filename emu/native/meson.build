native_inc = [public_inc, emu_inc, include_directories('.', '../../src')]

native_sources = [
  'blocks.c', 'dpu.c', 'fiber.c', 'hal_calls.c', 'image.c', 'launch.c', 'misuse.c', 'mram.c',
  'report.c', 'stack.c', 'sync.c', 'threads.c', 'turns.c',
]
libpim_emu = static_library('pim_emu', native_sources,
  include_directories: native_inc,
  objects: libpim_device.extract_all_objects(recursive: false),
  dependencies: threads_dep,
  install: true,
)
pkgconfig.generate(libpim_emu, name: 'pim-emu', description: 'A DPU in host memory, for tests')

# The engine alone, and with what a copy of the allocator under other names needs to compile.
pim_emu_dep = declare_dependency(link_with: libpim_emu, include_directories: public_inc,
                                 dependencies: threads_dep)
meson.override_dependency('pim-emu', pim_emu_dep)
pim_native_port_dep = declare_dependency(dependencies: pim_emu_dep, include_directories: native_inc)

# `pim-emu run --sanitize thread` compiles this with a kernel. Here it is only checked.
static_library('pim_word_races', 'word_races.c', dependencies: pim_native_port_dep)

native_wrappers = static_library('pim_wrappers', 'wrappers.c', dependencies: pim_native_port_dep)

# The allocator is compiled with these flags, which leave its public names to the wrappers.
rename = find_program('rename.py')
unwrapped_flags = run_command(rename, 'wrapped', files('wrappers.c'), check: true).stdout().split()
configure_file(output: 'unwrapped_flags.h',
               configuration: {'PIM_UNWRAPPED_FLAGS': '"@0@"'.format(' '.join(unwrapped_flags))})

# For each design: a dependency on its library, the engine and the internal headers.
pim_native_deps = {}
foreach name, sources : pim_design_files
  chosen = name == get_option('design')
  allocator = static_library(chosen ? 'pim_malloc' : 'pim_malloc_' + name, sources,
    c_args: unwrapped_flags,
    objects: native_wrappers.extract_all_objects(recursive: false),
    include_directories: native_inc,
    install: chosen,
  )
  pim_native_deps += {name: declare_dependency(link_with: allocator, dependencies: pim_native_port_dep)}
  if chosen
    pim_malloc_dep = declare_dependency(link_with: allocator, dependencies: pim_emu_dep)
    pkgconfig.generate(allocator, libraries: libpim_emu, name: 'pim-malloc',
                       description: 'malloc for a DPU\'s MRAM, on the native engine')
  endif
endforeach
