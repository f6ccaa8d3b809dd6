# The runtime serves both engines. The libc is for the timed one; the native one uses the host's.
# runtime.c includes these sources.
sdk_runtime_sources = ['alloc.c', 'buddy.c', 'fsb.c', 'handshake.c', 'immediate.c', 'sync.c', 'text.c',
                       'unaligned.c', 'wramfifo.c']
sdk_libc_sources = ['atomic.c', 'errno.c', 'memory.c', 'mram_memory.c', 'start.c', 'stdio.c', 'stdlib.c',
                    'strdup.c', 'string.c', 'divide.c', 'shift.c']
