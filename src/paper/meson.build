paper_tree = ['paper/buddy.c', 'paper/design.c']
paper_cached = paper_tree + ['paper/thread_cache.c', 'paper/thread_cache_audit.c']

pim_designs += {
  'strawman': {'sources': paper_tree + ['paper/strawman.c', 'paper/buffer.c'], 'includes': []},
  'sw': {'sources': paper_cached + ['paper/sw.c', 'paper/buffer.c'], 'includes': []},
  'sw-lru': {'sources': paper_cached + ['paper/software_lru.c'], 'includes': []},
  'hwsw': {'sources': paper_cached + ['paper/buddy_cache.c'], 'includes': []},
}
