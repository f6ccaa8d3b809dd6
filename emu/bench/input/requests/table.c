/* Requests as the rows of a table. */
#include "reader.h"

#include <string.h>

bool pim_log_read_row(pim_log_reader_t *reader, const char *line, pim_error_t *error)
{
    pim_cells_t cells;
    pim_cell_t values[PIM_FIELDS];
    pim_split_cells(line, reader->separator, &cells);
    if (cells.open_quote) {
        return pim_fail(error, "a quote is not closed");
    }
    while (cells.count > reader->width && cells.at[cells.count - 1].length == 0) {
        cells.count--;
    }
    if (cells.count > reader->width) {
        return pim_fail(error, "%zu cells, where the header has %zu", cells.count, reader->width);
    }
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        values[field] = pim_cell_at(&cells, reader->fields.columns[field]);
    }
    return pim_log_add(reader, values, error);
}

/* With --columns by number, a table needs no header. */
static bool is_first_row(const pim_log_reader_t *reader, const pim_cells_t *cells)
{
    uint64_t tokens;
    return reader->wanted.count != 0 && !reader->wanted.by_name &&
           pim_cell_whole(pim_cell_at(cells, reader->wanted.numbers[PIM_INPUT_TOKENS] - 1),
                          &tokens) &&
           pim_cell_whole(pim_cell_at(cells, reader->wanted.numbers[PIM_OUTPUT_TOKENS] - 1),
                          &tokens);
}

bool pim_log_read_opening(pim_log_reader_t *reader, const char *line, pim_error_t *error)
{
    for (const char *separator = PIM_SEPARATORS; *separator != '\0'; separator++) {
        pim_cells_t cells;
        pim_split_cells(line, *separator, &cells);
        bool has_header = pim_log_names_fields(reader, &cells);
        if (has_header || is_first_row(reader, &cells)) {
            reader->form = PIM_LOG_TABLE;
            reader->separator = *separator;
            bool ok = pim_log_find_fields(reader, has_header ? &cells : &(pim_cells_t){0}, error);
            reader->width = cells.count;
            return ok && (has_header || pim_log_read_row(reader, line, error));
        }
    }
    bool is_row = line[strspn(line, "0123456789+-.:" PIM_SEPARATORS)] == '\0' &&
                  strpbrk(line, PIM_SEPARATORS) != NULL;
    return (!is_row && reader->titles++ < PIM_MAX_TITLE_LINES) ||
           pim_fail(error, "no header so far; expected " PIM_EXPECTED_FIELDS);
}
