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
    pim_reading_t reading; /* each option in it applies to the kind of file that it is about */
} pim_choices_t;

typedef enum { PIM_NO_INPUT, PIM_GRAPHS, PIM_REQUESTS, PIM_TRACES } pim_input_t;

typedef struct {
    const pim_experiment_t *experiment;
    const char *heading; /* of its section on the page */
    pim_words_t words;   /* the arguments of bench */
    const char *file;    /* the user's input among them, or NULL */
    pim_input_t input;
    pim_reading_t reading;
    bool is_new; /* version 0.2 had no such experiment */
    char *name;  /* of its files; two runs have the same name only if they have the same words */
    cJSON *result;
    pim_outcome_t outcome;
} pim_report_run_t;

typedef struct {
    pim_report_run_t *runs;
    size_t count;
    char *generated_trace; /* the path at which the runs expect a generated trace, or NULL */
} pim_plan_t;

/* The caller frees the plan, also if this fails. */
bool pim_plan_make(const pim_choices_t *choices, pim_plan_t *plan, pim_error_t *error);
void pim_plan_free(pim_plan_t *plan);

void pim_plan_drop(pim_plan_t *plan, size_t index);

/* The line for a POSIX shell that repeats a run: `program`, "bench" and the run's words. Unless
 * `output` is NULL, it writes the JSON to that file. The caller frees the line. */
char *pim_run_command(const pim_report_run_t *run, const char *program, const char *output);

#endif
