#include "requests.h"

#include "lines.h"
#include "requests/reader.h"

#include <inttypes.h>
#include <stdlib.h>

static bool read_content(pim_log_reader_t *reader, const char *line, pim_error_t *error)
{
    const char *start = pim_skip_padding(line);
    if (reader->in_long_line || reader->json.depth != 0) {
        return pim_log_read_json(reader, line, error);
    }
    if (*start == '\0' || pim_is_comment(reader->form == PIM_LOG_TABLE ? line : start)) {
        return true;
    }
    if (reader->form != PIM_LOG_JSON_TEXT && pim_log_has_enough(reader)) {
        reader->left_out++;
        return true;
    }
    if (pim_log_is_json(reader, line)) {
        return pim_log_read_json(reader, line, error);
    }
    return reader->form == PIM_LOG_TABLE ? pim_log_read_row(reader, line, error)
                                         : pim_log_read_opening(reader, line, error);
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    pim_log_reader_t *reader = context;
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

static void tell_how(const pim_log_reader_t *reader, char how[PIM_HOW_BYTES])
{
    static const char *const titles[] = {[PIM_LOG_TABLE] = "a table",
                                         [PIM_LOG_JSON_LINES] = "JSON lines",
                                         [PIM_LOG_JSON_TEXT] = "JSON"};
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

static bool start(pim_log_reader_t *reader, const pim_reading_t *reading, pim_error_t *error)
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
static bool finish(pim_log_reader_t *reader, const char *path, pim_error_t *error)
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
    pim_log_reader_t reader = {.prompts = prompts,
                               .most = reading->first,
                               .line = 1,
                               .json = {.read = pim_log_read_object, .context = &reader}};
    bool ok = start(&reader, reading, error) &&
              pim_read_long_lines(path, read_line, pim_log_read_long_part, &reader, error) &&
              finish(&reader, path, error);
    if (ok) {
        tell_how(&reader, how);
    }
    pim_dates_free(&reader.dates);
    free(reader.json.text);
    return ok;
}
