/* Functions, files and lines for the addresses in an executable. addr2line reads the debugging
 * information, so that no program needs a library for it. */
#ifndef PIM_PLATFORM_FRAMES_H
#define PIM_PLATFORM_FRAMES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *function;
    const char *file;   /* NULL if it is not known */
    unsigned long line; /* 0 for code that the compiler merged from several lines */
} pim_frame_t;

/* `index` is that of the address. The frame's strings last only for the call. */
typedef void pim_frame_visitor_t(size_t index, const pim_frame_t *frame, void *context);

/* Visits the frames of each address that has a file: its own, and then those of the calls that were
 * inlined to put it there. `tool` is the addr2line to run. If that fails, nothing is visited. */
void pim_frames_look_up(const char *tool, const char *executable, const uintptr_t *addresses,
                        size_t count, pim_frame_visitor_t *visit, void *context);

/* Adds "\n    at FUNCTION (FILE:LINE)" to a text, as far as its `room` allows. A file below the
 * working directory is named from there. */
void pim_frame_describe(const pim_frame_t *frame, char *text, size_t room);

#endif
