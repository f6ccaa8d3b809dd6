#include "requests.h"

#include "dates.h"
#include "json.h"
#include "lines.h"
#include "request_names.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER_BYTES 32u
#define NAMES_BYTES 128u

/* In JSON_LINES each object must end on the line where it starts, so that the error for one that
 * was cut short names that line. JSON_TEXT is any other layout. */
typedef enum { UNKNOWN, TABLE, JSON_LINES, JSON_TEXT } form_t;

typedef struct {
    pim_prompts_t *prompts;
    uint32_t room;
    uint32_t most; /* --first */
    pim_wanted_t wanted;
    const pim_time_unit_t *given_unit;
    size_t line; /* the number of the one that is being read */
    size_t titles;
    form_t form;
    char separator; /* of a table */
    size_t width;   /* of its header, in cells */
    pim_json_t json;
    bool in_long_line; /* of JSON, whose first parts have been read */
    pim_fields_t fields;
    char names[NAMES_BYTES]; /* of those fields, in the first request */
    bool dated;              /* the arrivals are in `dates`, and not yet in the prompts */
    pim_dates_t dates;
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

/* The unit of an arrival time that is a number. NULL if neither the user nor the file gives one. */
static const pim_time_unit_t *unit_of(const reader_t *reader, pim_cell_t time)
{
    const pim_known_log_t *log = reader->fields.log;
    if (reader->given_unit != NULL) {
        return reader->given_unit;
    }
    uint64_t whole;
    bool unlike_log = log != NULL && log->exact && !pim_cell_whole(time, &whole);
    return unlike_log ? NULL : reader->fields.unit;
}

static bool read_number(const reader_t *reader, pim_cell_t cell, int64_t *arrival,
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
static bool read_arrival(reader_t *reader, pim_cell_t cell, int64_t *arrival, pim_error_t *error)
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

/* Whether --first has been reached. */
static bool has_enough(const reader_t *reader)
{
    return reader->most != 0 && reader->prompts->count == reader->most;
}

static bool add_prompt(reader_t *reader, const pim_cell_t values[PIM_FIELDS], pim_error_t *error)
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

static pim_cell_t whole_text(const char *text)
{
    return (pim_cell_t){text, strlen(text)};
}

/* The text that a table would have in its cell for this member of an object. */
static pim_cell_t member_text(const cJSON *member, char number[NUMBER_BYTES])
{
    if (cJSON_IsNumber(member)) {
        (void)snprintf(number, NUMBER_BYTES, "%.17g", member->valuedouble);
        return whole_text(number);
    }
    return whole_text(cJSON_IsString(member) ? member->valuestring : "");
}

static void list_names(const cJSON *object, pim_cells_t *names)
{
    names->count = 0;
    for (const cJSON *member = object->child; member != NULL && names->count < PIM_MAX_CELLS;
         member = member->next) {
        names->at[names->count++] = whole_text(member->string);
    }
}

/* Whether the names are those of a request: the ones in --columns, or else two that we know. */
static bool names_fields(const reader_t *reader, const pim_cells_t *names)
{
    size_t columns[PIM_FIELDS];
    return reader->wanted.by_name ? pim_find_wanted(names, &reader->wanted, columns)
                                  : pim_count_fields(names) >= 2;
}

static bool is_request(const reader_t *reader, const cJSON *value)
{
    pim_cells_t names;
    if (!cJSON_IsObject(value)) {
        return false;
    }
    list_names(value, &names);
    return names_fields(reader, &names);
}

static bool read_request(reader_t *reader, const cJSON *object, pim_error_t *error)
{
    pim_cells_t names;
    char numbers[PIM_FIELDS][NUMBER_BYTES];
    pim_cell_t values[PIM_FIELDS];
    if (has_enough(reader)) {
        reader->left_out++;
        return true;
    }
    list_names(object, &names);
    if (!find_fields(reader, &names, error)) {
        return false;
    }
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        values[field] = member_text(cJSON_GetArrayItem(object, (int)reader->fields.columns[field]),
                                    numbers[field]);
    }
    return add_prompt(reader, values, error);
}

/* The array of requests in an object such as {"model": "x", "requests": [...]}. NULL unless the
 * object has exactly one, and is not a request itself. */
static const cJSON *wrapped_requests(const reader_t *reader, const cJSON *object)
{
    const cJSON *array = NULL;
    size_t arrays = 0;
    for (const cJSON *member = object->child; member != NULL; member = member->next) {
        if (cJSON_IsArray(member) && is_request(reader, member->child)) {
            array = member;
            arrays++;
        }
    }
    return arrays == 1 && !is_request(reader, object) ? array : NULL;
}

static bool read_object(const cJSON *object, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    const cJSON *array = wrapped_requests(reader, object);
    if (array == NULL) {
        return read_request(reader, object, error);
    }
    reader->form = JSON_TEXT;
    for (const cJSON *each = array->child; each != NULL; each = each->next) {
        if (!cJSON_IsObject(each)) {
            return pim_fail(error, "the array '%.40s' holds more than objects", array->string);
        }
        if (!read_request(reader, each, error)) {
            return false;
        }
    }
    return true;
}

static bool add_json(reader_t *reader, const char *text, pim_error_t *error)
{
    if (reader->form == UNKNOWN) {
        reader->form = pim_json_starts_array(text) ? JSON_TEXT : JSON_LINES;
    }
    bool ok = pim_json_add(&reader->json, text, error);
    if (!ok && reader->form == JSON_TEXT) { /* whose one line may hold all the requests */
        pim_add_error(error, " (at request %u)", reader->prompts->count + 1);
    }
    return ok;
}

/* Whether a line ends where a program would break an object over several. */
static bool leads_on(const char *line)
{
    size_t length = strlen(line);
    while (length != 0 && isspace((unsigned char)line[length - 1])) {
        length--;
    }
    return length != 0 && strchr("{[,", line[length - 1]) != NULL;
}

static bool read_json(reader_t *reader, const char *line, pim_error_t *error)
{
    reader->in_long_line = false;
    if (!add_json(reader, line, error) || !add_json(reader, "\n", error)) {
        return false;
    }
    if (reader->form == JSON_TEXT || pim_json_is_whole(&reader->json)) {
        return true;
    }
    if (reader->prompts->count == 0 && leads_on(line)) {
        reader->form = JSON_TEXT;
        return true;
    }
    return pim_fail(error, "expected one whole JSON object a line");
}

static bool is_json(const reader_t *reader, const char *line)
{
    if (reader->form == UNKNOWN) {
        return *pim_skip_padding(line) == '{' || pim_json_starts_array(line);
    }
    return reader->form != TABLE;
}

/* Only JSON may have a line of any length, since programs write a whole array on one. */
static bool read_long_part(const char *part, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    if (!is_json(reader, part)) {
        return pim_refuse_long_line(part, NULL, error);
    }
    reader->in_long_line = true;
    return add_json(reader, part, error);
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

/* Reads a line while the form is not yet known. It is a title, unless it is JSON, a header or a
 * row. */
static bool read_opening(reader_t *reader, const char *line, pim_error_t *error)
{
    if (strstr(line, "\":") != NULL) {
        return read_json(reader, line, error);
    }
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_cells_t cells;
        pim_split_cells(line, *separator, &cells);
        bool has_header = names_fields(reader, &cells);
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

static bool read_content(reader_t *reader, const char *line, pim_error_t *error)
{
    const char *start = pim_skip_padding(line);
    if (reader->in_long_line || reader->json.depth != 0) {
        return read_json(reader, line, error);
    }
    if (*start == '\0' || pim_is_comment(reader->form == TABLE ? line : start)) {
        return true;
    }
    if (reader->form != JSON_TEXT && has_enough(reader)) {
        reader->left_out++;
        return true;
    }
    if (is_json(reader, line)) {
        return read_json(reader, line, error);
    }
    return reader->form == TABLE ? read_row(reader, line, error)
                                 : read_opening(reader, line, error);
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    bool ok = read_content(reader, line, error);
    reader->line++;
    return ok;
}

/* Requests that arrive together are ordered by their tokens, so that the result depends neither on
 * the C library's qsort nor on the order of the lines. */
static int earliest_first(const void *a, const void *b)
{
    const pim_prompt_t *first = a;
    const pim_prompt_t *second = b;
    int64_t order = first->arrival - second->arrival;
    if (order == 0) {
        order = (int64_t)first->input_tokens - second->input_tokens;
    }
    if (order == 0) {
        order = (int64_t)first->output_tokens - second->output_tokens;
    }
    return (order > 0) - (order < 0);
}

static void tell_how(const reader_t *reader, char how[PIM_HOW_BYTES])
{
    static const char *const titles[] = {
        [TABLE] = "a table", [JSON_LINES] = "JSON lines", [JSON_TEXT] = "JSON"};
    const pim_known_log_t *log = reader->fields.log;
    const pim_time_unit_t *unit =
        reader->given_unit != NULL ? reader->given_unit : reader->fields.unit;
    pim_tell_how(how, "Read as %s", titles[reader->form]);
    if (log != NULL) {
        pim_tell_how(how, " in %s's form", log->name);
    }
    pim_tell_how(how, ": input, output and arrival are %s, with times %s %s.",
                 *reader->names != '\0' ? reader->names : "the columns given",
                 reader->dated ? "as" : "in", reader->dated || unit == NULL ? "dates" : unit->name);
    pim_dates_tell_how(&reader->dates, how);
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
    if (reading->time_unit != NULL && reader->given_unit == NULL) {
        return pim_fail(error, "--time-unit takes s, ms, us, ns or days, not '%s'",
                        reading->time_unit);
    }
    return pim_dates_start(&reader->dates, reading->format, error);
}

/* After the last line: checks that nothing is missing, and puts the requests in order from time 0.
 */
static bool finish(reader_t *reader, const char *path, pim_error_t *error)
{
    pim_prompts_t *prompts = reader->prompts;
    size_t last_line = reader->line - 1;
    if (!pim_json_is_whole(&reader->json)) {
        return pim_fail(error, "%s:%zu: the JSON is cut short: a bracket is not closed", path,
                        last_line);
    }
    if (prompts->count == 0) {
        return pim_fail(error, "%s:%zu: no requests; expected " PIM_EXPECTED_FIELDS, path,
                        last_line);
    }
    if (!pim_dates_settle(&reader->dates, path, error)) {
        return false;
    }
    for (uint32_t index = 0; index < reader->dates.count; index++) {
        prompts->items[index].arrival = reader->dates.readings[index][reader->dates.order];
    }
    prompts->marks_failures = reader->fields.log != NULL && reader->fields.log->marks_failures;
    qsort(prompts->items, prompts->count, sizeof *prompts->items, earliest_first);
    int64_t first = prompts->items[0].arrival;
    for (uint32_t index = 0; index < prompts->count; index++) {
        prompts->items[index].arrival -= first;
    }
    return true;
}

bool pim_prompts_read_as(const char *path, const pim_reading_t *reading, pim_prompts_t *prompts,
                         char how[PIM_HOW_BYTES], pim_error_t *error)
{
    *prompts = (pim_prompts_t){0};
    reader_t reader = {.prompts = prompts,
                       .most = reading->first,
                       .line = 1,
                       .json = {.read = read_object, .context = &reader}};
    bool ok = start(&reader, reading, error) &&
              pim_read_long_lines(path, read_line, read_long_part, &reader, error) &&
              finish(&reader, path, error);
    if (ok) {
        tell_how(&reader, how);
    }
    pim_dates_free(&reader.dates);
    free(reader.json.text);
    return ok;
}
