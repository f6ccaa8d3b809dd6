/* Experiments: kernels on the timed engine, which check their own results and give rows. */
#ifndef PIM_BENCH_H
#define PIM_BENCH_H

#include "sdk/toolchain.h"
#include "timed/dpu.h"

#include <cjson/cJSON.h>

#define PIM_MAX_DESIGNS 5u

/* The tool's exit statuses. */
typedef enum { PIM_SUCCEEDED, PIM_RUN_FAILED, PIM_BAD_INPUT } pim_outcome_t;

typedef struct {
    const char *file;                                 /* may be NULL */
    const pim_design_t *designs[PIM_MAX_DESIGNS + 1]; /* ends with NULL */
    uint32_t tasklets;                                /* 0: the experiment's own */
} pim_request_t;

typedef struct {
    const char *name;
    const char *caption;
    bool takes_file;
    const char *designs; /* the default, separated by commas; NULL: all */
    /* Adds objects with equal keys to the array `rows`. */
    pim_outcome_t (*run)(const pim_request_t *request, cJSON *rows, pim_error_t *error);
    /* If not NULL, adds the rows of a second table that follows from the first. */
    void (*summarise)(const cJSON *rows, cJSON *summary);
} pim_experiment_t;

extern const pim_experiment_t pim_bench_micro;
extern const pim_experiment_t pim_bench_trace;
extern const pim_experiment_t pim_bench_churn;
extern const pim_experiment_t pim_bench_heap_size;
extern const pim_experiment_t pim_bench_contention;
extern const pim_experiment_t pim_bench_buddy_cache;

typedef struct {
    pim_program_t *program;
    pim_dpu_t *dpu;
} pim_kernel_t;

/* Builds files of kernels/ with extra flags, both separated by spaces, and loads a DPU with them.
 */
bool pim_kernel_open(pim_kernel_t *kernel, const char *files, const char *flags,
                     const pim_design_t *design, uint32_t tasklets, pim_error_t *error);
void pim_kernel_close(pim_kernel_t *kernel);

/* A new row that starts with these two fields. Numbers are rounded to three decimals, and
 * PIM_NO_VALUE stands for one that does not apply. */
#define PIM_NO_VALUE (-1.0)
cJSON *pim_row(cJSON *rows, const char *design, uint32_t tasklets);
void pim_row_add(cJSON *row, const char *key, double value);

/* Sorts the cycles of single calls, and adds mean_cycles, p99_cycles and max_cycles. */
void pim_row_add_latencies(cJSON *row, uint32_t *cycles, size_t count);

/* The rows as a table on standard output. Arrays come last in a row, and are left out. */
void pim_print_rows(const cJSON *rows);

#endif
