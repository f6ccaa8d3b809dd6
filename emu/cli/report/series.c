#include "series.h"

#include "files.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PLAIN_PUNCTUATION " ,./()+-"

/* Makes a label from its pattern. Characters that could end a string in gnuplot's script become
 * spaces. */
static char *fill_in(const char *pattern, const cJSON *row, const char *value_name)
{
    pim_draft_t draft;
    pim_draft_open(&draft);
    for (; *pattern != '\0'; pattern++) {
        if (*pattern != '{') {
            (void)fputc(*pattern, draft.out);
            continue;
        }
        char buffer[PIM_CELL_BYTES];
        size_t length = strcspn(++pattern, "}");
        char *key = pim_format("%.*s", (int)length, pattern);
        (void)fputs(length != 0 ? pim_field_text(row, key, buffer) : value_name, draft.out);
        free(key);
        pattern += length;
    }
    char *label = pim_draft_close(&draft);
    for (char *each = label; *each != '\0'; each++) {
        if (!isalnum((unsigned char)*each) && strchr(PLAIN_PUNCTUATION, *each) == NULL) {
            *each = ' ';
        }
    }
    return label;
}

/* The index of a name in the list, to which it is added if it is new. The list owns the name from
 * now on. */
static size_t number_of(pim_words_t *names, char *name)
{
    for (size_t index = 0; index < names->count; index++) {
        if (strcmp(names->items[index], name) == 0) {
            free(name);
            return index;
        }
    }
    pim_words_take(names, name);
    return names->count - 1;
}

typedef struct {
    const pim_chart_t *chart;
    const cJSON *row;
    const char *value_name;
} source_t;

static void add_point(pim_series_t *data, const source_t *source, double x, double y)
{
    const pim_chart_t *chart = source->chart;
    if (!isfinite(x) || (x <= 0 && (chart->scales & PIM_LOG_X) != 0) || !isfinite(y) ||
        (y <= 0 && (chart->scales & PIM_LOG_Y) != 0)) {
        return;
    }
    if (chart->kind == PIM_GROUPS || chart->kind == PIM_STACKS) {
        x = (double)number_of(&data->categories,
                              fill_in(chart->x, source->row, source->value_name));
    }
    size_t series =
        number_of(&data->series, fill_in(chart->series, source->row, source->value_name));
    if (series == data->designs.count) {
        pim_words_take(&data->designs, fill_in("{design}", source->row, ""));
    }
    data->points = pim_regrow(data->points, data->count + 1, sizeof *data->points);
    data->points[data->count++] = (pim_point_t){series, x, y};
}

static void add_value(pim_series_t *data, const source_t *source, const cJSON *value)
{
    const pim_chart_t *chart = source->chart;
    if (chart->kind != PIM_SCATTER) {
        const cJSON *x = cJSON_GetObjectItem(source->row, chart->x);
        add_point(data, source, chart->kind == PIM_LINES ? cJSON_GetNumberValue(x) : 0,
                  cJSON_GetNumberValue(value));
        return;
    }
    size_t index = 0;
    for (const cJSON *item = cJSON_GetArrayItem(value, 0); item != NULL;
         item = item->next, index++) {
        if (cJSON_IsArray(item)) {
            add_point(data, source, cJSON_GetNumberValue(item->child),
                      cJSON_GetNumberValue(cJSON_GetArrayItem(item, 1)));
        } else {
            add_point(data, source, (double)index, cJSON_GetNumberValue(item));
        }
    }
}

pim_series_t pim_series_gather(const pim_chart_t *chart, const cJSON *rows)
{
    pim_series_t data = {0};
    pim_words_t keys = {0};
    pim_words_split(&keys, "", chart->values);
    for (size_t index = 0; index < keys.count; index++) {
        char *name = keys.items[index] + strcspn(keys.items[index], ":");
        if (*name != '\0') {
            *name++ = '\0';
        }
        for (const cJSON *row = rows->child; row != NULL; row = row->next) {
            if (pim_row_matches(row, chart->filter)) {
                add_value(&data, &(source_t){chart, row, name},
                          cJSON_GetObjectItem(row, keys.items[index]));
            }
        }
    }
    pim_words_free(&keys);
    return data;
}

void pim_series_free(pim_series_t *data)
{
    pim_words_free(&data->series);
    pim_words_free(&data->designs);
    pim_words_free(&data->categories);
    free(data->points);
}
