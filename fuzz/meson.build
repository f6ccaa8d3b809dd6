# The sources are always compiled, so that every build checks them.
targets = {}
foreach name : ['image', 'operations']
  objects = static_library('fuzz_' + name, name + '.c', dependencies: [model_dep, pim_native_port_dep])
  foreach design, allocator : pim_native_deps
    targets += {name + '-' + design: [objects, model_dep, allocator]}
  endforeach
endforeach
foreach name, source : {'inspect': 'inspect.c', 'example': '../docs/examples/native/fuzz_kernel.c'}
  uses = [model_dep, pim_inspect_dep, pim_native_deps['fast']]
  targets += {name: [static_library('fuzz_' + name, source, dependencies: uses), uses, []]}
endforeach
targets += {'slab': [static_library('fuzz_slab', 'slab.c', dependencies: slab_model_dep), slab_model_dep, []]}
if have_tool
  host_heap = static_library('fuzz_host_heap', 'host_heap.c', '../tests/host/heap_model.c',
                             include_directories: '../tests', dependencies: pim_dpu_dep)
  targets += {'host_heap': [host_heap, pim_dpu_dep, []]}
  foreach name : ['graph', 'loader', 'requests', 'trace']
    targets += {name: [static_library('fuzz_' + name, name + '.c', dependencies: bench_dep), bench_dep, pim_emu_dep]}
  endforeach
endif

if get_option('fuzz')
  foreach name, parts : targets
    executable(name + '.fuzz', link_whole: parts[0], dependencies: [parts[1], parts[2]],
               link_args: '-fsanitize=fuzzer')
  endforeach
endif
