#include "reader.h"

#include <stdio.h>

bool pim_log_find_fields(pim_log_reader_t *reader, const pim_cells_t *names, pim_error_t *error)
{
    const size_t *columns = reader->fields.columns;
    if (!pim_find_fields(names, &reader->wanted, &reader->fields, error)) {
        return false;
    }
    if (reader->prompts->count == 0 && names->count != 0) {
        (void)snprintf(reader->names, PIM_LOG_NAMES_BYTES, "%.*s, %.*s and %.*s",
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_INPUT_TOKENS])),
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_OUTPUT_TOKENS])),
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_ARRIVAL])));
    }
    return true;
}

/* The unit of an arrival time that is a number. NULL if neither the user nor the file gives one. */
static const pim_time_unit_t *unit_of(const pim_log_reader_t *reader, pim_cell_t time)
{
    const pim_known_log_t *log = reader->fields.log;
    if (reader->given_unit != NULL) {
        return reader->given_unit;
    }
    uint64_t whole;
    bool unlike_log = log != NULL && log->exact && !pim_cell_whole(time, &whole);
    return unlike_log ? NULL : reader->fields.unit;
}

static bool read_number(const pim_log_reader_t *reader, pim_cell_t cell, int64_t *arrival,
                        pim_error_t *error)
{
    const pim_time_unit_t *unit = unit_of(reader, cell);
    if (unit == NULL) {
        return pim_fail(
            error,
            "a timestamp is a date and time such as 2023-11-16 18:15:46.68, not "
            "'%.*s'; if it is a number, give its unit with --time-unit s, ms, us or ns, "
            "or days for a spreadsheet's serial dates",
            PIM_CELL_TEXT(cell));
    }
    /* Where semicolons separate the cells, a comma is a decimal point. Microseconds and
     * nanoseconds seldom have a fraction, so in them it more likely separates thousands. */
    bool decimal_comma = reader->separator == ';' && unit->microseconds > 1;
    return pim_parse_duration(cell, decimal_comma, unit->microseconds, arrival) ||
           pim_fail(error, "an arrival time is a number from 0 up, not '%.*s'",
                    PIM_CELL_TEXT(cell));
}

/* A number goes into `*arrival`, and a date into the reader's list. */
static bool read_arrival(pim_log_reader_t *reader, pim_cell_t cell, int64_t *arrival,
                         pim_error_t *error)
{
    pim_date_t date;
    bool dated = pim_parse_date(cell, &date);
    bool ok = dated ? pim_dates_add(&reader->dates, &date, cell, reader->line, error)
                    : read_number(reader, cell, arrival, error);
    if (!ok) {
        return false;
    }
    if (reader->prompts->count == 0) {
        reader->dated = dated;
    }
    return dated == reader->dated || pim_fail(error, "the arrival times mix dates and numbers");
}

bool pim_log_has_enough(const pim_log_reader_t *reader)
{
    return reader->most != 0 && reader->prompts->count == reader->most;
}

bool pim_log_add(pim_log_reader_t *reader, const pim_cell_t values[PIM_FIELDS], pim_error_t *error)
{
    pim_prompts_t *prompts = reader->prompts;
    uint64_t tokens[2];
    int64_t arrival = 0;
    for (size_t field = PIM_INPUT_TOKENS; field <= PIM_OUTPUT_TOKENS; field++) {
        if (!pim_cell_whole(values[field], &tokens[field]) || tokens[field] > PIM_MAX_TOKENS) {
            return pim_fail(error, "the %s are a whole number from 0 to %u, not '%.*s'",
                            pim_field_meaning(field), PIM_MAX_TOKENS, PIM_CELL_TEXT(values[field]));
        }
    }
    if (!read_arrival(reader, values[PIM_ARRIVAL], &arrival, error)) {
        return false;
    }
    if (prompts->count == PIM_MAX_PROMPTS) {
        return pim_fail(error, "a file may have at most %u requests; --first N reads only N",
                        PIM_MAX_PROMPTS);
    }
    if (prompts->count == reader->room) {
        reader->room = 2 * reader->room + 1;
        prompts->items = pim_regrow(prompts->items, reader->room, sizeof *prompts->items);
    }
    prompts->items[prompts->count++] = (pim_prompt_t){arrival, (uint32_t)tokens[PIM_INPUT_TOKENS],
                                                      (uint32_t)tokens[PIM_OUTPUT_TOKENS]};
    reader->without_output += tokens[PIM_OUTPUT_TOKENS] == 0;
    return true;
}

bool pim_log_names_fields(const pim_log_reader_t *reader, const pim_cells_t *names)
{
    size_t columns[PIM_FIELDS];
    return reader->wanted.by_name ? pim_find_wanted(names, &reader->wanted, columns)
                                  : pim_count_fields(names) >= 2;
}
