/* The calls of a trace while a file is read. Blocks are known by their number, which counts
 * allocations from 0, or by their address in the traced program. */
#ifndef PIM_INPUT_CALLS_H
#define PIM_INPUT_CALLS_H

#include "bench/input/ids.h"
#include "bench/input/trace.h"

/* All zero but `trace` is the empty list. */
typedef struct {
    pim_trace_t *trace;
    replay_operation_t *blocks; /* by number; the size becomes REPLAY_FREE once freed */
    uint32_t *spare_slots;      /* slots of the replay whose blocks have been freed */
    uint32_t spare_count;
    uint32_t room; /* the capacity of those two arrays, and of the trace's operations */
    uint64_t live_bytes;
    pim_ids_t addresses;
    uint32_t *numbers; /* for each of the addresses: its live block's number plus 1, or 0 */
    uint32_t address_room;
    uint32_t caller; /* the tasklet of the calls to come */
    uint32_t allocations;
    uint32_t resizes;
    uint64_t failures;      /* calls that gave NULL */
    uint64_t unknown_frees; /* of an address with no live block */
    uint64_t missing_frees; /* of a block whose address was given out again */
} pim_calls_t;

void pim_calls_close(pim_calls_t *calls);

bool pim_calls_allocate(pim_calls_t *calls, uint64_t size, pim_error_t *error);
bool pim_calls_free(pim_calls_t *calls, uint64_t number, pim_error_t *error);

/* The block keeps its number. Size 0 frees it. */
bool pim_calls_resize(pim_calls_t *calls, uint64_t number, uint64_t size, pim_error_t *error);

/* Takes any call of a log as a realloc of the block at `old` to `size` bytes, which returned
 * `given`. For a malloc `old` is 0, and for a free `size` and `given` are. */
bool pim_calls_move(pim_calls_t *calls, uint64_t old, uint64_t size, uint64_t given,
                    pim_error_t *error);

#endif
