#include "workload.h"

#include "pairs.h"

#include <stdlib.h>
#include <string.h>

const pim_design_t pim_slab_as_design = {.name = "slab"};

void pim_list_allocators(const pim_request_t *request,
                         const pim_design_t *list[PIM_MAX_DESIGNS + 2])
{
    for (const pim_design_t *const *design = request->designs; *design != NULL; design++) {
        *list++ = *design;
    }
    if (request->slab) {
        *list++ = &pim_slab_as_design;
    }
    *list = NULL;
}

pim_program_t *pim_workload_build(const char *files, const char *flags, const pim_design_t *design,
                                  uint32_t node_bytes, uint32_t tasklets, pim_error_t *error)
{
    return design == &pim_slab_as_design ? pim_rival_build(&pim_node_allocators[PIM_SLAB], files,
                                                           flags, node_bytes, tasklets, error)
                                         : pim_kernel_build(files, flags, design, tasklets, error);
}

bool pim_workload_open(pim_workload_t *workload, const pim_program_t *program,
                       pim_prefill_t prefill, pim_error_t *error)
{
    *workload = (pim_workload_t){program, pim_dpu_create(program, error), NULL, NULL, error};
    if (workload->dpu == NULL) {
        return false;
    }
    workload->mram = pim_dpu_bank(workload->dpu)->bytes;
    workload->io = pim_dpu_variable(workload->dpu, "workload", sizeof *workload->io);
    if (workload->io == NULL) {
        return true;
    }
    workload->io->prefill = prefill;
    return pim_workload_step(workload, WORKLOAD_INIT);
}

bool pim_workload_step(const pim_workload_t *workload, uint32_t step)
{
    if (workload->io == NULL) {
        return pim_dpu_launch(workload->dpu, 0, workload->error);
    }
    workload->io->step = step;
    workload->io->heap_full = 0;
    if (pim_dpu_launch(workload->dpu, 0, workload->error)) {
        return true;
    }
    if (workload->io->heap_full) {
        pim_set_error(workload->error, "the 32 MiB heap of a DPU is full");
    } else if (step == WORKLOAD_CHECK) {
        pim_add_error(workload->error, ": the heap is not sound");
    }
    return false;
}

uint64_t pim_workload_cycles(const pim_workload_t *workload)
{
    return pim_dpu_counters(workload->dpu)->cycles;
}

static uint32_t *call_counts(const pim_workload_t *workload)
{
    return pim_dpu_variable(workload->dpu, "call_counts",
                            workload->program->tasklets * (uint32_t)sizeof(uint32_t));
}

bool pim_workload_start_log(const pim_workload_t *workload)
{
    memset(call_counts(workload), 0, workload->program->tasklets * sizeof(uint32_t));
    workload->io->logging = 1;
    return pim_workload_step(workload, WORKLOAD_SURVEY);
}

static int earliest_first(const void *a, const void *b)
{
    const workload_call_t *first = &((const pim_call_t *)a)->logged;
    const workload_call_t *second = &((const pim_call_t *)b)->logged;
    int64_t order = (int64_t)first->start - second->start;
    if (order == 0) {
        order = (int64_t)first->block - second->block;
    }
    return (order > 0) - (order < 0);
}

/* Puts first the calls that most likely reached the heap's back end, since the heap counts those
 * but does not say which they were. Such a call refills a thread cache, so it returns the start of
 * a page, and it is slower than other calls that do. */
static int back_end_first(const void *a, const void *b)
{
    const workload_call_t *first = &((const pim_call_t *)a)->logged;
    const workload_call_t *second = &((const pim_call_t *)b)->logged;
    int64_t order = (second->block % PIM_PAGE_BYTES == 0) - (first->block % PIM_PAGE_BYTES == 0);
    if (order == 0) {
        order = (int64_t)second->cycles - first->cycles;
    }
    return order != 0 ? (order > 0) - (order < 0) : earliest_first(a, b);
}

static bool read_log(const pim_workload_t *workload, pim_calls_t *calls)
{
    uint32_t room = WORKLOAD_LOG_CALLS(workload->program->tasklets);
    for (uint32_t id = 0; id < workload->program->tasklets; id++) {
        uint32_t count = call_counts(workload)[id];
        const workload_call_t *log = (const void *)(workload->mram + WORKLOAD_LOG_AT);
        if (count > room) {
            return pim_fail(workload->error, "tasklet %u made more than the %u mallocs of its log",
                            id, room);
        }
        calls->items = pim_regrow(calls->items, calls->count + count, sizeof *calls->items);
        for (uint32_t index = 0; index < count; index++) {
            calls->items[calls->count++] = (pim_call_t){log[id * room + index], id, false};
        }
    }
    return true;
}

bool pim_workload_end_log(const pim_workload_t *workload, pim_calls_t *calls)
{
    uint32_t before = workload->io->stats.backend_calls;
    pim_calls_t logged = {0};
    workload->io->logging = 0;
    bool ok = pim_workload_step(workload, WORKLOAD_SURVEY) && read_log(workload, &logged);
    if (ok && logged.count != 0) {
        qsort(logged.items, logged.count, sizeof *logged.items, back_end_first);
        for (size_t index = 0; index < logged.count; index++) {
            logged.items[index].back_end = index < workload->io->stats.backend_calls - before;
        }
        qsort(logged.items, logged.count, sizeof *logged.items, earliest_first);
        pim_calls_append(calls, &logged);
    }
    free(logged.items);
    return ok;
}

void pim_calls_append(pim_calls_t *calls, const pim_calls_t *more)
{
    if (more->count != 0) {
        calls->items = pim_regrow(calls->items, calls->count + more->count, sizeof *calls->items);
        memcpy(calls->items + calls->count, more->items, more->count * sizeof *calls->items);
        calls->count += more->count;
    }
}

void pim_row_add_calls(cJSON *row, const pim_calls_t *calls, const pim_design_t *design)
{
    uint32_t *latencies = pim_zalloc(calls->count, sizeof *latencies);
    double front_calls = 0;
    double back_cycles = 0;
    double cycles = 0;
    for (size_t index = 0; index < calls->count; index++) {
        const pim_call_t *call = &calls->items[index];
        latencies[index] = call->logged.cycles;
        cycles += call->logged.cycles;
        back_cycles += call->back_end ? call->logged.cycles : 0;
        front_calls += !call->back_end;
    }
    bool any = calls->count != 0 && design != &pim_slab_as_design;
    pim_row_add(row, "mallocs", (double)calls->count);
    pim_row_add_latencies(row, latencies, calls->count);
    pim_row_add(row, "front_calls_percent",
                any ? 100 * front_calls / (double)calls->count : PIM_NO_VALUE);
    pim_row_add(row, "back_time_percent", any ? 100 * back_cycles / cycles : PIM_NO_VALUE);
    free(latencies);
}
