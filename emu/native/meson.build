native_inc = [public_inc, emu_inc, include_directories('.', '../../src')]

native_sources = [
  'blocks.c', 'dpu.c', 'fiber.c', 'hal_calls.c', 'image.c', 'launch.c', 'misuse.c', 'mram.c',
  'report.c', 'stack.c', 'sync.c', 'threads.c', 'turns.c',
]
libpim_emu = static_library('pim_emu', native_sources,
  include_directories: native_inc,
  objects: libpim_device.extract_all_objects(recursive: false),
  dependencies: threads_dep,
)

# The engine alone, and with what a copy of the allocator under other names needs to compile.
pim_emu_dep = declare_dependency(link_with: libpim_emu, include_directories: public_inc,
                                 dependencies: threads_dep)
pim_native_port_dep = declare_dependency(dependencies: pim_emu_dep, include_directories: native_inc)

# `pim-emu run --sanitize thread` compiles this with a kernel. Here it is only checked.
static_library('pim_word_races', 'word_races.c', dependencies: pim_native_port_dep)

native_wrappers = static_library('pim_wrappers', 'wrappers.c', dependencies: pim_native_port_dep)

# For each design: a dependency on its library, the engine and the internal headers.
pim_native_deps = {}
foreach name, design : pim_designs
  sources = []
  foreach source : pim_core_sources + design['sources']
    sources += '../../src' / source
  endforeach
  includes = []
  foreach directory : design['includes']
    includes += include_directories('../../src' / directory)
  endforeach
  chosen = name == get_option('design')
  allocator = static_library(chosen ? 'pim_malloc' : 'pim_malloc_' + name, sources,
    c_args: ['-include', meson.current_source_dir() / 'unwrapped.h'],
    objects: native_wrappers.extract_all_objects(recursive: false),
    include_directories: native_inc + includes,
  )
  pim_native_deps += {
    name: declare_dependency(link_with: allocator, include_directories: includes,
                             dependencies: pim_native_port_dep),
  }
endforeach
