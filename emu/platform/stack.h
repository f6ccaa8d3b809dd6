/* Call stacks, and the user's files and lines in them. Stacks are empty without glibc. */
#ifndef PIM_PLATFORM_STACK_H
#define PIM_PLATFORM_STACK_H

#include <stddef.h>

#define PIM_STACK_FRAMES 14

/* Return addresses, innermost first; the rest are NULL. */
typedef struct {
    void *frames[PIM_STACK_FRAMES];
} pim_stack_t;

pim_stack_t pim_stack_capture(void);

/* Writes "\n    at FUNCTION (FILE:LINE)" for each frame of the user's, as far as `room`, which is
 * not 0, allows. Writes "" without debug information or addr2line. */
void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room);

#endif
