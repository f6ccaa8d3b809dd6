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
        for (char *gap = strchr(sign + 1, '_'); gap != NULL; gap = strchr(gap, '_')) {
            *gap = ' ';
        }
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

static bool same_case(const cJSON *row, const cJSON *other)
{
    static const char *const keys[] = {"tasklets", "size", "pattern"};
    bool same = true;
    for (size_t index = 0; same && index < sizeof keys / sizeof keys[0]; index++) {
        char buffers[2][PIM_CELL_BYTES];
        same = strcmp(pim_field_text(row, keys[index], buffers[0]),
                      pim_field_text(other, keys[index], buffers[1])) == 0;
    }
    return same;
}

void pim_ratios_join(pim_ratios_t *ratios, pim_ratios_t more)
{
    if (more.count == 0) {
        return;
    }
    ratios->least = ratios->count != 0 ? fmin(ratios->least, more.least) : more.least;
    ratios->most = fmax(ratios->most, more.most);
    ratios->logarithms += more.logarithms;
    ratios->count += more.count;
}

double pim_geometric_mean(pim_ratios_t ratios)
{
    return exp(ratios.logarithms / (double)ratios.count);
}

pim_ratios_t pim_select_ratios(const cJSON *result, const char *key, const char *over,
                               const char *under)
{
    const cJSON *first = cJSON_GetArrayItem(cJSON_GetObjectItem(result, "rows"), 0);
    pim_ratios_t ratios = {0};
    for (const cJSON *upper = first; upper != NULL; upper = upper->next) {
        const cJSON *lower = pim_row_matches(upper, over) ? first : NULL;
        while (lower != NULL && !(same_case(upper, lower) && pim_row_matches(lower, under))) {
            lower = lower->next;
        }
        if (lower != NULL) {
            double ratio = cJSON_GetNumberValue(cJSON_GetObjectItem(upper, key)) /
                           cJSON_GetNumberValue(cJSON_GetObjectItem(lower, key));
            pim_ratios_join(&ratios, (pim_ratios_t){1, log(ratio), ratio, ratio});
        }
    }
    return isfinite(ratios.logarithms) ? ratios : (pim_ratios_t){0};
}
