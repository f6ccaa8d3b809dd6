debug_sources = files('gdb.c', 'life.c', 'packets.c', 'points.c', 'requests.c', 'stops.c', 'target.c')
