/* Source lines, from a program's debugging information. */
#ifndef PIM_TIMED_LINES_H
#define PIM_TIMED_LINES_H

#include "platform/frames.h"
#include "program.h"

typedef struct pim_lines {
    pim_frame_t *frames; /* those of each instruction in turn; NULL until they are first needed */
    size_t count;
    size_t *ends; /* for each instruction, where its frames end */
    char **strings;
    size_t string_count;
} pim_lines_t;

/* Where an instruction came from, and then the calls that were inlined to put it there. They last
 * as long as the program. There are none if the program does not say. */
const pim_frame_t *pim_source_frames(const pim_program_t *program, uint32_t instruction,
                                     size_t *count);

/* Whether a file is the SDK's or the allocator's, whose inner lines are of no use to a caller. */
bool pim_is_library_file(const char *file);

/* Adds those frames' files and lines to `text`, each on a line of its own. */
void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text);

/* Writes the program's file, for a tool that reads its debugging information. Sets errno if it
 * fails. */
bool pim_program_save(const pim_program_t *program, const char *path);

/* Takes NULL too. */
void pim_lines_free(pim_lines_t *lines);

#endif
