/* Memory straight from the system. */
#ifndef PIM_PLATFORM_PAGES_H
#define PIM_PLATFORM_PAGES_H

#include <stddef.h>

#define PIM_LARGEST_PAGE_BYTES (64u << 10) /* of any host */

/* Gives zeroed pages, which take up memory only once they are touched, or NULL. `alignment` is a
 * power of two, and both numbers are multiples of PIM_LARGEST_PAGE_BYTES. */
void *pim_pages_map(size_t bytes, size_t alignment);

/* Gives back the whole of what pim_pages_map gave. */
void pim_pages_unmap(void *start, size_t bytes);

/* From now on, touching these pages stops the process. */
void pim_pages_forbid(void *start, size_t bytes);

#endif
