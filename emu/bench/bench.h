/* Experiments: kernels on the timed engine, which check their own results and give rows. */
#ifndef PIM_BENCH_H
#define PIM_BENCH_H

#include "input/reading.h"
#include "timed/engine.h"
#include "toolchain/toolchain.h"

#include <cjson/cJSON.h>

#define PIM_MAX_DESIGNS 5u

/* The tool's exit statuses. */
typedef enum { PIM_SUCCEEDED, PIM_RUN_FAILED, PIM_BAD_INPUT } pim_outcome_t;

typedef struct {
    const char *file;                                 /* may be NULL */
    const pim_design_t *designs[PIM_MAX_DESIGNS + 1]; /* ends with NULL */
    bool slab;          /* --design named slab; `designs` may then be empty */
    uint32_t tasklets;  /* 0 leaves the choice to the experiment */
    uint32_t dpus;      /* likewise */
    uint32_t sample;    /* DPUs to execute; 0: all */
    uint32_t context;   /* tokens; 0: the model's */
    const char *layout; /* NULL: all */
    uint64_t seed;
    pim_reading_t reading; /* of the file */
    cJSON *notes;          /* an array for pim_note */
} pim_request_t;

typedef struct {
    const char *name;
    const char *caption;
    bool takes_file;
    const char *designs; /* the default of --design, separated by commas; NULL for all */
    /* Adds objects with equal keys to the array `rows`. */
    pim_outcome_t (*run)(const pim_request_t *request, cJSON *rows, pim_error_t *error);
    /* If not NULL, adds the rows of a second table that follows from the first. */
    void (*summarise)(const cJSON *rows, cJSON *summary);
} pim_experiment_t;

extern const pim_experiment_t pim_bench_micro;
extern const pim_experiment_t pim_bench_sizes;
extern const pim_experiment_t pim_bench_trace;
extern const pim_experiment_t pim_bench_suggest;
extern const pim_experiment_t pim_bench_churn;
extern const pim_experiment_t pim_bench_heap_size;
extern const pim_experiment_t pim_bench_contention;
extern const pim_experiment_t pim_bench_buddy_cache;
extern const pim_experiment_t pim_bench_graph;
extern const pim_experiment_t pim_bench_attention;
extern const pim_experiment_t pim_bench_fragmentation;
extern const pim_experiment_t pim_bench_design_space;

/* The paper's machine, and how many tasklets its case studies run. */
#define PIM_PAPER_DPUS 512u
#define PIM_CASE_TASKLETS 16u

static inline uint32_t pim_case_tasklets(const pim_request_t *request)
{
    return request->tasklets != 0 ? request->tasklets : PIM_CASE_TASKLETS;
}

/* Adds a sentence about the input, or about what was executed and what was not. */
void pim_note_take(const pim_request_t *request, char *text);
#define pim_note(request, ...) pim_note_take(request, pim_format(__VA_ARGS__))

/* A copy in which each byte that is not part of a UTF-8 character, and each control character, is
 * the replacement character. The caller frees it. */
char *pim_valid_text(const char *text);

/* A path without its folders. */
const char *pim_file_name(const char *path);

/* As pim_parallel_for, with progress under `label` if standard error is a terminal. Starts no more
 * tasks after one has failed, and gives the error of the first. */
typedef bool (*pim_task_t)(size_t index, void *context, pim_error_t *error);
bool pim_run_tasks(const char *label, size_t count, pim_task_t task, void *context,
                   pim_error_t *error);

typedef struct {
    pim_program_t *program;
    pim_dpu_t *dpu;
} pim_kernel_t;

/* Builds a program from files in kernels/, and loads a new DPU with it. `files` and the compiler's
 * extra `flags` are both lists separated by spaces. */
bool pim_kernel_open(pim_kernel_t *kernel, const char *files, const char *flags,
                     const pim_design_t *design, uint32_t tasklets, pim_error_t *error);
void pim_kernel_close(pim_kernel_t *kernel);

/* Builds the program without a DPU, so that any number can run it. NULL on failure. */
pim_program_t *pim_kernel_build(const char *files, const char *flags, const pim_design_t *design,
                                uint32_t tasklets, pim_error_t *error);

/* Adds the cycles that all tasklets spent on each activity in the last launch. */
void pim_add_launch(pim_account_t *total, const pim_dpu_t *dpu, const pim_program_t *program);

/* The time that so many cycles take on a v1A DPU. */
double pim_seconds(double cycles);

/* pim_row adds a row that starts with the fields design and tasklets. pim_row_add rounds its number
 * to three decimals, and writes PIM_NO_VALUE as null, for a figure that does not apply. */
#define PIM_NO_VALUE (-1.0)
cJSON *pim_row(cJSON *rows, const char *design, uint32_t tasklets);
void pim_row_add(cJSON *row, const char *key, double value);

/* Sorts the cycles of single calls, and adds mean_cycles, p99_cycles and max_cycles. */
void pim_row_add_latencies(cJSON *row, uint32_t *cycles, size_t count);

/* Adds running_percent, spinning_percent and dma_percent, of the time that tasklets were awake. */
void pim_row_add_time_shares(cJSON *row, const pim_account_t *total);

/* Whether a field of a row is there, and is one that tables show. */
bool pim_is_column(const cJSON *cell);

/* The text of a string, a number or a null, as tables show it. */
#define PIM_CELL_BYTES 64u
const char *pim_cell_text(const cJSON *cell, char buffer[PIM_CELL_BYTES]);

/* The two lines above a column. */
typedef struct {
    char name[32];
    const char *unit; /* may be empty */
} pim_heading_t;

pim_heading_t pim_heading(const char *key);

/* Prints the rows as a table of at most 100 characters in width. A wider one is printed in parts,
 * each of which repeats the columns that tell the rows apart. Arrays must come last in a row, and
 * are left out. */
void pim_print_rows(const cJSON *rows);
void pim_print_json(const cJSON *object);

/* Prints a text, broken into lines of the same width. */
void pim_print_paragraph(const char *text);

#endif
