#include "cells.h"

#include <ctype.h>
#include <string.h>

#define AROUND_CELL " \t\""
#define MAX_EXPONENT_DIGITS 3u

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static bool ends_cell(char character, char separator)
{
    return character == '\0' || character == separator || (separator == ' ' && character == '\t');
}

static pim_cell_t without_blanks(const char *start, const char *end)
{
    while (start != end && is_blank(*start)) {
        start++;
    }
    while (start != end && is_blank(end[-1])) {
        end--;
    }
    return (pim_cell_t){start, (size_t)(end - start)};
}

static pim_cell_t trimmed(const char *start, const char *end)
{
    pim_cell_t cell = without_blanks(start, end);
    bool quoted = cell.length >= 2 && cell.text[0] == '"' && cell.text[cell.length - 1] == '"';
    return quoted ? without_blanks(cell.text + 1, cell.text + cell.length - 1) : cell;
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
            if (quoted && *line == '"') {
                cells->open_quote = !cells->open_quote;
            }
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

pim_scan_t pim_scan(const char *line)
{
    const char *after = line + strspn(line, AROUND_CELL);
    after += strcspn(after, PIM_SEPARATORS "\"");
    after += strspn(after, AROUND_CELL);
    pim_scan_t scan = {line, ' '};
    if (*after == ',' || *after == ';' || *after == '|') {
        scan.separator = *after;
    }
    return scan;
}

bool pim_scan_cell(pim_scan_t *scan, pim_cell_t *cell)
{
    *cell = (pim_cell_t){"", 0};
    if (*pim_skip_padding(scan->rest) == '\0') {
        return false;
    }
    const char *start = scan->rest + strspn(scan->rest, AROUND_CELL);
    const char *end = start;
    while (*end != '\0' && *end != scan->separator && *end != '"' && !is_blank(*end)) {
        end++;
    }
    *cell = (pim_cell_t){start, (size_t)(end - start)};
    end += strspn(end, AROUND_CELL);
    scan->rest = end + (*end == scan->separator);
    return true;
}

bool pim_scan_whole(pim_scan_t *scan, uint64_t *value)
{
    pim_cell_t cell;
    return pim_scan_cell(scan, &cell) && pim_cell_whole(cell, value);
}

const char *pim_skip_padding(const char *line)
{
    return line + strspn(line, PIM_SEPARATORS "\"");
}

bool pim_is_comment(const char *text)
{
    static const char *const errors[] = {"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!"};
    bool comment = *text == '#';
    for (size_t index = 0; comment && index < sizeof errors / sizeof errors[0]; index++) {
        comment = strncmp(text, errors[index], strlen(errors[index])) != 0;
    }
    return comment;
}

/* Takes the digits at the front of `rest`. */
static pim_cell_t take_digits(pim_cell_t *rest)
{
    pim_cell_t digits = {rest->text, 0};
    for (; rest->length != 0 && isdigit((unsigned char)*rest->text); rest->length--, rest->text++) {
        digits.length++;
    }
    return digits;
}

static bool take_character(pim_cell_t *rest, char wanted)
{
    if (rest->length == 0 || tolower((unsigned char)*rest->text) != wanted) {
        return false;
    }
    rest->text++;
    rest->length--;
    return true;
}

/* Appends `count` decimal digits to `*value`: those of the cell, and zeros if it has too few. False
 * if the value overflows, or if the cell has more digits and they are not all 0. */
static bool append_digits(uint64_t *value, pim_cell_t digits, uint64_t count)
{
    for (size_t index = 0; index < count; index++) {
        uint64_t digit = index < digits.length ? (uint64_t)(digits.text[index] - '0') : 0;
        if (*value > (UINT64_MAX - digit) / 10) {
            return false;
        }
        *value = *value * 10 + digit;
    }
    for (size_t index = (size_t)count; index < digits.length; index++) {
        if (digits.text[index] != '0') {
            return false;
        }
    }
    return true;
}

bool pim_cell_whole(pim_cell_t cell, uint64_t *value)
{
    pim_cell_t whole = take_digits(&cell);
    pim_cell_t fraction = take_character(&cell, '.') ? take_digits(&cell) : (pim_cell_t){"", 0};
    uint64_t exponent = 0;
    if (take_character(&cell, 'e')) {
        (void)take_character(&cell, '+');
        pim_cell_t digits = take_digits(&cell);
        if (digits.length == 0 || digits.length > MAX_EXPONENT_DIGITS ||
            !append_digits(&exponent, digits, digits.length)) {
            return false;
        }
        if (fraction.length != 0 && fraction.length < exponent) {
            return false; /* a spreadsheet has rounded the last digits away */
        }
    } else if (fraction.length == 3) {
        return false; /* the dot may separate thousands */
    }
    *value = 0;
    return whole.length != 0 && cell.length == 0 && append_digits(value, whole, whole.length) &&
           append_digits(value, fraction, exponent);
}

bool pim_cell_numeric(pim_cell_t cell)
{
    bool digits = false;
    for (size_t index = 0; index < cell.length; index++) {
        if (isdigit((unsigned char)cell.text[index])) {
            digits = true;
        } else if (strchr("+-.eE", cell.text[index]) == NULL) {
            return false;
        }
    }
    return digits;
}

void pim_cell_name(pim_cell_t cell, char name[PIM_NAME_BYTES])
{
    size_t length = 0;
    for (size_t index = 0; index < cell.length && length < PIM_NAME_BYTES - 1; index++) {
        if (isalnum((unsigned char)cell.text[index])) {
            name[length++] = (char)tolower((unsigned char)cell.text[index]);
        }
    }
    name[length] = '\0';
}

bool pim_is_among(const char *word, const char *words)
{
    size_t length = strlen(word);
    while (*words != '\0') {
        size_t each = strcspn(words, " ");
        if (each == length && memcmp(words, word, length) == 0) {
            return true;
        }
        words += each + (words[each] == ' ');
    }
    return false;
}

bool pim_cell_named(pim_cell_t cell, const char *names)
{
    char name[PIM_NAME_BYTES];
    pim_cell_name(cell, name);
    return pim_is_among(name, names);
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

bool pim_parse_wanted(const char *list, size_t count, pim_wanted_t *wanted)
{
    *wanted = (pim_wanted_t){0};
    if (list == NULL) {
        return true;
    }
    pim_cells_t parts;
    pim_split_cells(list, ',', &parts);
    if (parts.count != count) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        uint64_t number = 0;
        bool by_name = !pim_cell_numeric(parts.at[index]);
        pim_cell_name(parts.at[index], wanted->names[index]);
        if (by_name && *wanted->names[index] == '\0') {
            return false;
        }
        if (!by_name &&
            (!pim_cell_whole(parts.at[index], &number) || number == 0 || number > PIM_MAX_CELLS)) {
            return false;
        }
        wanted->numbers[index] = (size_t)number;
        wanted->by_name |= by_name;
        for (size_t other = 0; other < index; other++) {
            if (strcmp(wanted->names[other], wanted->names[index]) == 0) {
                return false;
            }
        }
    }
    wanted->count = count;
    return true;
}

bool pim_find_wanted(const pim_cells_t *header, const pim_wanted_t *wanted, size_t *columns)
{
    for (size_t index = 0; index < wanted->count; index++) {
        if (wanted->numbers[index] != 0) {
            columns[index] = wanted->numbers[index] - 1;
        } else if (pim_find_column(header, wanted->names[index], &columns[index]) != 1) {
            return false;
        }
    }
    return true;
}
