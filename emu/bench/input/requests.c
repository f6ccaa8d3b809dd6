#include "requests.h"

#include "instant.h"
#include "lines.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER_BYTES 32u
#define EXPECTED                                                                                   \
    "input_toks, output_toks and arrival_time (seconds) or arrival_time_ns, or ContextTokens, "    \
    "GeneratedTokens and TIMESTAMP"

enum { INPUT, OUTPUT, ARRIVAL, FIELDS };

static const struct {
    const char *what;
    const char *names;
} fields[FIELDS] = {
    {"input tokens", "inputtoks inputtokens contexttokens prompttokens inputlength"},
    {"output tokens", "outputtoks outputtokens generatedtokens completiontokens outputlength"},
    {"arrival time",
     "arrivaltime arrivaltimes arrivaltimems arrivaltimeus arrivaltimens timestamp"},
};

/* In microseconds. A number under "timestamp" could be in any unit. */
static const struct {
    const char *names;
    double unit;
} units[] = {
    {"arrivaltime arrivaltimes", 1e6},
    {"arrivaltimems", 1e3},
    {"arrivaltimeus", 1},
    {"arrivaltimens", 1e-3},
};

typedef struct {
    size_t columns[FIELDS];
    size_t width;
    double unit; /* 0: dates only */
    char separator;
} layout_t;

typedef struct {
    pim_prompts_t *prompts;
    uint32_t room;
    size_t lines;
    size_t titles;
    enum { UNKNOWN, TABLE, JSON_LINES } form;
    layout_t layout;
    bool dated;
} reader_t;

static bool find_columns(const pim_cells_t *names, layout_t *layout, pim_error_t *error)
{
    for (size_t field = 0; field < FIELDS; field++) {
        size_t found = pim_find_column(names, fields[field].names, &layout->columns[field]);
        if (found != 1) {
            return pim_fail(error, "%s field gives the %s; expected " EXPECTED,
                            found == 0 ? "no" : "more than one", fields[field].what);
        }
    }
    layout->width = names->count;
    layout->unit = 0;
    for (size_t index = 0; index < sizeof units / sizeof units[0]; index++) {
        if (pim_cell_named(names->at[layout->columns[ARRIVAL]], units[index].names)) {
            layout->unit = units[index].unit;
        }
    }
    return true;
}

static bool read_arrival(reader_t *reader, pim_cell_t cell, int64_t *arrival, pim_error_t *error)
{
    const layout_t *layout = &reader->layout;
    bool dated = pim_parse_date(cell, arrival);
    if (!dated && layout->unit == 0) {
        return pim_fail(error,
                        "a timestamp is a date and time such as 2023-11-16 18:15:46.68, not "
                        "'%.*s'; for seconds, name the field arrival_time",
                        PIM_CELL_TEXT(cell));
    }
    if (!dated && !pim_parse_duration(cell, layout->separator == ';' && layout->unit > 1,
                                      layout->unit, arrival)) {
        return pim_fail(error, "an arrival time is a number from 0 up, not '%.*s'",
                        PIM_CELL_TEXT(cell));
    }
    if (reader->prompts->count == 0) {
        reader->dated = dated;
    }
    return dated == reader->dated || pim_fail(error, "the arrival times mix dates and numbers");
}

static bool add_prompt(reader_t *reader, const pim_cell_t values[FIELDS], pim_error_t *error)
{
    pim_prompts_t *prompts = reader->prompts;
    uint64_t tokens[2];
    int64_t arrival;
    for (size_t field = INPUT; field <= OUTPUT; field++) {
        if (!pim_cell_whole(values[field], &tokens[field]) || tokens[field] > PIM_MAX_TOKENS) {
            return pim_fail(error, "the %s are a whole number from 0 to %u, not '%.*s'",
                            fields[field].what, PIM_MAX_TOKENS, PIM_CELL_TEXT(values[field]));
        }
    }
    if (!read_arrival(reader, values[ARRIVAL], &arrival, error)) {
        return false;
    }
    if (prompts->count == PIM_MAX_PROMPTS) {
        return pim_fail(error, "a file may have at most %u requests", PIM_MAX_PROMPTS);
    }
    if (prompts->count == reader->room) {
        reader->room = 2 * reader->room + 1;
        prompts->items = pim_regrow(prompts->items, reader->room, sizeof *prompts->items);
    }
    prompts->items[prompts->count++] =
        (pim_prompt_t){arrival, (uint32_t)tokens[INPUT], (uint32_t)tokens[OUTPUT]};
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
    char numbers[FIELDS][NUMBER_BYTES];
    pim_cell_t values[FIELDS];
    for (const cJSON *member = object->child; member != NULL && names.count < PIM_MAX_CELLS;
         member = member->next) {
        names.at[names.count++] = whole_text(member->string);
    }
    if (!find_columns(&names, &reader->layout, error)) {
        return false;
    }
    for (size_t field = 0; field < FIELDS; field++) {
        values[field] = member_text(cJSON_GetArrayItem(object, (int)reader->layout.columns[field]),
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
    const layout_t *layout = &reader->layout;
    pim_cells_t cells;
    pim_cell_t values[FIELDS];
    pim_split_cells(line, layout->separator, &cells);
    if (cells.open_quote) {
        return pim_fail(error, "a quote is not closed");
    }
    while (cells.count > layout->width && cells.at[cells.count - 1].length == 0) {
        cells.count--;
    }
    if (cells.count > layout->width) {
        return pim_fail(error, "%zu cells, where the header has %zu", cells.count, layout->width);
    }
    for (size_t field = 0; field < FIELDS; field++) {
        values[field] = pim_cell_at(&cells, layout->columns[field]);
    }
    return add_prompt(reader, values, error);
}

/* A line before the header is a title, unless it names two of the fields or is a row. */
static bool read_opening(reader_t *reader, const char *line, pim_error_t *error)
{
    if (strstr(line, "\":") != NULL) {
        return read_json(reader, line, error);
    }
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_cells_t cells;
        size_t named = 0;
        size_t column;
        pim_split_cells(line, *separator, &cells);
        for (size_t field = 0; field < FIELDS; field++) {
            named += pim_find_column(&cells, fields[field].names, &column) != 0;
        }
        if (named >= 2) {
            reader->form = TABLE;
            reader->layout.separator = *separator;
            return find_columns(&cells, &reader->layout, error);
        }
    }
    bool is_row = line[strspn(line, "0123456789+-.:" PIM_SEPARATORS)] == '\0' &&
                  strpbrk(line, PIM_SEPARATORS) != NULL;
    return (!is_row && reader->titles++ < PIM_MAX_TITLE_LINES) ||
           pim_fail(error, "no header so far; expected " EXPECTED);
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    const char *start = pim_skip_padding(line);
    reader->lines++;
    if (*start == '\0' || pim_is_comment(reader->form == TABLE ? line : start)) {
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

bool pim_prompts_read(const char *path, pim_prompts_t *prompts, pim_error_t *error)
{
    *prompts = (pim_prompts_t){0};
    reader_t reader = {.prompts = prompts};
    if (!pim_read_lines(path, read_line, &reader, error)) {
        return false;
    }
    if (prompts->count == 0) {
        return pim_fail(error, "%s:%zu: no requests; expected " EXPECTED, path, reader.lines);
    }
    qsort(prompts->items, prompts->count, sizeof *prompts->items, earliest_first);
    for (uint32_t index = prompts->count; index-- != 0;) {
        prompts->items[index].arrival -= prompts->items[0].arrival;
    }
    return true;
}
