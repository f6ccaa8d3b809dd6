#include "cells.h"

#include <ctype.h>
#include <string.h>

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static bool ends_cell(char character, char separator)
{
    return character == '\0' || character == separator || (separator == ' ' && character == '\t');
}

static pim_cell_t trimmed(const char *start, const char *end)
{
    for (int layer = 0; layer < 2; layer++) {
        while (start != end && is_blank(*start)) {
            start++;
        }
        while (start != end && is_blank(end[-1])) {
            end--;
        }
        if (layer == 0 && end - start >= 2 && *start == '"' && end[-1] == '"') {
            start++;
            end--;
        }
    }
    return (pim_cell_t){start, (size_t)(end - start)};
}

void pim_split_cells(const char *line, char separator, pim_cells_t *cells)
{
    cells->count = 0;
    cells->open_quote = false;
    do {
        line += strspn(line, separator == '\t' ? " " : " \t");
        if (separator == ' ' && *line == '\0') {
            return;
        }
        const char *start = line;
        bool quoted = *line == '"';
        for (; *line != '\0' && (cells->open_quote || !ends_cell(*line, separator)); line++) {
            cells->open_quote ^= quoted && *line == '"';
        }
        if (cells->count < PIM_MAX_CELLS) {
            cells->at[cells->count++] = trimmed(start, line);
        }
    } while (*line++ != '\0');
}

pim_cell_t pim_cell_at(const pim_cells_t *cells, size_t index)
{
    return index < cells->count ? cells->at[index] : (pim_cell_t){"", 0};
}

const char *pim_skip_padding(const char *line)
{
    return line + strspn(line, PIM_SEPARATORS "\"");
}

bool pim_is_comment(const char *text)
{
    if (*text != '#') {
        return false;
    }
    size_t capitals = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    char after = text[1 + capitals];
    return strncmp(text, "#N/A", 4) != 0 && (capitals == 0 || (after != '!' && after != '?'));
}

bool pim_cell_whole(pim_cell_t cell, uint64_t *value)
{
    size_t digits = 0;
    for (*value = 0; digits < cell.length && isdigit((unsigned char)cell.text[digits]); digits++) {
        uint64_t digit = (uint64_t)(cell.text[digits] - '0');
        if (*value > (UINT64_MAX - digit) / 10) {
            return false;
        }
        *value = *value * 10 + digit;
    }
    size_t rest = cell.length - digits;
    return digits != 0 && (rest == 0 || ((rest == 2 || rest == 3) &&
                                         memcmp(cell.text + digits, ".00", rest) == 0));
}

bool pim_cell_named(pim_cell_t cell, const char *names)
{
    char name[32];
    size_t length = 0;
    for (size_t index = 0; index < cell.length && length < sizeof name; index++) {
        if (isalnum((unsigned char)cell.text[index])) {
            name[length++] = (char)tolower((unsigned char)cell.text[index]);
        }
    }
    while (*names != '\0') {
        size_t each = strcspn(names, " ");
        if (each == length && memcmp(names, name, length) == 0) {
            return true;
        }
        names += each + (names[each] == ' ');
    }
    return false;
}

size_t pim_find_column(const pim_cells_t *header, const char *names, size_t *index)
{
    size_t found = 0;
    for (size_t column = header->count; column-- != 0;) {
        if (pim_cell_named(header->at[column], names)) {
            *index = column;
            found++;
        }
    }
    return found;
}
