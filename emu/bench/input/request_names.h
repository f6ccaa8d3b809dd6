/* What the field names of a request log mean, and the unit of its times. */
#ifndef PIM_INPUT_REQUEST_NAMES_H
#define PIM_INPUT_REQUEST_NAMES_H

#include "cells.h"
#include "platform/error.h"

enum { PIM_INPUT_TOKENS, PIM_OUTPUT_TOKENS, PIM_ARRIVAL, PIM_FIELDS };

#define PIM_EXPECTED_FIELDS                                                                        \
    "input_toks, output_toks and arrival_time (seconds) or arrival_time_ns, or ContextTokens, "    \
    "GeneratedTokens and TIMESTAMP; or name them with --columns INPUT,OUTPUT,ARRIVAL"

typedef struct {
    const char *symbol; /* for --time-unit */
    const char *name;
    double microseconds;
} pim_time_unit_t;

/* NULL if no unit has the symbol. */
const pim_time_unit_t *pim_time_unit(const char *symbol);

/* A public log, which is recognised by the names of its fields. */
typedef struct {
    const char *name;
    const char *fields;
    const char *unit;
    bool exact;          /* it has no other fields, and its times are whole numbers */
    bool marks_failures; /* a request with no output tokens is one that failed */
} pim_known_log_t;

typedef struct {
    size_t columns[PIM_FIELDS];
    const pim_time_unit_t *unit; /* NULL: the names do not say */
    const pim_known_log_t *log;  /* NULL unless the names are those of a known log */
} pim_fields_t;

const char *pim_field_meaning(size_t field);

/* How many of the three fields a header has. */
size_t pim_count_fields(const pim_cells_t *names);

bool pim_find_fields(const pim_cells_t *names, const pim_wanted_t *wanted, pim_fields_t *found,
                     pim_error_t *error);

#endif
