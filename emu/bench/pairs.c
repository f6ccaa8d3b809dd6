#include "pairs.h"

#include "kernels/sizes.h"
#include "numbers.h"
#include "platform/random.h"

#include <stdlib.h>
#include <string.h>

/* A tasklet's batch has at most so many bytes. The batches of 24 tasklets then fit the heap, even
 * if it rounds the blocks up. */
#define BATCH_BYTES (512u << 10)

const pim_rival_t pim_node_allocators[PIM_NODE_ALLOCATORS] = {
    [PIM_SLAB] = {"slab", "-DSLAB"},
    [PIM_OWN_LIST] = {"own list", "-DOWN_LIST"},
    [PIM_LOCKED_LIST] = {"locked list", "-DLOCKED_LIST"},
};
const pim_rival_t pim_bump_pointer = {"bump", "-DBUMP"};
const pim_rival_t pim_no_allocator = {"nothing", "-DNOTHING"};

pim_program_t *pim_rival_build(const pim_rival_t *rival, const char *files, const char *flags,
                               uint32_t size, uint32_t tasklets, pim_error_t *error)
{
    char *all_flags = pim_format("%s -DNODE_BYTES=%uu %s", rival->flag, size, flags);
    pim_program_t *program = pim_kernel_build(files, all_flags, pim_designs, tasklets, error);
    free(all_flags);
    return program;
}

typedef struct {
    pim_dpu_t *dpu;
    sizes_t *input;
    sizes_result_t *results;
    uint32_t tasklets;
    bool checked;
    pim_error_t *error;
} run_t;

bool pim_check_blocks(uint32_t *blocks, size_t count, uint32_t size, pim_error_t *error)
{
    pim_sort_numbers(blocks, count);
    for (size_t index = 0; index < count; index++) {
        if (blocks[index] % 8 != 0 || (index != 0 && blocks[index] - blocks[index - 1] < size)) {
            return pim_fail(error, "the block at 0x%x is misaligned or overlaps another",
                            blocks[index]);
        }
    }
    return true;
}

/* Whether all tasklets together have `expected` blocks, which are aligned and apart. */
static bool blocks_sound(const run_t *run, size_t expected)
{
    uint32_t blocks[PIM_TIMED_TASKLETS * SIZES_MAX_BLOCKS];
    size_t count = 0;
    for (uint32_t id = 0; id < run->tasklets; id++) {
        for (uint32_t index = 0; index < run->input->blocks; index++) {
            if (run->results[id].blocks[index] != 0) {
                blocks[count++] = run->results[id].blocks[index];
            }
        }
    }
    if (run->checked && !pim_check_blocks(blocks, count, run->input->size, run->error)) {
        return false;
    }
    return count == expected || pim_fail(run->error, "an allocation gave NULL");
}

/* Runs one step of the kernel, and gives the time that its tasklets took together unless `cycles`
 * is NULL. */
static bool launch(const run_t *run, uint32_t step, double *cycles)
{
    run->input->step = step;
    if (!pim_dpu_launch(run->dpu, 0, run->error)) {
        return false;
    }
    uint32_t start = UINT32_MAX;
    uint32_t end = 0;
    for (uint32_t id = 0; id < run->tasklets; id++) {
        start = run->results[id].start < start ? run->results[id].start : start;
        end = run->results[id].end > end ? run->results[id].end : end;
    }
    if (cycles != NULL) {
        *cycles = end - start;
    }
    return true;
}

static bool run_batch(const run_t *run, pim_pair_t *pair)
{
    uint32_t blocks = run->input->blocks;
    if (!launch(run, SIZES_ALLOCATE, &pair->malloc_cycles) ||
        !blocks_sound(run, (size_t)run->tasklets * blocks) ||
        !launch(run, SIZES_FREE, &pair->free_cycles)) {
        return false;
    }
    pair->malloc_cycles /= blocks;
    pair->free_cycles /= blocks;
    pair->pair_cycles = pair->malloc_cycles + pair->free_cycles;
    return true;
}

/* How many blocks are live after the turns that `run` is about to take. */
static size_t live_after_churn(const run_t *run)
{
    size_t count = 0;
    for (uint32_t id = 0; id < run->tasklets; id++) {
        bool flipped[SIZES_MAX_BLOCKS] = {false};
        for (uint32_t turn = id; turn < id + SIZES_TURNS; turn++) {
            flipped[run->input->turns[turn]] ^= true;
        }
        for (uint32_t index = 0; index < run->input->blocks; index++) {
            count += (run->results[id].blocks[index] != 0) != flipped[index];
        }
    }
    return count;
}

/* The first round starts with no block live, and only warms up. */
static bool run_churn(const run_t *run, pim_pair_t *pair)
{
    pim_random_t random = pim_random_seeded(1);
    double cycles = 0;
    bool ok = true;
    memset(run->results, 0, run->tasklets * sizeof *run->results);
    for (int round = 0; ok && round < 2; round++) {
        for (size_t turn = 0; turn < sizeof run->input->turns; turn++) {
            run->input->turns[turn] = (uint8_t)pim_random_below(&random, run->input->blocks);
        }
        size_t expected = live_after_churn(run);
        ok = launch(run, SIZES_CHURN, &cycles) && blocks_sound(run, expected);
    }
    *pair = (pim_pair_t){PIM_NO_VALUE, PIM_NO_VALUE, 2 * cycles / SIZES_TURNS};
    return ok;
}

static bool run_patterns(run_t *run, uint32_t size, size_t patterns, pim_pair_t *pairs)
{
    uint32_t fitting = BATCH_BYTES / size;
    run->input = pim_dpu_variable(run->dpu, "sizes", sizeof *run->input);
    run->results = pim_dpu_variable(run->dpu, "results", sizeof *run->results);
    run->input->size = size;
    run->input->blocks = fitting < SIZES_MAX_BLOCKS ? fitting : SIZES_MAX_BLOCKS;
    bool ok = launch(run, SIZES_INIT, NULL);
    for (size_t pattern = 0; ok && pattern < patterns; pattern++) {
        ok = pattern == PIM_CHURN ? run_churn(run, &pairs[pattern])
                                  : run_batch(run, &pairs[pattern]);
    }
    return ok && launch(run, SIZES_CHECK, NULL);
}

bool pim_pairs_run(const pim_program_t *program, uint32_t size, size_t patterns, bool checked,
                   pim_pair_t *pairs, pim_error_t *error)
{
    pim_error_t cause;
    run_t run = {.dpu = pim_dpu_create(program, &cause),
                 .tasklets = program->tasklets,
                 .checked = checked,
                 .error = &cause};
    bool ok = run.dpu != NULL && run_patterns(&run, size, patterns, pairs);
    pim_dpu_destroy(run.dpu);
    return ok || pim_fail(error, "%u bytes: %s", size, cause.text);
}

bool pim_measure_pairs(const char *allocator, uint32_t tasklets, const uint32_t *sizes,
                       size_t count, double *pair_cycles, pim_error_t *error)
{
    const pim_design_t *design = pim_design_named(allocator);
    pim_program_t *program = NULL;
    bool ok = true;
    for (size_t index = 0; ok && index < count; index++) {
        if (design == NULL) { /* a slab's size is compiled in */
            pim_program_close(program);
            program = pim_rival_build(&pim_node_allocators[PIM_SLAB], "sizes.c", "", sizes[index],
                                      tasklets, error);
        } else if (program == NULL) {
            program = pim_kernel_build("sizes.c", "", design, tasklets, error);
        }
        pim_pair_t pair = {0};
        ok = program != NULL && pim_pairs_run(program, sizes[index], 1, true, &pair, error);
        pair_cycles[index] = pair.pair_cycles;
    }
    pim_program_close(program);
    return ok;
}
