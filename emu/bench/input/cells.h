/* The cells of one line of a table, and the whole numbers and column names in them. */
#ifndef PIM_INPUT_CELLS_H
#define PIM_INPUT_CELLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PIM_MAX_CELLS 64u

/* The characters that may separate cells, in the order in which they are tried. The space stands
 * for any run of spaces and tabs. */
#define PIM_SEPARATORS "\t;,| "

/* Lines of text that may come before the header or the first row. */
#define PIM_MAX_TITLE_LINES 8u

/* Part of a line, without the blanks and quotes around it. */
typedef struct {
    const char *text;
    size_t length;
} pim_cell_t;

/* The two arguments of a "%.*s" that quotes the start of a cell in a message. */
#define PIM_CELL_TEXT(cell) (int)((cell).length < 40 ? (cell).length : 40), (cell).text

typedef struct {
    pim_cell_t at[PIM_MAX_CELLS];
    size_t count;    /* at most PIM_MAX_CELLS; a line's later cells are dropped */
    bool open_quote; /* the line ends inside quotes */
} pim_cells_t;

void pim_split_cells(const char *line, char separator, pim_cells_t *cells);

/* Gives an empty cell if the index is beyond the last. */
pim_cell_t pim_cell_at(const pim_cells_t *cells, size_t index);

/* The cells of a line of any length, one at a time. Blanks separate them, and so does a comma, a
 * semicolon or a bar if one follows the first cell. */
typedef struct {
    const char *rest;
    char separator;
} pim_scan_t;

pim_scan_t pim_scan(const char *line);

/* Takes the next cell. At the end of the line it gives false and an empty cell. */
bool pim_scan_cell(pim_scan_t *scan, pim_cell_t *cell);

/* Takes the next cell, and gives false unless there is one and it is a whole number. */
bool pim_scan_whole(pim_scan_t *scan, uint64_t *value);

/* The line from its first character that is no blank, quote or separator. */
const char *pim_skip_padding(const char *line);

/* Whether text starts with a #, and is not one of a spreadsheet's errors such as #N/A. */
bool pim_is_comment(const char *text);

/* Reads a whole number that fits 64 bits, such as "7", "7.0", "1e+05" or "6.194E+03". It refuses
 * "7.000", which may mean 7000, and "1.23457E+11", which has lost digits. */
bool pim_cell_whole(pim_cell_t cell, uint64_t *value);

/* Whether the cell has digits, and nothing that a number could not have. */
bool pim_cell_numeric(pim_cell_t cell);

/* Copies the cell's letters and digits in lower case, as many as fit. */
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
    bool by_name;                   /* at least one column is given by its name */
    size_t numbers[PIM_MAX_WANTED]; /* from 1, or 0 for a column that is given by its name */
    char names[PIM_MAX_WANTED][PIM_NAME_BYTES];
} pim_wanted_t;

/* Parses the value of --columns, which is NULL if it was not given. Fails unless it has `count`
 * different columns. */
bool pim_parse_wanted(const char *list, size_t count, pim_wanted_t *wanted);

/* Gives the index of each wanted column. Fails if the header lacks a name or has it twice. */
bool pim_find_wanted(const pim_cells_t *header, const pim_wanted_t *wanted, size_t *columns);

#endif
