# The runtime serves both engines. The libc is for the timed one; the native one uses the host's.
sdk_runtime_sources = ['alloc.c', 'buddy.c', 'fsb.c', 'handshake.c', 'sync.c', 'unaligned.c']
sdk_libc_sources = ['atomic.c', 'divide.c', 'double.c', 'float.c', 'memory.c', 'shift.c', 'start.c',
                    'stdio.c', 'stdlib.c', 'string.c']
