/* The record of blocks behind config.check_blocks: which bytes of the heap the user may touch, and
 * who allocated and freed them. With ASan linked, all other bytes of the heap are poisoned.
 *
 * A freed block waits in quarantine before the allocator has it back, and is remembered until its
 * memory is handed out again. Any tasklet may call these; none is a scheduling point. */
#ifndef PIM_NATIVE_BLOCKS_H
#define PIM_NATIVE_BLOCKS_H

#include "address.h"
#include "block_sets.h"
#include "platform/thread.h"

#include <stdio.h>

typedef struct pim_blocks {
    pim_emu_t *dpu;
    pim_os_mutex_t lock;
    uint32_t heap_start;
    uint32_t heap_bytes;        /* 0: no heap */
    pim_block_map_t by_address; /* live and freed */
    pim_block_queue_t live;
    pim_block_queue_t quarantine;
    uint32_t quarantined_bytes;
    struct pim_blocks *next; /* the heap's record, dpu->blocks, is followed by one for each slab */
} pim_blocks_t;

/* The list needs no lock: tasklets only add records, and they are removed between launches. */
static inline pim_blocks_t *pim_blocks_next(const pim_blocks_t *blocks)
{
    return __atomic_load_n(&blocks->next, __ATOMIC_ACQUIRE);
}

/* ---- blocks.c ---- */

pim_blocks_t *pim_blocks_create(pim_emu_t *dpu);
void pim_blocks_destroy(pim_blocks_t *blocks);

/* Forgets every block, and from now on guards this range, which may be empty. */
void pim_blocks_set_heap(pim_blocks_t *blocks, uint32_t start, uint32_t bytes);

/* Whether any of these bytes is in the guarded range. */
bool pim_blocks_guards(pim_blocks_t *blocks, uint32_t offset, uint32_t bytes);

/* Stops guarding every slab that overlaps these bytes, because they are put to another use. It is
 * done automatically when a heap is set, and when one of the heap's blocks is freed. */
void pim_blocks_end_slabs(pim_emu_t *dpu, uint32_t offset, uint32_t bytes);

/* Call these around the engine's own access to the whole bank, which ASan would otherwise report.
 * No launch may be running. */
void pim_blocks_lift_poison(const pim_blocks_t *blocks);
void pim_blocks_restore_poison(const pim_blocks_t *blocks);

/* These record a live block: one that the caller has just allocated, and one that was found in an
 * attached heap. */
void pim_blocks_add(pim_blocks_t *blocks, uint32_t offset, uint32_t size, uint32_t extent);
void pim_blocks_inherit(pim_blocks_t *blocks, uint32_t offset, uint32_t extent);

/* Lets the user touch a live block up to the next multiple of 8, and gives that size; else 0. */
uint32_t pim_blocks_widen(pim_blocks_t *blocks, uint32_t offset);

/* Moves a live block into quarantine, or with `quarantine` false just marks it as freed. False if
 * no live block starts at `offset`. */
bool pim_blocks_free(pim_blocks_t *blocks, uint32_t offset, bool quarantine);

/* Marks every live block as freed, and empties the quarantine. */
void pim_blocks_free_all(pim_blocks_t *blocks);

/* Takes the oldest block out of quarantine if that holds more than `keep_bytes`; else gives 0. */
uint32_t pim_blocks_release(pim_blocks_t *blocks, uint32_t keep_bytes);

/* Copies the block whose extent holds `offset`, if there is one. */
bool pim_blocks_find(pim_blocks_t *blocks, uint32_t offset, pim_block_t *copy);

/* ---- misuse.c. An access is checked against this record and those that follow it. ---- */

/* Faults unless the part of the range that is in the heap lies in one live block. `access` is a
 * phrase such as "DMA write". DMA moves whole words, so it may go on to the next multiple of 8. */
void pim_blocks_check(pim_blocks_t *blocks, const char *access, uint32_t offset, uint32_t bytes);

/* Prints our report of the access that ASan is about to report, if that was to a block. ASan itself
 * cannot say where an MRAM block was allocated. A second call prints nothing. */
void pim_blocks_explain_asan(void);

/* Faults because `call`, such as "pim_free", was given an offset at which no live block starts. */
PIM_NORETURN void pim_blocks_reject(pim_blocks_t *blocks, const char *call, uint32_t offset);

/* ---- leaks.c ---- */

/* Prints the live blocks of this record and those that follow it. No launch may be running. */
void pim_blocks_list_leaks(pim_blocks_t *blocks, FILE *out);

#endif
