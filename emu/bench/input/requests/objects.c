/* Requests as JSON objects. */
#include "bench/input/lines.h"
#include "reader.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define NUMBER_BYTES 32u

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

static bool is_request(const pim_log_reader_t *reader, const cJSON *value)
{
    pim_cells_t names;
    if (!cJSON_IsObject(value)) {
        return false;
    }
    list_names(value, &names);
    return pim_log_names_fields(reader, &names);
}

static bool read_request(pim_log_reader_t *reader, const cJSON *object, pim_error_t *error)
{
    pim_cells_t names;
    char numbers[PIM_FIELDS][NUMBER_BYTES];
    pim_cell_t values[PIM_FIELDS];
    if (pim_log_has_enough(reader)) {
        reader->left_out++;
        return true;
    }
    list_names(object, &names);
    if (!pim_log_find_fields(reader, &names, error)) {
        return false;
    }
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        values[field] = member_text(cJSON_GetArrayItem(object, (int)reader->fields.columns[field]),
                                    numbers[field]);
    }
    return pim_log_add(reader, values, error);
}

/* The array of requests in an object such as {"model": "x", "requests": [...]}. NULL unless the
 * object has exactly one, and is not a request itself. */
static const cJSON *wrapped_requests(const pim_log_reader_t *reader, const cJSON *object)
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

bool pim_log_read_object(const cJSON *object, void *context, pim_error_t *error)
{
    pim_log_reader_t *reader = context;
    const cJSON *array = wrapped_requests(reader, object);
    if (array == NULL) {
        return read_request(reader, object, error);
    }
    reader->form = PIM_LOG_JSON_TEXT;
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

static bool add_json(pim_log_reader_t *reader, const char *text, pim_error_t *error)
{
    if (reader->form == PIM_LOG_UNKNOWN) {
        reader->form = pim_json_starts_array(text) ? PIM_LOG_JSON_TEXT : PIM_LOG_JSON_LINES;
    }
    bool ok = pim_json_add(&reader->json, text, error);
    if (!ok && reader->form == PIM_LOG_JSON_TEXT) { /* whose one line may hold all the requests */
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

bool pim_log_read_json(pim_log_reader_t *reader, const char *line, pim_error_t *error)
{
    reader->in_long_line = false;
    if (!add_json(reader, line, error) || !add_json(reader, "\n", error)) {
        return false;
    }
    if (reader->form == PIM_LOG_JSON_TEXT || pim_json_is_whole(&reader->json)) {
        return true;
    }
    if (reader->prompts->count == 0 && leads_on(line)) {
        reader->form = PIM_LOG_JSON_TEXT;
        return true;
    }
    return pim_fail(error, "expected one whole JSON object a line");
}

bool pim_log_is_json(const pim_log_reader_t *reader, const char *line)
{
    if (reader->form == PIM_LOG_UNKNOWN) {
        bool has_member =
            strstr(line, "\":") != NULL; /* such a line is no title, even if damaged */
        return has_member || *pim_skip_padding(line) == '{' || pim_json_starts_array(line);
    }
    return reader->form != PIM_LOG_TABLE;
}

bool pim_log_read_long_part(const char *part, void *context, pim_error_t *error)
{
    pim_log_reader_t *reader = context;
    if (!pim_log_is_json(reader, part)) {
        return pim_refuse_long_line(part, NULL, error);
    }
    reader->in_long_line = true;
    return add_json(reader, part, error);
}
