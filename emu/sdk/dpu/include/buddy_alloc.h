/* A buddy allocator for WRAM. */
#ifndef PIM_SDK_BUDDY_ALLOC_H
#define PIM_SDK_BUDDY_ALLOC_H

#include <stddef.h>

/* Takes the heap from mem_alloc, and a byte more for each 64. Only the first call counts. */
void buddy_init(size_t bytes);
void buddy_reset(void);

/* These fail with NULL. errno is EINVAL for no bytes or more than the heap has, else ENOMEM. */
void *buddy_alloc(size_t size);
void *buddy_realloc(void *block, size_t size);

/* Sets errno to EINVAL for anything but a live block or NULL. */
void buddy_free(void *block);

#endif
