#include "calls.h"

#include "device/bank.h"

#include <inttypes.h>
#include <stdlib.h>

void pim_calls_close(pim_calls_t *calls)
{
    free(calls->blocks);
    free(calls->spare_slots);
    free(calls->addresses.slots);
    free(calls->numbers);
}

static bool make_room(pim_calls_t *calls, uint64_t size, pim_error_t *error)
{
    pim_trace_t *trace = calls->trace;
    if (trace->count == REPLAY_MAX_OPERATIONS) {
        return pim_fail(error, "a trace may have at most %u operations; --first N reads only N",
                        REPLAY_MAX_OPERATIONS);
    }
    if (trace->count == calls->room) {
        calls->room = 2 * calls->room + 1;
        trace->operations = pim_regrow(trace->operations, calls->room, sizeof *trace->operations);
        calls->blocks = pim_regrow(calls->blocks, calls->room, sizeof *calls->blocks);
        calls->spare_slots =
            pim_regrow(calls->spare_slots, calls->room, sizeof *calls->spare_slots);
    }
    return size <= PIM_BANK_BYTES ||
           pim_fail(error, "the block is larger than the 64 MiB of a DPU");
}

static void add(pim_calls_t *calls, replay_operation_t operation, uint32_t freed, uint32_t taken)
{
    pim_trace_t *trace = calls->trace;
    operation.slot |= calls->caller << REPLAY_CALLER_SHIFT;
    trace->operations[trace->count++] = operation;
    trace->tasklets = calls->caller < trace->tasklets ? trace->tasklets : calls->caller + 1;
    calls->live_bytes = calls->live_bytes - freed + taken;
    if (calls->live_bytes > trace->peak_live_bytes) {
        trace->peak_live_bytes = calls->live_bytes;
    }
}

bool pim_calls_allocate(pim_calls_t *calls, uint64_t size, pim_error_t *error)
{
    if (!make_room(calls, size, error)) {
        return false;
    }
    uint32_t slot =
        calls->spare_count != 0 ? calls->spare_slots[--calls->spare_count] : calls->trace->slots++;
    replay_operation_t operation = {(uint32_t)size, slot};
    calls->blocks[calls->allocations++] = operation;
    add(calls, operation, 0, operation.size);
    return true;
}

static bool is_live(const pim_calls_t *calls, uint64_t number, const char *fault,
                    pim_error_t *error)
{
    if (number >= calls->allocations) {
        return pim_fail(error, "allocation %" PRIu64 " has not been made yet", number);
    }
    return calls->blocks[number].size != REPLAY_FREE ||
           pim_fail(error, "allocation %" PRIu64 " is %s", number, fault);
}

bool pim_calls_free(pim_calls_t *calls, uint64_t number, pim_error_t *error)
{
    if (!make_room(calls, 0, error) || !is_live(calls, number, "freed twice", error)) {
        return false;
    }
    replay_operation_t *block = &calls->blocks[number];
    add(calls, (replay_operation_t){REPLAY_FREE, block->slot}, block->size, 0);
    calls->spare_slots[calls->spare_count++] = block->slot;
    block->size = REPLAY_FREE;
    return true;
}

bool pim_calls_resize(pim_calls_t *calls, uint64_t number, uint64_t size, pim_error_t *error)
{
    if (size == 0) {
        return pim_calls_free(calls, number, error);
    }
    if (!make_room(calls, size, error) ||
        !is_live(calls, number, "resized after its free", error)) {
        return false;
    }
    replay_operation_t *block = &calls->blocks[number];
    add(calls, (replay_operation_t){(uint32_t)size, block->slot | REPLAY_RESIZE}, block->size,
        (uint32_t)size);
    block->size = (uint32_t)size;
    calls->resizes++;
    return true;
}

/* Records which block lives at an address, and gives the one that did before. Both are a block's
 * number plus 1, or 0 for none. */
static uint32_t exchange(pim_calls_t *calls, uint64_t address, uint32_t block)
{
    uint32_t known = calls->addresses.count;
    uint32_t index = pim_ids_number(&calls->addresses, address);
    if (index == calls->address_room) {
        calls->address_room = 2 * calls->address_room + 1;
        calls->numbers = pim_regrow(calls->numbers, calls->address_room, sizeof *calls->numbers);
    }
    uint32_t before = index != known ? calls->numbers[index] : 0;
    calls->numbers[index] = block;
    return before;
}

bool pim_calls_move(pim_calls_t *calls, uint64_t old, uint64_t size, uint64_t given,
                    pim_error_t *error)
{
    if (given == 0 && size != 0) {
        calls->failures++;
        return true;
    }
    uint32_t block = old != 0 ? exchange(calls, old, 0) : 0;
    calls->unknown_frees += old != 0 && block == 0 && size == 0;
    if (block != 0 && !pim_calls_resize(calls, block - 1, size, error)) {
        return false;
    }
    if (given == 0) {
        return true;
    }
    bool is_new = block == 0 || size == 0;
    uint32_t lost = exchange(calls, given, is_new ? calls->allocations + 1 : block);
    calls->missing_frees += lost != 0;
    return (lost == 0 || pim_calls_free(calls, lost - 1, error)) &&
           (!is_new || pim_calls_allocate(calls, size, error));
}
