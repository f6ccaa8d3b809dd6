/* Writes a kernel's allocations as a malloc trace (docs/inputs.md).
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

/* Each gives NULL, or why the file is not whole. */
const char *pim_recorder_flush(pim_recorder_t *recorder);
const char *pim_recorder_close(pim_recorder_t *recorder);

/* A call that has begun. */
typedef struct {
    uint32_t tasklet;
    uint32_t block;
    uint32_t number; /* of the block in the trace, plus 1; 0 if the trace does not have it */
    uint64_t size;
} pim_recorded_call_t;

/* Before the allocator runs, since from then on another tasklet may be given the block's address.
 * For a free this is all that is needed. */
pim_recorded_call_t pim_record_call(pim_recorder_t *recorder, uint32_t tasklet, uint32_t block,
                                    uint64_t size);

/* After it, with the block that it gave. A call that failed is left out of the trace. */
void pim_record_return(pim_recorder_t *recorder, pim_recorded_call_t call, uint32_t block);

/* Frees every block, as pim_reset and a second pim_init do. */
void pim_record_reset(pim_recorder_t *recorder);

#endif
