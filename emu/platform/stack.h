/* Call stacks, and the user's files and lines in them. Stacks are empty without glibc. */
#ifndef PIM_PLATFORM_STACK_H
#define PIM_PLATFORM_STACK_H

#include <stddef.h>
#include <stdint.h>

#define PIM_STACK_FRAMES 24 /* enough to reach the user's from inside a report of ASan */

/* For each frame, innermost first, an address in the instruction that it is at. The rest are 0. */
typedef struct {
    uintptr_t frames[PIM_STACK_FRAMES];
} pim_stack_t;

pim_stack_t pim_stack_capture(void);

/* Writes "\n    at FUNCTION (FILE:LINE)" for each frame in the user's own code. The text is cut
 * to fit `room`, which must not be 0. It is "" without debugging information or addr2line. */
void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room);

#endif
