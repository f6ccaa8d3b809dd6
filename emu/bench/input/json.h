/* The objects of a JSON file, one at a time, so that a long file is never in memory as a whole.
 * They follow each other, or are the elements of an array.
 *
 * Python writes NaN and Infinity as bare words, which JSON does not allow. They become strings. */
#ifndef PIM_INPUT_JSON_H
#define PIM_INPUT_JSON_H

#include "platform/error.h"

#include <cjson/cJSON.h>

typedef bool (*pim_object_reader_t)(const cJSON *object, void *context, pim_error_t *error);

/* Set the first two fields, and leave the others zero. The caller frees `text`. */
typedef struct {
    pim_object_reader_t read;
    void *context;
    bool in_array; /* the file's own, around the objects */
    size_t depth;  /* brackets that are open in the current object; 0 between objects */
    bool in_string;
    bool escaped; /* the last character was a backslash in a string */
    char *text;   /* of the current object so far */
    size_t length;
    size_t room;
    size_t word_length; /* the last characters of `text` that are a number or a bare word */
} pim_json_t;

/* Whether a line can be the first of an array of objects. */
bool pim_json_starts_array(const char *line);

/* Takes the next part of the file, cut anywhere, and calls `read` for each object that ends in it.
 */
bool pim_json_add(pim_json_t *json, const char *part, pim_error_t *error);

/* Whether every object and array that has begun has also ended. */
bool pim_json_is_whole(const pim_json_t *json);

#endif
