upmem_sources = files('control.c', 'decode.c', 'encodings.c', 'execute.c', 'loader.c', 'log.c',
                      'memory.c', 'stack.c')
