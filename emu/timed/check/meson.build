check_sources = files('access.c', 'allocators.c', 'arithmetic.c', 'blocks.c', 'calls.c',
                      'checker.c', 'effects.c', 'heap_calls.c', 'host.c', 'journal.c', 'known.c',
                      'leaks.c', 'life.c', 'locals.c', 'mem_alloc_calls.c', 'order.c', 'polls.c',
                      'races.c', 'report.c', 'shadow.c', 'slab_calls.c', 'standin.c',
                      'suppressions.c', 'tools.c', 'upmem.c', 'watched.c')
