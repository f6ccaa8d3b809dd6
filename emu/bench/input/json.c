#include "json.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t\n"

bool pim_json_starts_array(const char *line)
{
    line += strspn(line, SPACES);
    if (*line != '[') {
        return false;
    }
    line += 1 + strspn(line + 1, SPACES);
    return *line == '\0' || *line == '{' || *line == ']';
}

static void append(pim_json_t *json, char character)
{
    if (json->length == json->room) {
        json->room = 2 * json->room + 1;
        json->text = pim_regrow(json->text, json->room, 1);
    }
    json->text[json->length++] = character;
}

/* C's printf writes nan and inf. */
static bool is_not_finite(const char *word, size_t length)
{
    static const char *const names[] = {"nan", "inf", "infinity"};
    if (*word == '-' || *word == '+') {
        word++;
        length--;
    }
    for (size_t index = 0; index < sizeof names / sizeof names[0]; index++) {
        if (length == strlen(names[index]) && strncasecmp(word, names[index], length) == 0) {
            return true;
        }
    }
    return false;
}

/* Puts quotes around the word that has just ended, if it is NaN or the like. */
static void end_word(pim_json_t *json)
{
    size_t length = json->word_length;
    size_t start = json->length - length;
    json->word_length = 0;
    if (length != 0 && is_not_finite(json->text + start, length)) {
        append(json, '"');
        memmove(json->text + start + 1, json->text + start, length);
        json->text[start] = '"';
        append(json, '"');
    }
}

/* Follows strings and brackets, to find where the object ends. cJSON checks the rest. */
static void add_to_object(pim_json_t *json, char character)
{
    if (json->in_string) {
        json->in_string = json->escaped || character != '"';
        json->escaped = !json->escaped && character == '\\';
    } else if (isalnum((unsigned char)character) || character == '-' || character == '+') {
        json->word_length++;
    } else {
        end_word(json);
        json->in_string = character == '"';
        if (character == '{' || character == '[') {
            json->depth++;
        } else if (character == '}' || character == ']') {
            json->depth--;
        }
    }
    append(json, character);
}

static bool end_object(pim_json_t *json, pim_error_t *error)
{
    append(json, '\0');
    json->length = 0;
    cJSON *object = cJSON_ParseWithOpts(json->text, NULL, true);
    if (object == NULL) {
        return pim_fail(error, "expected one whole JSON object, but the one that ends here is "
                               "not valid JSON");
    }
    bool ok = json->read(object, json->context, error);
    cJSON_Delete(object);
    return ok;
}

static bool pass_between_objects(pim_json_t *json, const char *rest, pim_error_t *error)
{
    if (*rest == (json->in_array ? ']' : '[')) {
        json->in_array = !json->in_array;
        return true;
    }
    return strchr(SPACES ",", *rest) != NULL ||
           pim_fail(error,
                    "expected one whole JSON object a line, or an array of them, not '%.40s'",
                    rest);
}

bool pim_json_add(pim_json_t *json, const char *part, pim_error_t *error)
{
    bool ok = true;
    for (; ok && *part != '\0'; part++) {
        if (json->depth == 0 && *part != '{') {
            ok = pass_between_objects(json, part, error);
        } else {
            add_to_object(json, *part);
            ok = json->depth != 0 || end_object(json, error);
        }
    }
    return ok;
}

bool pim_json_is_whole(const pim_json_t *json)
{
    return json->depth == 0 && !json->in_array;
}
