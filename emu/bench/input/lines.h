/* Reads text files line by line, in the forms that people have them: plain or gzip, UTF-8 or UTF-16
 * with a byte-order mark, with any kind of line end, and with or without one after the last line.
 */
#ifndef PIM_INPUT_LINES_H
#define PIM_INPUT_LINES_H

#include "platform/error.h"

#define PIM_MAX_LINE_BYTES (1u << 20)

/* Takes one line, without its end. What is not ASCII becomes question marks. */
typedef bool (*pim_line_reader_t)(const char *line, void *context, pim_error_t *error);

/* Passes each line to `read` until one fails. The error names the file and the line. */
bool pim_read_lines(const char *path, pim_line_reader_t read, void *context, pim_error_t *error);

/* As pim_read_lines, for lines of any length. Of a line that is longer than the limit, `read_part`
 * gets one part of that length after another, and `read` the rest. */
bool pim_read_long_lines(const char *path, pim_line_reader_t read, pim_line_reader_t read_part,
                         void *context, pim_error_t *error);

/* The `read_part` that allows no long line: it always fails. */
bool pim_refuse_long_line(const char *part, void *context, pim_error_t *error);

#endif
