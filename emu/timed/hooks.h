/* Where the engine lets the checker and the debugger look on. A hook changes nothing in the DPU
 * unless the user tells the debugger to. A DPU with hooks runs through a loop of its own, so they
 * cost the others nothing. */
#ifndef PIM_TIMED_HOOKS_H
#define PIM_TIMED_HOOKS_H

#include "engine.h"

struct tasklet;

typedef void pim_dpu_hook_t(pim_dpu_t *dpu);
typedef void pim_tasklet_hook_t(pim_dpu_t *dpu, const struct tasklet *tasklet);
typedef void pim_bit_hook_t(pim_dpu_t *dpu, const struct tasklet *tasklet, uint32_t bit);

/* Only the last may be NULL. */
typedef struct {
    pim_dpu_hook_t *before_load, *after_load, *before_destroy;
    pim_dpu_hook_t *before_launch, *after_launch;

    /* Before the instruction at the tasklet's pc is executed, by instruction set. */
    pim_tasklet_hook_t *standin_instruction, *upmem_instruction;

    /* Before a DMA's bytes move, once it is known not to fault. */
    void (*dma)(pim_dpu_t *dpu, const struct tasklet *tasklet, uint32_t mram, uint32_t wram,
                uint32_t bytes, bool write);

    /* A tasklet has set an atomic bit, has cleared one, or is started. The stand-in's releases
     * show only as instructions. */
    pim_bit_hook_t *acquire, *release;
    pim_tasklet_hook_t *wake;

    /* The tasklet has faulted or is in a deadlock. It is still at the instruction, and the DPU's
     * `error` has the text. */
    pim_tasklet_hook_t *after_fault;
} pim_hooks_t;

/* Hooks that do nothing, for a tool that needs only a few. */
extern const pim_hooks_t pim_idle_hooks;

#endif
