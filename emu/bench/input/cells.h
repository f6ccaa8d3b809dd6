/* The cells of one line of a table, and the whole numbers and column names in them. */
#ifndef PIM_INPUT_CELLS_H
#define PIM_INPUT_CELLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PIM_MAX_CELLS 64u

/* In the order in which to try them. A space stands for any run of spaces and tabs. */
#define PIM_SEPARATORS "\t;,| "

/* Lines of text that may come before the header or the first row. */
#define PIM_MAX_TITLE_LINES 8u

/* Part of a line, without the blanks and quotes around it. */
typedef struct {
    const char *text;
    size_t length;
} pim_cell_t;

/* For "%.*s" in a message, cut short. */
#define PIM_CELL_TEXT(cell) (int)((cell).length < 40 ? (cell).length : 40), (cell).text

typedef struct {
    pim_cell_t at[PIM_MAX_CELLS];
    size_t count; /* later cells are dropped */
    bool open_quote;
} pim_cells_t;

void pim_split_cells(const char *line, char separator, pim_cells_t *cells);

/* An empty cell beyond the last. */
pim_cell_t pim_cell_at(const pim_cells_t *cells, size_t index);

/* The cells of a line of any length, one at a time. Blanks separate them, and so does a comma, a
 * semicolon or a bar if one follows the first cell. */
typedef struct {
    const char *rest;
    char separator;
} pim_scan_t;

pim_scan_t pim_scan(const char *line);

/* False, with an empty cell, at the end of the line. */
bool pim_scan_cell(pim_scan_t *scan, pim_cell_t *cell);

/* Whether the next cell is a whole number. */
bool pim_scan_whole(pim_scan_t *scan, uint64_t *value);

/* The line from its first character that is no blank, quote or separator. */
const char *pim_skip_padding(const char *line);

/* Whether text starts with a #, other than as a spreadsheet's #N/A or #REF! does. */
bool pim_is_comment(const char *text);

/* A whole number that fits 64 bits. "7.0", "1e+05" and "6.194E+03" pass; but "7.000" may mean 7000,
 * and "1.23457E+11" has lost digits. */
bool pim_cell_whole(pim_cell_t cell, uint64_t *value);

/* Whether the cell has digits, and nothing that a number could not have. */
bool pim_cell_numeric(pim_cell_t cell);

/* The cell's letters and digits, in lower case; the first of them if they are many. */
#define PIM_NAME_BYTES 48u
void pim_cell_name(pim_cell_t cell, char name[PIM_NAME_BYTES]);

/* Whether a word is in a list of words separated by spaces. */
bool pim_is_among(const char *word, const char *words);

/* Whether the cell is one of `names`, which are in lower case and separated by spaces. Only the
 * cell's letters and digits count, in either case. */
bool pim_cell_named(pim_cell_t cell, const char *names);

/* How many cells have one of the names; `*index` becomes the first of them, if there is one. */
size_t pim_find_column(const pim_cells_t *header, const char *names, size_t *index);

/* The columns that --columns asks for, each by its number or by its name in the header. */
#define PIM_MAX_WANTED 3u
typedef struct {
    size_t count;                   /* 0: the option was not given */
    bool by_name;                   /* at least one */
    size_t numbers[PIM_MAX_WANTED]; /* from 1; 0: by name */
    char names[PIM_MAX_WANTED][PIM_NAME_BYTES];
} pim_wanted_t;

/* False unless `list` is NULL or has `count` different columns. */
bool pim_parse_wanted(const char *list, size_t count, pim_wanted_t *wanted);

/* Gives their indices, or false if the header lacks a name or has it twice. */
bool pim_find_wanted(const pim_cells_t *header, const pim_wanted_t *wanted, size_t *columns);

#endif
