#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CELL_BYTES 64u

cJSON *pim_row(cJSON *rows, const char *design, uint32_t tasklets)
{
    cJSON *row = cJSON_CreateObject();
    cJSON_AddItemToArray(rows, row);
    cJSON_AddStringToObject(row, "design", design);
    pim_row_add(row, "tasklets", tasklets);
    return row;
}

void pim_row_add(cJSON *row, const char *key, double value)
{
    cJSON_AddItemToObject(row, key,
                          value == PIM_NO_VALUE ? cJSON_CreateNull()
                                                : cJSON_CreateNumber(round(value * 1000) / 1000));
}

static int ascending(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

void pim_row_add_latencies(cJSON *row, uint32_t *cycles, size_t count)
{
    size_t p99_rank = (count * 99 + 99) / 100;
    double sum = 0;
    for (size_t index = 0; index < count; index++) {
        sum += cycles[index];
    }
    qsort(cycles, count, sizeof *cycles, ascending);
    pim_row_add(row, "mean_cycles", sum / (double)count);
    pim_row_add(row, "p99_cycles", cycles[p99_rank - 1]);
    pim_row_add(row, "max_cycles", cycles[count - 1]);
}

static const char *cell_text(const cJSON *cell, char *buffer)
{
    if (cJSON_IsString(cell)) {
        return cell->valuestring;
    }
    if (cJSON_IsNull(cell)) {
        return "-";
    }
    double value = cell->valuedouble;
    bool whole = value >= 100 || value == round(value);
    (void)snprintf(buffer, CELL_BYTES, "%.*f", whole ? 0 : 2, value);
    return buffer;
}

static int column_width(const cJSON *rows, const char *key)
{
    char buffer[CELL_BYTES];
    size_t width = strlen(key);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        size_t length = strlen(cell_text(cJSON_GetObjectItem(row, key), buffer));
        width = length > width ? length : width;
    }
    return (int)width;
}

static void print_line(const cJSON *rows, const cJSON *row, bool heading)
{
    char buffer[CELL_BYTES];
    for (const cJSON *cell = row->child; cell != NULL && !cJSON_IsArray(cell); cell = cell->next) {
        int width = column_width(rows, cell->string);
        printf("%s%*s", cell != row->child ? "  " : "", cJSON_IsString(cell) ? -width : width,
               heading ? cell->string : cell_text(cell, buffer));
    }
    putchar('\n');
}

void pim_print_rows(const cJSON *rows)
{
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        if (row == rows->child) {
            print_line(rows, row, true);
        }
        print_line(rows, row, false);
    }
}
