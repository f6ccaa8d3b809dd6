/* Rows as text. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define WIDEST_TABLE 130
#define GAP "  "

const char *pim_cell_text(const cJSON *cell, char buffer[PIM_CELL_BYTES])
{
    if (cJSON_IsString(cell)) {
        return cell->valuestring;
    }
    if (cJSON_IsNull(cell)) {
        return "-";
    }
    double value = cell->valuedouble;
    bool whole = value >= 100 || value == round(value);
    (void)snprintf(buffer, PIM_CELL_BYTES, "%.*f", whole ? 0 : 2, value);
    return buffer;
}

static int column_width(const cJSON *rows, const char *key)
{
    char buffer[PIM_CELL_BYTES];
    size_t width = strlen(key);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        size_t length = strlen(pim_cell_text(cJSON_GetObjectItem(row, key), buffer));
        width = length > width ? length : width;
    }
    return (int)width;
}

bool pim_is_column(const cJSON *cell)
{
    return cell != NULL && !cJSON_IsArray(cell);
}

/* Prints the columns of text, and those from `first` to before `end`. */
static void print_line(const cJSON *rows, const cJSON *row, bool heading, int first, int end)
{
    char buffer[PIM_CELL_BYTES];
    int index = 0;
    for (const cJSON *cell = row->child; pim_is_column(cell); cell = cell->next, index++) {
        if (cJSON_IsString(cell) || (index >= first && index < end)) {
            int width = column_width(rows, cell->string);
            printf("%s%*s", index != 0 ? GAP : "", cJSON_IsString(cell) ? -width : width,
                   heading ? cell->string : pim_cell_text(cell, buffer));
        }
    }
    putchar('\n');
}

/* Where the part that starts at column `first` ends. */
static int part_end(const cJSON *rows, int first)
{
    int width = 0;
    int index = 0;
    for (const cJSON *cell = rows->child->child; pim_is_column(cell); cell = cell->next, index++) {
        if (cJSON_IsString(cell) || index >= first) {
            width += column_width(rows, cell->string) + (int)strlen(GAP);
        }
        if (index > first && width > WIDEST_TABLE) {
            break;
        }
    }
    return index;
}

void pim_print_rows(const cJSON *rows)
{
    for (int first = 0, end; pim_is_column(cJSON_GetArrayItem(rows->child, first)); first = end) {
        end = part_end(rows, first);
        if (first != 0) {
            putchar('\n');
        }
        print_line(rows, rows->child, true, first, end);
        for (const cJSON *row = rows->child; row != NULL; row = row->next) {
            print_line(rows, row, false, first, end);
        }
    }
}
