/* Writes a kernel's allocations as a malloc trace, which `pim-emu bench trace` reads.
 *
 * Every call of the allocator is described as a realloc: a malloc has no block before it, and a
 * free has size 0. Blocks are offsets into the bank, with 0 for none. Tasklets may call at the same
 * time, and with a NULL recorder the pim_record_ calls do nothing. */
#ifndef PIM_DEVICE_RECORDER_H
#define PIM_DEVICE_RECORDER_H

#include <stdint.h>

#define PIM_RECORDED_TITLE "# Recorded by pim-emu"

typedef struct pim_recorder pim_recorder_t;

/* NULL, with the cause in errno, if the file cannot be written. */
pim_recorder_t *pim_recorder_open(const char *path);

/* Each gives NULL on success, or else the reason why the trace is incomplete. */
const char *pim_recorder_flush(pim_recorder_t *recorder);
const char *pim_recorder_close(pim_recorder_t *recorder);

/* A call that has begun. */
typedef struct {
    uint32_t tasklet;
    uint32_t block;
    uint32_t number; /* of the block in the trace, plus 1; 0 if the trace does not have it */
    uint64_t size;
} pim_recorded_call_t;

/* Call this before the allocator runs, because after a free another tasklet may get the same
 * address. A free needs no second call. */
pim_recorded_call_t pim_record_call(pim_recorder_t *recorder, uint32_t tasklet, uint32_t block,
                                    uint64_t size);

/* Call this after the allocator has run, with the block that it gave. An allocation that failed is
 * left out of the trace. */
void pim_record_return(pim_recorder_t *recorder, pim_recorded_call_t call, uint32_t block);

/* Records a free of every block, which is what pim_reset and a second pim_init do. */
void pim_record_reset(pim_recorder_t *recorder);

#endif
