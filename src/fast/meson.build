pim_designs += {
  'fast': {
    'sources': [
      'fast/alloc.c',
      'fast/block.c',
      'fast/check.c',
      'fast/format.c',
      'fast/free.c',
      'fast/pool.c',
      'fast/span.c',
      'fast/store.c',
      'fast/survey.c',
    ],
    'includes': [],
  },
}
