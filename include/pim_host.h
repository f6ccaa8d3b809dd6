/* A heap in MRAM that a host program lays out, the same on every DPU of a set.
 *
 *     pim_host_heap_t *heap = pim_host_create(set, 0, 0);      after dpu_load
 *     uint32_t rows = pim_host_malloc(heap, longest_part);
 *     DPU_ASSERT(pim_host_write(heap, rows, parts, bytes));    one part for each DPU
 *     DPU_ASSERT(dpu_copy_to(set, "rows", 0, &rows, 4));       a __mram_ptr in the kernel
 *
 * An address is the kernel's own pointer, valid on every DPU of the set, and 0 is none. The records
 * stay on the host: allocating launches and transfers nothing, and a kernel cannot damage them. A
 * kernel may make a heap or a slab of its own inside a block.
 *
 * The heap outlasts dpu_load. While a loaded program's MRAM variables reach into it, every call
 * fails and changes nothing, and the first of them says why on standard error.
 *
 * One thread at a time may use a heap. For hardware, compile src/host/pim_host.c with the program.
 */
#ifndef PIM_HOST_H
#define PIM_HOST_H

#include <pim_malloc.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <dpu.h> /* UPMEM's own has no extern "C" */

typedef struct pim_host_heap pim_host_heap_t;

/* Makes an empty heap in [base, base + bytes), cut to multiples of 8. A base of 0 is the end of the
 * loaded program's variables, and 0 bytes reach to the end of MRAM. Gives NULL, and says why on
 * standard error, unless the range lies between those two ends and has room for a block. */
pim_host_heap_t *pim_host_create(struct dpu_set_t set, uint32_t base, uint32_t bytes);

/* Forgets every block, and leaves MRAM as it is. It may follow dpu_free. NULL is ignored. */
void pim_host_destroy(pim_host_heap_t *heap);

/* PIM_OK; PIM_ERR_HEAP_RANGE while a loaded program's variables reach into the heap; or
 * PIM_ERR_NO_HEAP for NULL. */
pim_status_t pim_host_check(pim_host_heap_t *heap);

/* The lowest 8-aligned address with room, holding whatever MRAM held. 0 for 0 bytes, when no free
 * range is long enough, and when pim_host_check fails. The time does not depend on how many blocks
 * are live. */
uint32_t pim_host_malloc(pim_host_heap_t *heap, size_t bytes);

/* Frees a block; 0 is PIM_OK. A refusal changes nothing: the errors of pim_host_check, or
 * PIM_ERR_FOREIGN_POINTER, PIM_ERR_INVALID_POINTER or PIM_ERR_DOUBLE_FREE. */
pim_status_t pim_host_free(pim_host_heap_t *heap, uint32_t block);

/* These move one part for each DPU, in DPU_FOREACH's order, to or from the start of a block. Parts
 * may have any length and alignment, and no byte beyond one is touched on the host. A DPU whose
 * part has 0 bytes is left out, and its pointer may be NULL.
 *
 * The SDK moves the same length for every DPU, so the shorter parts are padded. A write fills up a
 * part's last 8 bytes with zeros, and may zero the block further, as far as the longest part goes.
 * All parts go in one transfer, or in several if the padded copies would take over 256 MiB. The
 * calls wait for it, and forget the buffers that dpu_prepare_xfer was given for the set.
 *
 * Besides the SDK's own errors, there are these refusals, which move nothing:
 *
 *     DPU_ERR_INVALID_SYMBOL_ACCESS     a part is longer than pim_host_malloc was asked for
 *     DPU_ERR_INVALID_MRAM_ACCESS       `block` is no live block, or pim_host_check fails
 *     DPU_ERR_INVALID_MEMORY_TRANSFER   an array is NULL, or a part that has bytes is
 *     DPU_ERR_SYSTEM                    the host has no memory for the padded copies */
dpu_error_t pim_host_write(pim_host_heap_t *heap, uint32_t block, const void *const parts[],
                           const size_t bytes[]);
dpu_error_t pim_host_read(pim_host_heap_t *heap, uint32_t block, void *const parts[],
                          const size_t bytes[]);

/* As pim_host_write, with the same part for every DPU. */
dpu_error_t pim_host_broadcast(pim_host_heap_t *heap, uint32_t block, const void *part,
                               size_t bytes);

/* ---- Not for programs: how the emulator's checker learns of the blocks ---- */

typedef enum {
    PIM_HOST_CREATED,   /* with the heap's range */
    PIM_HOST_ALLOCATED, /* with a block, and the bytes that were asked for */
    PIM_HOST_FREED,     /* with a block, and its bytes rounded up to 8 */
    PIM_HOST_DESTROYED  /* with the heap's range; the set may have been freed */
} pim_host_event_t;

/* The emulator's host library defines this. UPMEM's does not, and then it is not called. */
void pim_host_observe(struct dpu_set_t set, pim_host_event_t event, uint32_t address,
                      uint32_t bytes);

#ifdef __cplusplus
}
#endif

#endif
