/* A log of requests while it is read. table.c and objects.c find each request's three values, and
 * reader.c checks and keeps them. */
#ifndef PIM_INPUT_REQUESTS_READER_H
#define PIM_INPUT_REQUESTS_READER_H

#include "bench/input/dates.h"
#include "bench/input/json.h"
#include "bench/input/request_names.h"
#include "bench/input/requests.h"

#define PIM_LOG_NAMES_BYTES 128u

/* In PIM_LOG_JSON_LINES each object must end on the line where it starts, so that the error for one
 * that was cut short names that line. PIM_LOG_JSON_TEXT is any other layout. */
typedef enum {
    PIM_LOG_UNKNOWN,
    PIM_LOG_TABLE,
    PIM_LOG_JSON_LINES,
    PIM_LOG_JSON_TEXT
} pim_log_form_t;

typedef struct {
    pim_prompts_t *prompts;
    uint32_t room;
    uint32_t most; /* --first */
    pim_wanted_t wanted;
    const pim_time_unit_t *given_unit;
    size_t line; /* the number of the one that is being read */
    size_t titles;
    pim_log_form_t form;
    char separator; /* of a table */
    size_t width;   /* of its header, in cells */
    pim_json_t json;
    bool in_long_line; /* of JSON, whose first parts have been read */
    pim_fields_t fields;
    char names[PIM_LOG_NAMES_BYTES]; /* of those fields, in the first request */
    bool dated;                      /* the arrivals are in `dates`, and not yet in the prompts */
    pim_dates_t dates;
    uint32_t without_output;
    uint64_t left_out;
} pim_log_reader_t;

/* ---- reader.c ---- */

/* Whether the names are those of a request: the ones in --columns, or else two that we know. */
bool pim_log_names_fields(const pim_log_reader_t *reader, const pim_cells_t *names);

/* Sets reader->fields from the names of a header or an object. */
bool pim_log_find_fields(pim_log_reader_t *reader, const pim_cells_t *names, pim_error_t *error);

bool pim_log_add(pim_log_reader_t *reader, const pim_cell_t values[PIM_FIELDS], pim_error_t *error);

/* Whether --first has been reached. */
bool pim_log_has_enough(const pim_log_reader_t *reader);

/* ---- table.c ---- */

/* Reads a line while the form is not yet known. It is a title, unless it is a header or a row. */
bool pim_log_read_opening(pim_log_reader_t *reader, const char *line, pim_error_t *error);
bool pim_log_read_row(pim_log_reader_t *reader, const char *line, pim_error_t *error);

/* ---- objects.c ---- */

/* Whether the file is known to be JSON, or this line shows that it is. */
bool pim_log_is_json(const pim_log_reader_t *reader, const char *line);
bool pim_log_read_json(pim_log_reader_t *reader, const char *line, pim_error_t *error);

/* For reader->json. The context is the reader. */
bool pim_log_read_object(const cJSON *object, void *context, pim_error_t *error);

/* For pim_read_long_lines. Only JSON may have a line of any length, since programs write a whole
 * array on one. */
bool pim_log_read_long_part(const char *part, void *context, pim_error_t *error);

#endif
