/* Every tasklet carries out a list of mallocs and frees. */
#include "replay_slabs.h"

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdbool.h>

#ifndef IN_TURNS
#define IN_TURNS 0
#endif

#define CHUNK_WORDS 32u
#define PATTERN_STEP 0x9e3779b9u

typedef struct {
    __dma_aligned uint32_t block;
    uint32_t size;
} slot_t;

__host replay_t replay;
__host replay_result_t results[NR_TASKLETS];
BARRIER_INIT(together, NR_TASKLETS);

static __mram_ptr void *at(uint32_t base, uint32_t index)
{
    return (__mram_ptr void *)(base + index * 8);
}

/* Writes or compares a block's contents, which no other slot or place in the block shares. */
static __noinline bool pattern(const slot_t *slot, uint32_t number, bool write)
{
    __dma_aligned uint32_t words[CHUNK_WORDS];
    uint32_t word = (number + 1) * 0x85ebca6bu;
    uint32_t bytes = (slot->size + 7) & ~7u;
    bool same = true;
    for (uint32_t done = 0; done < bytes; done += sizeof words) {
        uint32_t step = bytes - done < sizeof words ? bytes - done : sizeof words;
        mram_read(at(slot->block + done, 0), words, step);
        for (uint32_t index = 0; index < step / 4; index++, word += PATTERN_STEP) {
            same &= words[index] == word;
            words[index] = word;
        }
        if (write) {
            mram_write(words, at(slot->block + done, 0), step);
        }
    }
    return same;
}

static uint32_t keep(uint32_t number, slot_t slot)
{
    mram_write(&slot, at(REPLAY_SLOTS_AT, number), sizeof slot);
    if (replay.verify) {
        (void)pattern(&slot, number, true);
    }
    return REPLAY_OK;
}

static uint32_t allocate(uint32_t number, uint32_t size, uint32_t *cycles)
{
    uint32_t before = pim_engine_clock();
    slot_t slot = {(uint32_t)take_block(size), size};
    *cycles = pim_engine_clock() - before;
    if (slot.block == 0 && size != 0) {
        return REPLAY_OUT_OF_MEMORY;
    }
    return keep(number, slot);
}

static uint32_t resize(uint32_t number, uint32_t size, uint32_t *cycles)
{
    slot_t slot;
    mram_read(at(REPLAY_SLOTS_AT, number), &slot, sizeof slot);
    uint32_t before = pim_engine_clock();
    slot.block = (uint32_t)pim_realloc(at(slot.block, 0), size);
    *cycles = pim_engine_clock() - before;
    if (slot.block == 0) {
        return REPLAY_OUT_OF_MEMORY;
    }
    slot.size = slot.size < size ? slot.size : size;
    if (replay.verify && !pattern(&slot, number, false)) {
        return REPLAY_OVERWRITTEN;
    }
    return keep(number, (slot_t){slot.block, size});
}

static uint32_t release(uint32_t number, uint32_t *cycles)
{
    static const slot_t empty;
    slot_t slot;
    mram_read(at(REPLAY_SLOTS_AT, number), &slot, sizeof slot);
    if (replay.verify && !pattern(&slot, number, false)) {
        return REPLAY_OVERWRITTEN;
    }
    mram_write(&empty, at(REPLAY_SLOTS_AT, number), sizeof empty);
    uint32_t before = pim_engine_clock();
    pim_status_t status = give_back(at(slot.block, 0));
    *cycles = pim_engine_clock() - before;
    return status == PIM_OK ? REPLAY_OK : REPLAY_FREE_REFUSED;
}

static uint32_t perform(const replay_operation_t *operation, uint32_t number, uint32_t *cycles)
{
    if (operation->size == REPLAY_FREE) {
        return release(number, cycles);
    }
    return operation->slot >= REPLAY_RESIZE ? resize(number, operation->size, cycles)
                                            : allocate(number, operation->size, cycles);
}

static __noinline void carry_out(replay_result_t *result, uint32_t end, bool timed)
{
    uint32_t first = me() * replay.stride;
    uint32_t first_slot = me() * replay.slots;
    uint32_t all_slots = NR_TASKLETS * replay.slots;
    for (; result->status == REPLAY_OK && result->done < end; result->done++) {
        __dma_aligned replay_operation_t operation;
        __dma_aligned uint32_t cycles[2] = {0, 0};
        mram_read(at(0, first + result->done), &operation, sizeof operation);
        uint32_t number = first_slot + (operation.slot & ~REPLAY_RESIZE);
        number -= number >= all_slots ? all_slots : 0;
        result->status = perform(&operation, number, cycles);
        result->cycles += timed ? cycles[0] : 0;
        if (timed && replay.keep_cycles) {
            mram_write(cycles, at(REPLAY_CYCLES_AT, first + result->done), sizeof cycles);
        }
    }
}

/* The caller's operations from `next` on, up to another tasklet's. Gives where the replay goes on.
 */
static uint32_t take_turn(replay_result_t *result, uint32_t next)
{
    for (; result->status == REPLAY_OK && next < replay.operations; next++) {
        __dma_aligned replay_operation_t operation;
        uint32_t cycles = 0;
        mram_read(at(0, next), &operation, sizeof operation);
        if (replay_caller(&operation) != me()) {
            return next;
        }
        result->status = perform(&operation, replay_slot(&operation), &cycles);
        result->cycles += cycles;
        result->done = next + 1;
    }
    return replay.operations;
}

/* The others sleep at the barrier during a turn, so no call waits for another. */
static __noinline void carry_out_in_turns(replay_result_t *result)
{
    static uint32_t after_turn;
    for (uint32_t next = 0; next < replay.operations; next = after_turn) {
        __dma_aligned replay_operation_t operation;
        mram_read(at(0, next), &operation, sizeof operation);
        barrier_wait(&together);
        if (replay_caller(&operation) == me()) {
            after_turn = take_turn(result, next);
        }
        barrier_wait(&together);
    }
}

static void carry_out_in_phases(replay_result_t *result)
{
    carry_out(result, replay.untimed, false);
    barrier_wait(&together);
    for (uint32_t end = replay.untimed; end < replay.operations;) {
        end = replay.phase != 0 && end + replay.phase < replay.operations ? end + replay.phase
                                                                          : replay.operations;
        carry_out(result, end, true);
        barrier_wait(&together);
    }
}

static __noinline uint32_t set_up(void)
{
    pim_config_t config = {.base = at(REPLAY_HEAP_AT, 0),
                           .size_classes =
                               replay.size_classes[0] != 0 ? replay.size_classes : NULL};
    if (pim_init(&config) != PIM_OK) {
        return REPLAY_BAD_HEAP;
    }
    return open_slabs(&replay) ? REPLAY_OK : REPLAY_OUT_OF_MEMORY;
}

int main(void)
{
    replay_result_t *result = &results[me()];
    *result = (replay_result_t){0};
    if (me() == 0) {
        result->status = set_up();
    }
    barrier_wait(&together);
    if (IN_TURNS) {
        carry_out_in_turns(result);
    } else {
        carry_out_in_phases(result);
    }
    for (uint32_t slot = 0; replay.verify && result->status == REPLAY_OK && slot < replay.slots;
         slot++) {
        uint32_t cycles;
        result->status = release(me() * replay.slots + slot, &cycles);
    }
    barrier_wait(&together);
    if (me() == 0) {
        pim_stats_t stats;
        pim_stats(&stats);
        replay.peak_footprint_bytes = stats.peak_footprint_bytes;
        if (result->status == REPLAY_OK && pim_check() != PIM_OK) {
            result->status = REPLAY_BAD_HEAP;
        }
    }
    return 0;
}
