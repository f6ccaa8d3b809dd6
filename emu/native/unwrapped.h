/* Given to the compiler with -include when it builds the allocator for the native engine. The
 * allocator's calls get these names, and wrappers.c defines the public ones around them. */
#ifndef PIM_NATIVE_UNWRAPPED_H
#define PIM_NATIVE_UNWRAPPED_H

#define pim_init pim_unwrapped_init
#define pim_malloc pim_unwrapped_malloc
#define pim_calloc pim_unwrapped_calloc
#define pim_realloc pim_unwrapped_realloc
#define pim_aligned_alloc pim_unwrapped_aligned_alloc
#define pim_free pim_unwrapped_free
#define pim_usable_size pim_unwrapped_usable_size
#define pim_trim pim_unwrapped_trim
#define pim_trim_all pim_unwrapped_trim_all
#define pim_reset pim_unwrapped_reset
#define pim_stats pim_unwrapped_stats
#define pim_walk pim_unwrapped_walk
#define pim_detach pim_unwrapped_detach
#define pim_attach pim_unwrapped_attach

#endif
