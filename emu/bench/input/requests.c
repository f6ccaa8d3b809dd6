#include "requests.h"

#include "instant.h"
#include "lines.h"
#include "request_names.h"

#include <cjson/cJSON.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER_BYTES 32u
#define NAMES_BYTES 128u

typedef struct {
    pim_prompts_t *prompts;
    uint32_t room;
    uint32_t most; /* --first */
    pim_wanted_t wanted;
    const pim_time_unit_t *given_unit;
    size_t lines;
    size_t titles;
    enum { UNKNOWN, TABLE, JSON_LINES } form;
    char separator;
    size_t width;
    pim_fields_t fields;
    char names[NAMES_BYTES]; /* of those fields, in the first request */
    bool dated;
    uint32_t without_output;
    uint64_t left_out;
} reader_t;

static bool find_fields(reader_t *reader, const pim_cells_t *names, pim_error_t *error)
{
    const size_t *columns = reader->fields.columns;
    if (!pim_find_fields(names, &reader->wanted, &reader->fields, error)) {
        return false;
    }
    if (reader->prompts->count == 0 && names->count != 0) {
        (void)snprintf(reader->names, NAMES_BYTES, "%.*s, %.*s and %.*s",
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_INPUT_TOKENS])),
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_OUTPUT_TOKENS])),
                       PIM_CELL_TEXT(pim_cell_at(names, columns[PIM_ARRIVAL])));
    }
    return true;
}

/* NULL if neither the user nor the file says. */
static const pim_time_unit_t *unit_of(const reader_t *reader, pim_cell_t time)
{
    const pim_known_log_t *log = reader->fields.log;
    if (reader->given_unit != NULL) {
        return reader->given_unit;
    }
    uint64_t whole;
    return log == NULL || !log->exact || pim_cell_whole(time, &whole) ? reader->fields.unit : NULL;
}

static bool read_arrival(reader_t *reader, pim_cell_t cell, int64_t *arrival, pim_error_t *error)
{
    const pim_time_unit_t *unit = unit_of(reader, cell);
    bool dated = pim_parse_date(cell, arrival);
    if (!dated && unit == NULL) {
        return pim_fail(error,
                        "a timestamp is a date and time such as 2023-11-16 18:15:46.68, not "
                        "'%.*s'; if it is a number, give its unit with --time-unit s, ms, us or ns",
                        PIM_CELL_TEXT(cell));
    }
    if (!dated && !pim_parse_duration(cell, reader->separator == ';' && unit->microseconds > 1,
                                      unit->microseconds, arrival)) {
        return pim_fail(error, "an arrival time is a number from 0 up, not '%.*s'",
                        PIM_CELL_TEXT(cell));
    }
    if (reader->prompts->count == 0) {
        reader->dated = dated;
    }
    return dated == reader->dated || pim_fail(error, "the arrival times mix dates and numbers");
}

static bool add_prompt(reader_t *reader, const pim_cell_t values[PIM_FIELDS], pim_error_t *error)
{
    pim_prompts_t *prompts = reader->prompts;
    uint64_t tokens[2];
    int64_t arrival;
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

static pim_cell_t whole_text(const char *text)
{
    return (pim_cell_t){text, strlen(text)};
}

/* A member as the cell that a table would have. */
static pim_cell_t member_text(const cJSON *member, char number[NUMBER_BYTES])
{
    if (cJSON_IsNumber(member)) {
        (void)snprintf(number, NUMBER_BYTES, "%.17g", member->valuedouble);
        return whole_text(number);
    }
    return whole_text(cJSON_IsString(member) ? member->valuestring : "");
}

static bool read_object(reader_t *reader, const cJSON *object, pim_error_t *error)
{
    pim_cells_t names = {0};
    char numbers[PIM_FIELDS][NUMBER_BYTES];
    pim_cell_t values[PIM_FIELDS];
    for (const cJSON *member = object->child; member != NULL && names.count < PIM_MAX_CELLS;
         member = member->next) {
        names.at[names.count++] = whole_text(member->string);
    }
    if (!find_fields(reader, &names, error)) {
        return false;
    }
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        values[field] = member_text(cJSON_GetArrayItem(object, (int)reader->fields.columns[field]),
                                    numbers[field]);
    }
    return add_prompt(reader, values, error);
}

static bool read_json(reader_t *reader, const char *line, pim_error_t *error)
{
    cJSON *object = cJSON_ParseWithOpts(line, NULL, true);
    bool ok = cJSON_IsObject(object) ? read_object(reader, object, error)
                                     : pim_fail(error, "expected one whole JSON object a line");
    cJSON_Delete(object);
    reader->form = JSON_LINES;
    return ok;
}

static bool read_row(reader_t *reader, const char *line, pim_error_t *error)
{
    pim_cells_t cells;
    pim_cell_t values[PIM_FIELDS];
    pim_split_cells(line, reader->separator, &cells);
    if (cells.open_quote) {
        return pim_fail(error, "a quote is not closed");
    }
    while (cells.count > reader->width && cells.at[cells.count - 1].length == 0) {
        cells.count--;
    }
    if (cells.count > reader->width) {
        return pim_fail(error, "%zu cells, where the header has %zu", cells.count, reader->width);
    }
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        values[field] = pim_cell_at(&cells, reader->fields.columns[field]);
    }
    return add_prompt(reader, values, error);
}

/* With --columns by number, a table needs no header. */
static bool is_first_row(const reader_t *reader, const pim_cells_t *cells)
{
    uint64_t tokens;
    return reader->wanted.count != 0 && !reader->wanted.by_name &&
           pim_cell_whole(pim_cell_at(cells, reader->wanted.numbers[PIM_INPUT_TOKENS] - 1),
                          &tokens) &&
           pim_cell_whole(pim_cell_at(cells, reader->wanted.numbers[PIM_OUTPUT_TOKENS] - 1),
                          &tokens);
}

static bool is_header(const reader_t *reader, const pim_cells_t *cells)
{
    size_t columns[PIM_FIELDS];
    return reader->wanted.by_name ? pim_find_wanted(cells, &reader->wanted, columns)
                                  : pim_count_fields(cells) >= 2;
}

/* A line before the header is a title, unless it names two of the fields or is a row. */
static bool read_opening(reader_t *reader, const char *line, pim_error_t *error)
{
    if (strstr(line, "\":") != NULL) {
        return read_json(reader, line, error);
    }
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_cells_t cells;
        pim_split_cells(line, *separator, &cells);
        bool has_header = is_header(reader, &cells);
        if (has_header || is_first_row(reader, &cells)) {
            reader->form = TABLE;
            reader->separator = *separator;
            bool ok = find_fields(reader, has_header ? &cells : &(pim_cells_t){0}, error);
            reader->width = cells.count;
            return ok && (has_header || read_row(reader, line, error));
        }
    }
    bool is_row = line[strspn(line, "0123456789+-.:" PIM_SEPARATORS)] == '\0' &&
                  strpbrk(line, PIM_SEPARATORS) != NULL;
    return (!is_row && reader->titles++ < PIM_MAX_TITLE_LINES) ||
           pim_fail(error, "no header so far; expected " PIM_EXPECTED_FIELDS);
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    const char *start = pim_skip_padding(line);
    reader->lines++;
    if (*start == '\0' || pim_is_comment(reader->form == TABLE ? line : start)) {
        return true;
    }
    if (reader->most != 0 && reader->prompts->count == reader->most) {
        reader->left_out++;
        return true;
    }
    if (reader->form == TABLE) {
        return read_row(reader, line, error);
    }
    return reader->form == JSON_LINES || *start == '{' ? read_json(reader, line, error)
                                                       : read_opening(reader, line, error);
}

/* A total order, so that neither qsort nor the order of the lines decides a tie. */
static int earliest_first(const void *a, const void *b)
{
    const pim_prompt_t *first = a;
    const pim_prompt_t *second = b;
    int64_t order = first->arrival - second->arrival;
    order = order != 0 ? order : (int64_t)first->input_tokens - second->input_tokens;
    order = order != 0 ? order : (int64_t)first->output_tokens - second->output_tokens;
    return (order > 0) - (order < 0);
}

static void tell_how(const reader_t *reader, char how[PIM_HOW_BYTES])
{
    const pim_known_log_t *log = reader->fields.log;
    const pim_time_unit_t *unit =
        reader->given_unit != NULL ? reader->given_unit : reader->fields.unit;
    pim_tell_how(how, "Read as %s", reader->form == TABLE ? "a table" : "JSON lines");
    if (log != NULL) {
        pim_tell_how(how, " in %s's form", log->name);
    }
    pim_tell_how(how, ": input, output and arrival are %s, with times %s %s.",
                 *reader->names != '\0' ? reader->names : "the columns given",
                 reader->dated ? "as" : "in", reader->dated || unit == NULL ? "dates" : unit->name);
    if (reader->without_output != 0) {
        pim_tell_how(how, " Requests with no output%s take no step: %u.",
                     reader->prompts->marks_failures ? " are counted as failed, and" : "",
                     reader->without_output);
    }
    if (reader->left_out != 0) {
        pim_tell_how(how, " --first leaves out %" PRIu64 " more.", reader->left_out);
    }
}

static bool start(reader_t *reader, const pim_reading_t *reading, pim_error_t *error)
{
    if (!pim_parse_wanted(reading->columns, PIM_FIELDS, &reader->wanted)) {
        return pim_fail(error,
                        "--columns takes the input tokens, the output tokens and the arrival "
                        "time, each as its name or as its number from 1, not '%s'",
                        reading->columns);
    }
    reader->given_unit = reading->time_unit != NULL ? pim_time_unit(reading->time_unit) : NULL;
    return reading->time_unit == NULL || reader->given_unit != NULL ||
           pim_fail(error, "--time-unit takes s, ms, us or ns, not '%s'", reading->time_unit);
}

bool pim_prompts_read_as(const char *path, const pim_reading_t *reading, pim_prompts_t *prompts,
                         char how[PIM_HOW_BYTES], pim_error_t *error)
{
    *prompts = (pim_prompts_t){0};
    reader_t reader = {.prompts = prompts, .most = reading->first};
    if (!start(&reader, reading, error) || !pim_read_lines(path, read_line, &reader, error)) {
        return false;
    }
    if (prompts->count == 0) {
        return pim_fail(error, "%s:%zu: no requests; expected " PIM_EXPECTED_FIELDS, path,
                        reader.lines);
    }
    prompts->marks_failures = reader.fields.log != NULL && reader.fields.log->marks_failures;
    tell_how(&reader, how);
    qsort(prompts->items, prompts->count, sizeof *prompts->items, earliest_first);
    for (uint32_t index = prompts->count; index-- != 0;) {
        prompts->items[index].arrival -= prompts->items[0].arrival;
    }
    return true;
}
