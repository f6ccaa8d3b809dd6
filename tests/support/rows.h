/* Reads the rows that the tool prints with --json. */
#ifndef PIM_TESTS_ROWS_H
#define PIM_TESTS_ROWS_H

#include "shell.h"

#include <cjson/cJSON.h>

static inline double number(const cJSON *row, const char *key)
{
    assert_true(cJSON_IsNumber(cJSON_GetObjectItem(row, key)));
    return cJSON_GetObjectItem(row, key)->valuedouble;
}

/* Runs the tool with --json, and gives its `count` rows. */
static inline cJSON *rows_of(const char *arguments, int count)
{
    tool(0, "%s --json", arguments);
    cJSON *result = cJSON_Parse(out);
    cJSON *rows = cJSON_DetachItemFromObject(result, "rows");
    cJSON_Delete(result);
    assert_int_equal(cJSON_GetArraySize(rows), count);
    return rows;
}

#endif
