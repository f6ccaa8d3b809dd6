/* Source lines, from a program's debugging information. */
#ifndef PIM_TIMED_LINES_H
#define PIM_TIMED_LINES_H

#include "program.h"

/* Adds to `text` where an instruction came from, on lines of their own: its file and line, and
 * those of the calls that were inlined to put it there. Adds nothing if the program does not say.
 */
void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text);

#endif
