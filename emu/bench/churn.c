/* Allocators at work on a heap that is in use. A case is a list of operations for each tasklet. */
#include "platform/random.h"
#include "replay.h"

#include <pim_malloc.h>
#include <stdlib.h>
#include <string.h>

#define PAIRS                                                                                      \
    10000u /* frees and mallocs of all tasklets together, once to warm up and once timed */
#define MIN_SIZE 16u

typedef struct case_ case_t;

/* One tasklet's operations while they are written. The plan comes out the same for every tasklet of
 * a case. */
typedef struct {
    const case_t *churn;
    uint32_t tasklets;
    pim_random_t random;
    replay_t plan;
    replay_operation_t *operations;
} script_t;

struct case_ {
    const char *name;
    void (*write)(script_t *script);
    uint32_t calls; /* that are timed together as one step */
    uint32_t live;  /* blocks of all tasklets together */
    uint32_t max_size;
};

static void add(script_t *script, uint32_t size, uint32_t slot)
{
    script->operations[script->plan.operations++] = (replay_operation_t){size, slot};
}

static void start_timing(script_t *script)
{
    script->plan.untimed = script->plan.operations;
}

static uint32_t any_size(script_t *script, uint32_t low)
{
    return low + pim_random_below(&script->random, script->churn->max_size - low + 1);
}

/* Adds this tasklet's share of `pairs` steps. Each frees a random one of the first `slots` blocks,
 * and allocates another in its place. */
static void replace(script_t *script, uint32_t slots, uint32_t pairs, uint32_t min_size)
{
    for (uint32_t pair = 0; pair < pairs / script->tasklets; pair++) {
        uint32_t slot = pim_random_below(&script->random, slots);
        add(script, REPLAY_FREE, slot);
        add(script, any_size(script, min_size), slot);
    }
}

static void replace_at_random(script_t *script)
{
    uint32_t slots = script->churn->live != 0 ? script->churn->live / script->tasklets : 1;
    for (script->plan.slots = 0; script->plan.slots < slots; script->plan.slots++) {
        add(script, any_size(script, MIN_SIZE), script->plan.slots);
    }
    replace(script, slots, PAIRS, MIN_SIZE);
    start_timing(script);
    replace(script, slots, PAIRS, MIN_SIZE);
}

/* A page is exactly full, and the block that comes and goes is the first of the next. */
static void cross_page_boundary(script_t *script)
{
    uint32_t size = script->churn->max_size;
    script->plan.slots = PIM_PAGE_BYTES / size + 1;
    for (uint32_t slot = script->plan.slots; slot-- != 0;) {
        add(script, size, slot);
    }
    start_timing(script);
    replace(script, 1, PAIRS / 5, size);
}

/* In each phase a tasklet fills one half of its slots, and frees the half that the next tasklet
 * filled in the phase before. */
static void hand_over(script_t *script)
{
    enum { HALF = 32 };
    script->plan.slots = 2 * HALF;
    script->plan.phase = 2 * HALF;
    for (uint32_t slot = 0; slot < HALF; slot++) {
        add(script, any_size(script, MIN_SIZE), slot);
    }
    start_timing(script);
    for (uint32_t pair = 0; pair < PAIRS / script->tasklets; pair++) {
        add(script, REPLAY_FREE, 2 * HALF + pair % (2 * HALF));
        add(script, any_size(script, MIN_SIZE), (pair + HALF) % (2 * HALF));
    }
}

/* Arrays take turns to grow by half, and are freed when they pass the largest size. */
static void grow(script_t *script)
{
    enum { ARRAYS = 8 };
    uint32_t sizes[ARRAYS] = {0};
    script->plan.slots = ARRAYS;
    for (uint32_t call = 0; call < PAIRS / 2 / script->tasklets; call++) {
        uint32_t slot = pim_random_below(&script->random, ARRAYS);
        sizes[slot] = sizes[slot] != 0 ? sizes[slot] + sizes[slot] / 2 : MIN_SIZE;
        if (sizes[slot] > script->churn->max_size) {
            sizes[slot] = 0;
            add(script, REPLAY_FREE, slot);
        } else {
            add(script, sizes[slot], slot | REPLAY_RESIZE);
        }
    }
}

/* Blocks of one page fill the heap to 85%, and every sixteenth is freed. The timed requests are too
 * large for those holes. */
static void replace_among_holes(script_t *script)
{
    enum { LARGE_BLOCKS = 2, LARGE_PAIRS = 120, HOLE_EVERY = 16 };
    script->plan.slots = LARGE_BLOCKS + script->churn->live / script->tasklets;
    for (uint32_t slot = script->plan.slots; slot-- != 0;) {
        add(script, slot >= LARGE_BLOCKS ? PIM_PAGE_BYTES : script->churn->max_size, slot);
    }
    for (uint32_t slot = LARGE_BLOCKS; slot < script->plan.slots; slot += HOLE_EVERY) {
        add(script, REPLAY_FREE, slot);
    }
    start_timing(script);
    replace(script, LARGE_BLOCKS, LARGE_PAIRS, 3 * PIM_PAGE_BYTES);
}

static const case_t cases[] = {
    {"pairs", replace_at_random, .calls = 2, .max_size = MIN_SIZE},
    {"10k of 16-2048", replace_at_random, .calls = 2, .live = 10000, .max_size = 2048},
    {"10k of 16-256", replace_at_random, .calls = 2, .live = 10000, .max_size = 256},
    {"100k of 16-256", replace_at_random, .calls = 2, .live = 100000, .max_size = 256},
    {"page boundary", cross_page_boundary, .calls = 2, .max_size = 256},
    {"producer-consumer", hand_over, .calls = 2, .max_size = 512},
    {"realloc growth", grow, .calls = 1, .max_size = 32768},
    {"large, fragmented", replace_among_holes, .calls = 2, .live = 6960, .max_size = 32768},
};

#define CASES (sizeof cases / sizeof cases[0])

static const uint32_t default_tasklets[] = {1, 11, 16, 24};

/* One case of one design on one DPU. */
typedef struct {
    pim_program_t *program;
    const case_t *churn;
    uint32_t *cycles; /* of each step */
    size_t count;
    uint64_t slowest; /* the cycles of the tasklet that spent most in its calls */
} run_t;

static void collect(run_t *run, pim_dpu_t *dpu, const replay_t *plan)
{
    const uint8_t *kept = pim_dpu_bank(dpu)->bytes + REPLAY_CYCLES_AT;
    uint32_t timed = plan->operations - plan->untimed;
    run->count = (size_t)run->program->tasklets * timed / run->churn->calls;
    run->cycles = pim_zalloc(run->count, sizeof *run->cycles);
    for (size_t call = 0; call < run->count * run->churn->calls; call++) {
        uint32_t cycles;
        size_t tasklet = call / timed;
        size_t operation = tasklet * plan->stride + plan->untimed + call % timed;
        memcpy(&cycles, kept + operation * sizeof(uint64_t), sizeof cycles);
        run->cycles[call / run->churn->calls] += cycles;
    }
}

static bool measure(size_t index, void *runs, pim_error_t *error)
{
    run_t *run = (run_t *)runs + index;
    uint32_t tasklets = run->program->tasklets;
    replay_operation_t *operations = pim_zalloc(REPLAY_MAX_OPERATIONS, sizeof *operations);
    script_t script = {0};
    for (uint32_t id = 0; id < tasklets; id++) {
        script = (script_t){run->churn,
                            tasklets,
                            pim_random_seeded(id + 1),
                            {.keep_cycles = 1},
                            operations + (size_t)id * script.plan.operations};
        run->churn->write(&script);
    }
    script.plan.stride = script.plan.operations;
    pim_error_t cause;
    pim_kernel_t kernel = {run->program, pim_dpu_create(run->program, &cause)};
    bool ok =
        kernel.dpu != NULL && pim_replay(&kernel, &script.plan, operations, &run->slowest, &cause);
    if (ok) {
        collect(run, kernel.dpu, &script.plan);
    }
    pim_dpu_destroy(kernel.dpu);
    free(operations);
    return ok || pim_fail(error, "%s: %s", run->churn->name, cause.text);
}

static bool add_rows(const pim_design_t *design, uint32_t tasklets, cJSON *rows, pim_error_t *error)
{
    pim_program_t *program = pim_kernel_build("replay.c", "", design, tasklets, error);
    run_t runs[CASES];
    for (size_t index = 0; index < CASES; index++) {
        runs[index] = (run_t){.program = program, .churn = &cases[index]};
    }
    bool ok = program != NULL && pim_run_tasks(design->name, CASES, measure, runs, error);
    for (run_t *run = runs; run != runs + CASES; run++) {
        if (ok) {
            cJSON *row = pim_row(rows, design->name, tasklets);
            cJSON_AddStringToObject(row, "case", run->churn->name);
            pim_row_add_latencies(row, run->cycles, run->count);
            pim_row_add(row, "per_million_cycles", 1e6 * (double)run->count / (double)run->slowest);
        }
        free(run->cycles);
    }
    pim_program_close(program);
    return ok;
}

static pim_outcome_t run_churn(const pim_request_t *request, cJSON *rows, pim_error_t *error)
{
    size_t counts =
        request->tasklets != 0 ? 1 : sizeof default_tasklets / sizeof default_tasklets[0];
    bool ok = true;
    for (const pim_design_t *const *design = request->designs; ok && *design != NULL; design++) {
        for (size_t count = 0; ok && count < counts; count++) {
            ok = add_rows(*design,
                          request->tasklets != 0 ? request->tasklets : default_tasklets[count],
                          rows, error);
        }
    }
    return ok ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_experiment_t pim_bench_churn = {
    .name = "churn",
    .caption = "a heap in use; modelled DPU cycles for a free and a "
               "malloc, or for one call of realloc growth",
    /* The strawman is left out, since its search of its whole tree takes many minutes. */
    .designs = "fast,sw,sw-lru,hwsw",
    .run = run_churn};
