/* Rows and notes as text for a terminal. */
#include "bench.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define TERMINAL_COLUMNS 100
#define GAP 2
#define INDENT 2

const char *pim_cell_text(const cJSON *cell, char buffer[PIM_CELL_BYTES])
{
    if (cJSON_IsString(cell)) {
        return cell->valuestring;
    }
    if (!cJSON_IsNumber(cell)) {
        return "-";
    }
    double value = cell->valuedouble;
    bool whole = fabs(value) >= 100 || value == round(value);
    (void)snprintf(buffer, PIM_CELL_BYTES, "%.*f", whole ? 0 : 2, value);
    return buffer;
}

bool pim_is_column(const cJSON *cell)
{
    return cell != NULL && !cJSON_IsArray(cell);
}

static int column_width(const cJSON *rows, const char *key)
{
    char buffer[PIM_CELL_BYTES];
    pim_heading_t heading = pim_heading(key);
    size_t width =
        strlen(heading.name) > strlen(heading.unit) ? strlen(heading.name) : strlen(heading.unit);
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        size_t length = strlen(pim_cell_text(cJSON_GetObjectItem(row, key), buffer));
        width = length > width ? length : width;
    }
    return (int)width;
}

/* Whether a column tells the rows apart, so that each part of a wide table needs it. */
static bool names_rows(const cJSON *rows, const cJSON *cell)
{
    if (cJSON_IsString(cell)) {
        return true;
    }
    bool varies = false;
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        varies |= !cJSON_Compare(cell, cJSON_GetObjectItem(row, cell->string), true);
    }
    return varies && (strcmp(cell->string, "tasklets") == 0 || strcmp(cell->string, "size") == 0);
}

/* One part of a table that may be too wide for the terminal: the columns from `first` to before
 * `end`, and any earlier ones that tell the rows apart. */
typedef struct {
    const cJSON *rows;
    int first;
    int end;
    int gap; /* between columns */
} part_t;

static bool has_column(const part_t *part, const cJSON *cell, int index)
{
    return index >= part->first || names_rows(part->rows, cell);
}

static part_t part_from(const cJSON *rows, int first, int gap)
{
    part_t part = {rows, first, 0, gap};
    int width = -gap;
    for (const cJSON *cell = rows->child->child; pim_is_column(cell);
         cell = cell->next, part.end++) {
        if (has_column(&part, cell, part.end)) {
            width += gap + column_width(rows, cell->string);
        }
        if (part.end > first && width > TERMINAL_COLUMNS) {
            break;
        }
    }
    return part;
}

typedef enum { NAMES, UNITS, VALUES } line_t;

/* Prints one line of a part, with no spaces at its end. A line without any text is left out. */
static void print_line(const part_t *part, line_t line, const cJSON *row)
{
    char buffer[PIM_CELL_BYTES];
    int spaces = 0;
    int index = 0;
    bool any = false;
    for (const cJSON *cell = part->rows->child->child; index < part->end;
         cell = cell->next, index++) {
        if (!has_column(part, cell, index)) {
            continue;
        }
        pim_heading_t heading = pim_heading(cell->string);
        const char *text = line == NAMES ? heading.name : heading.unit;
        if (line == VALUES) {
            text = pim_cell_text(cJSON_GetObjectItem(row, cell->string), buffer);
        }
        int padding = column_width(part->rows, cell->string) - (int)strlen(text);
        spaces += cJSON_IsString(cell) ? 0 : padding;
        if (*text != '\0') {
            printf("%*s%s", spaces, "", text);
            spaces = 0;
            any = true;
        }
        spaces += part->gap + (cJSON_IsString(cell) ? padding : 0);
    }
    if (any) {
        putchar('\n');
    }
}

static bool has_more(const cJSON *rows, int index)
{
    return pim_is_column(cJSON_GetArrayItem(rows->child, index));
}

void pim_print_rows(const cJSON *rows)
{
    for (int first = 0; has_more(rows, first);) {
        part_t part = part_from(rows, first, GAP);
        /* Narrower gaps are used if they save the table another part. */
        part_t tight = part_from(rows, first, 1);
        if (has_more(rows, part.end) && !has_more(rows, tight.end)) {
            part = tight;
        }
        if (first != 0) {
            putchar('\n');
        }
        print_line(&part, NAMES, NULL);
        print_line(&part, UNITS, NULL);
        for (const cJSON *row = rows->child; row != NULL; row = row->next) {
            print_line(&part, VALUES, row);
        }
        first = part.end;
    }
}

void pim_print_paragraph(const char *text)
{
    for (int indent = 0; *text != '\0'; indent = INDENT) {
        size_t length = strlen(text);
        if (length > (size_t)(TERMINAL_COLUMNS - indent)) {
            length = (size_t)(TERMINAL_COLUMNS - indent);
            while (length != 0 && text[length] != ' ') {
                length--;
            }
            length = length != 0 ? length : strcspn(text, " ");
        }
        printf("%*s%.*s\n", indent, "", (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

void pim_print_json(const cJSON *object)
{
    char *text = cJSON_Print(object);
    puts(text);
    cJSON_free(text);
}
