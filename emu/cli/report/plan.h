/* The runs of `pim-emu bench` that a report is made of. */
#ifndef PIM_REPORT_PLAN_H
#define PIM_REPORT_PLAN_H

#include "cli/cli.h"

/* The options of `pim-emu report`; NULL if not given. */
typedef struct {
    const char *folder;
    const char *only;
    const char *designs;
    const char *dpus;
    const char *graphs; /* each of these three is a file, or a folder of files */
    const char *requests;
    const char *traces;
    pim_reading_t reading; /* each part goes to the files that it is about */
} pim_choices_t;

typedef enum { PIM_NO_INPUT, PIM_GRAPHS, PIM_REQUESTS, PIM_TRACES } pim_input_t;

typedef struct {
    const pim_experiment_t *experiment;
    pim_words_t words; /* the arguments of bench */
    const char *file;  /* the user's input among them, or NULL */
    pim_input_t input;
    pim_reading_t reading;
    bool is_new; /* version 0.2 had no such experiment */
    char *name;  /* of its files; the same only for the same words */
    cJSON *result;
    pim_outcome_t outcome;
} pim_report_run_t;

typedef struct {
    pim_report_run_t *runs;
    size_t count;
    char *generated_trace; /* where a run expects that file, or NULL */
} pim_plan_t;

/* Free the plan also after a failure. */
bool pim_plan_make(const pim_choices_t *choices, pim_plan_t *plan, pim_error_t *error);
void pim_plan_free(pim_plan_t *plan);

void pim_plan_drop(pim_plan_t *plan, size_t index);

/* "`program` bench ..." for a POSIX shell; with --json into the file `output`, unless that is NULL.
 */
char *pim_run_command(const pim_report_run_t *run, const char *program, const char *output);

#endif
