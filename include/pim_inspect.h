/* Reading a stored heap of any design on the host: from an MRAM image, or from bytes that
 * dpu_copy_from took off real hardware. The bytes are never changed. Link libpim_inspect and
 * libpim_emu. */
#ifndef PIM_INSPECT_H
#define PIM_INSPECT_H

#include <pim_malloc.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    uint32_t usable_size;
    uint32_t blocks;
} pim_size_use_t;

typedef struct {
    const char *design; /* such as "fast" */
    uint32_t version;   /* of the stored format */
    uint32_t base;      /* bank offsets; a root of 0 is NULL */
    uint32_t root;
    pim_stats_t stats;
    pim_size_use_t *sizes; /* each size with a live block, ascending */
    uint32_t size_count;
    uint16_t *page_live_bytes; /* for each 4 KB page of the bank, from the one that holds `base` */
    uint32_t page_count;
    bool detached; /* if not, what the tasklets had cached counts as live */
} pim_inspection_t;

/* Moves `*offset` on to the first heap header at or after it, or gives false. The dump may start
 * at any multiple of 8 in the bank. */
bool pim_find_heap(const void *dump, size_t bytes, size_t *offset);

/* Checks the heap whose header is at `heap`, as pim_recover and then pim_check would, and gives
 * their status; PIM_ERR_HEAP_NOT_DETACHED for one of a design that cannot recover. `bytes` need
 * only cover the metadata. On PIM_OK, `out` is filled in and must be freed; otherwise it is all
 * zero. PIM_ERR_NO_HEAP means that the host is out of memory. */
pim_status_t pim_inspect(const void *heap, size_t bytes, pim_inspection_t *out);
void pim_inspection_free(pim_inspection_t *inspection);

#ifdef __cplusplus
}
#endif

#endif
