# A design is these sources, as paths below src/, and a HAL port.
core = ['core/derived.c', 'core/door.c', 'core/heap.c', 'core/persist.c', 'core/status.c',
        'core/survey.c']
tree = core + ['paper/buddy.c', 'paper/design.c']
cached_tree = tree + ['paper/thread_cache.c', 'paper/thread_cache_audit.c']

pim_designs = {
  'fast': core + [
    'fast/aligned.c', 'fast/audit.c', 'fast/check.c', 'fast/format.c', 'fast/free.c', 'fast/load.c',
    'fast/malloc.c', 'fast/park.c', 'fast/pool.c', 'fast/resize.c', 'fast/span.c', 'fast/take.c',
    'fast/trim.c',
  ],
  'strawman': tree + ['paper/strawman.c', 'paper/buffer.c'],
  'sw': cached_tree + ['paper/sw.c', 'paper/buffer.c'],
  'sw-lru': cached_tree + ['paper/software_lru.c'],
  'hwsw': cached_tree + ['paper/buddy_cache.c'],
}

pim_design_files = {}
foreach name, sources : pim_designs
  pim_design_files += {name: files(sources)}
endforeach

# Slabs go into every design's library, and a program links only what it calls.
slab = ['slab/batch.c', 'slab/open.c', 'slab/store.c']
pim_slab_files = files(slab)
foreach name, sources : pim_designs
  pim_designs += {name: sources + slab}
endforeach

# Each design as one file, with slabs and, on a DPU, the HAL port.
pim_one_file = {
  'fast': 'pim_malloc.c',
  'strawman': 'paper/one_file/strawman.c',
  'sw': 'paper/one_file/sw.c',
  'sw-lru': 'paper/one_file/sw_lru.c',
  'hwsw': 'paper/one_file/hwsw.c',
}
