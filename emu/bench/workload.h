/* Driving a kernel that is built on kernels/workload.c, and reading its log of mallocs. */
#ifndef PIM_BENCH_WORKLOAD_H
#define PIM_BENCH_WORKLOAD_H

#include "bench.h"
#include "kernels/workload.h"

typedef struct {
    const pim_program_t *program;
    pim_dpu_t *dpu;
    uint8_t *mram;
    workload_t *io; /* the kernel's variable; NULL for a kernel without a heap */
    pim_error_t *error;
} pim_workload_t;

typedef struct {
    workload_call_t logged;
    uint32_t tasklet;
    bool back_end;
} pim_call_t;

/* All zero is the empty list. */
typedef struct {
    pim_call_t *items;
    size_t count;
} pim_calls_t;

/* A stand-in design that selects a slab, so that the studies whose blocks have one size can list it
 * with the heap's designs. */
extern const pim_design_t pim_slab_as_design;

/* Lists the request's designs, and then pim_slab_as_design if it asks for slabs. The list ends with
 * NULL. */
void pim_list_allocators(const pim_request_t *request,
                         const pim_design_t *list[PIM_MAX_DESIGNS + 2]);

/* As pim_kernel_build, also for pim_slab_as_design, whose nodes then have `node_bytes`. */
pim_program_t *pim_workload_build(const char *files, const char *flags, const pim_design_t *design,
                                  uint32_t node_bytes, uint32_t tasklets, pim_error_t *error);

/* Creates a DPU, and a heap on it if the program uses one. Destroy workload->dpu afterwards. */
bool pim_workload_open(pim_workload_t *workload, const pim_program_t *program,
                       pim_prefill_t prefill, pim_error_t *error);

bool pim_workload_step(const pim_workload_t *workload, uint32_t step);

/* The cycles that the last step took. */
uint64_t pim_workload_cycles(const pim_workload_t *workload);

/* The mallocs between these two calls are added to `calls`, in the order of their starts. Both
 * leave the heap's statistics in io->stats. */
bool pim_workload_start_log(const pim_workload_t *workload);
bool pim_workload_end_log(const pim_workload_t *workload, pim_calls_t *calls);

void pim_calls_append(pim_calls_t *calls, const pim_calls_t *more);

/* Adds the number of mallocs and their latencies to a row. For a heap it also adds
 * front_calls_percent and back_time_percent. */
void pim_row_add_calls(cJSON *row, const pim_calls_t *calls, const pim_design_t *design);

/* A heap at one moment. */
typedef struct {
    uint64_t requested_bytes; /* of the live blocks */
    pim_stats_t stats;
} pim_heap_use_t;

#endif
