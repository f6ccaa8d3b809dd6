/* The limit for any allocator: a bump pointer for each tasklet, which cannot free. */
#ifndef PIM_KERNELS_BUMP_H
#define PIM_KERNELS_BUMP_H

#include <pim_malloc.h>

void bump_init(void);
__mram_ptr void *bump_malloc(size_t size);

#endif
