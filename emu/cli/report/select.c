#include "select.h"

#include <math.h>
#include <string.h>

const char *pim_field_text(const cJSON *row, const char *key, char buffer[PIM_CELL_BYTES])
{
    const cJSON *cell = cJSON_GetObjectItem(row, key);
    return cell != NULL ? pim_cell_text(cell, buffer) : "";
}

bool pim_row_matches(const cJSON *row, const char *filter)
{
    pim_words_t terms = {0};
    bool matches = true;
    pim_words_split(&terms, "", filter);
    for (size_t index = 0; index < terms.count; index++) {
        char buffer[PIM_CELL_BYTES];
        char *key = terms.items[index];
        char *sign = key + strcspn(key, "=!");
        bool equal = *sign == '=';
        *sign = '\0';
        matches &= (strcmp(pim_field_text(row, key, buffer), sign + 1) == 0) == equal;
    }
    pim_words_free(&terms);
    return matches;
}

double pim_select(const cJSON *result, const char *filter, const char *key)
{
    static const char *const tables[] = {"rows", "summary"};
    for (size_t table = 0; table < sizeof tables / sizeof tables[0]; table++) {
        const cJSON *row = cJSON_GetArrayItem(cJSON_GetObjectItem(result, tables[table]), 0);
        for (; row != NULL; row = row->next) {
            const cJSON *cell = cJSON_GetObjectItem(row, key);
            if (cJSON_IsNumber(cell) && pim_row_matches(row, filter)) {
                return cell->valuedouble;
            }
        }
    }
    return NAN;
}
