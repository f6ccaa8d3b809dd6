# The strawman for host threads: its sources, this HAL port, and direct access to the nodes.
sources = ['buddy.c']
foreach source : pim_designs['strawman']
  if source != 'paper/buffer.c' and not source.startswith('slab/')
    sources += '../../../src' / source
  endif
endforeach
host_buddy = static_library('pim_host_buddy', sources,
  include_directories: [public_inc, include_directories('.', '../../../src')],
  dependencies: util_dep,
  build_by_default: build_all,
)
