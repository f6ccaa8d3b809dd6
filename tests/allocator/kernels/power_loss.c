/* A small workload that takes each path of `fast`, and keeps a ledger of its live blocks. */
#include "power_loss.h"

#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdbool.h>

#define PAGE PIM_PAGE_BYTES

__host uint32_t step;
__host volatile power_cell_t ledger[POWER_TASKLETS][POWER_CELLS];

static __noinline void keep(volatile power_cell_t *cell, __mram_ptr void *block, uint32_t size)
{
    __dma_aligned uint64_t word = (uintptr_t)block;
    if (block != NULL) {
        mram_write(&word, block, sizeof word);
        mram_write(&word, (__mram_ptr char *)block + size - sizeof word, sizeof word);
        cell->size = size;
        cell->block = (uintptr_t)block;
    }
}

static __mram_ptr void *forget(volatile power_cell_t *cell)
{
    uintptr_t block = cell->block;
    cell->block = 0;
    return (__mram_ptr void *)block;
}

static __noinline pim_status_t replace(volatile power_cell_t *cell, uint32_t size)
{
    pim_status_t status = pim_free(forget(cell));
    keep(cell, pim_malloc(size), size);
    return status;
}

/* Tasklet 0 owns every block, so the others' frees are remote. The small ones lie in the annex. */
static int prepare(void)
{
    static const uint32_t sizes[POWER_CELLS] = {16, 16, 2048, 2048, 2728, 3 * PAGE};
    pim_config_t config = {.base = (__mram_ptr void *)POWER_HEAP_AT, .size = POWER_HEAP_BYTES};
    pim_status_t status = pim_init(&config);
    for (uint32_t count = 0; count < 64; count++) {
        (void)pim_malloc(16);
    }
    for (uint32_t index = 0; index < POWER_TASKLETS * POWER_CELLS; index++) {
        uint32_t cell = index % POWER_CELLS;
        (void)replace(&ledger[index / POWER_CELLS][cell], sizes[cell]);
    }
    return (int)status;
}

static __noinline pim_status_t replace_inline(volatile power_cell_t *cell)
{
    typedef struct {
        uint64_t words[2];
    } pair_t;
    pim_status_t status = pim_delete((__mram_ptr pair_t *)forget(cell));
    keep(cell, pim_new(pair_t), sizeof(pair_t));
    return status;
}

static int work(volatile power_cell_t *cells)
{
    uint32_t failed = replace(&cells[0], 2048);
    failed |= replace(&cells[2], 16);
    failed |= replace_inline(&cells[2]);
    failed |= replace_inline(&cells[2]); /* now its span is the open one */
    failed |= replace(&cells[3], PAGE);
    failed |= replace(&cells[4], 2728);
    if (me() == 0) {
        keep(&cells[5], pim_realloc(forget(&cells[5]), 2 * PAGE), 2 * PAGE);
        keep(&cells[5], pim_realloc(forget(&cells[5]), 3 * PAGE), 3 * PAGE);
    } else {
        failed |= pim_free(forget(&cells[5]));
        keep(&cells[5], pim_aligned_alloc(me() * PAGE, PAGE), PAGE);
    }
    return (int)(failed | replace(&cells[1], 2048));
}

static bool works_or_says_why(pim_status_t status)
{
    return status == PIM_OK || status == PIM_ERR_INTERRUPTED || status == PIM_ERR_NO_HEAP;
}

/* The launch after the fault. It has no heap if the fault came while that was suspended. */
static int go_on(volatile power_cell_t *own, volatile power_cell_t *others)
{
    pim_status_t first = replace(&own[0], 16);
    pim_status_t second = replace(&others[2], 2048);
    return !works_or_says_why(first) || !works_or_says_why(second);
}

int main(void)
{
    if (step == POWER_PREPARE) {
        return me() == 0 ? prepare() : 0;
    }
    if (step == POWER_WORK) {
        return work(ledger[me()]);
    }
    if (step == POWER_PASS_ON) {
        pim_config_t config = {.base = (__mram_ptr void *)POWER_HEAP_AT};
        return me() == 0 && (pim_suspend() != PIM_OK || pim_resume(&config) != PIM_OK);
    }
    /* Tasklet 0 stays out, so nobody can count on it to find its own arena half changed. */
    return me() != 0 ? go_on(ledger[me()], ledger[me() - 1]) : 0;
}
