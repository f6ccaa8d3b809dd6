#include "system.h"

#include "stack.h"

#ifdef PIM_GLIBC

#include "frames.h"

#include <execinfo.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define EXECUTABLE_BYTES 32

pim_stack_t pim_stack_capture(void)
{
    pim_stack_t stack = {{NULL}};
    (void)backtrace(stack.frames, PIM_STACK_FRAMES);
    return stack;
}

/* The first object is the program. */
static int note_load_address(struct dl_phdr_info *object, size_t size, void *address)
{
    (void)size;
    *(uintptr_t *)address = object->dlpi_addr;
    return 1;
}

typedef struct {
    char *text;
    size_t room;
} description_t;

static void describe_if_users(size_t index, const pim_frame_t *frame, void *context)
{
    static const char *const not_users[] = {"emu/native/", "emu/platform/", "emu/sdk/",
                                            "libsanitizer/"};
    (void)index;
    bool is_users = frame->line != 0 && strncmp(frame->function, "__", 2) != 0;
    for (size_t part = 0; part < sizeof not_users / sizeof not_users[0]; part++) {
        is_users &= strstr(frame->file, not_users[part]) == NULL;
    }
    if (is_users) {
        const description_t *description = context;
        pim_frame_describe(frame, description->text, description->room);
    }
}

void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room)
{
    uintptr_t load_address = 0;
    (void)dl_iterate_phdr(note_load_address, &load_address);
    uintptr_t in_calls[PIM_STACK_FRAMES];
    size_t count = 0;
    for (; count < PIM_STACK_FRAMES && stack->frames[count] != NULL; count++) {
        in_calls[count] = (uintptr_t)stack->frames[count] - load_address - 1;
    }
    char executable[EXECUTABLE_BYTES];
    (void)snprintf(executable, sizeof executable, "/proc/%ld/exe", (long)getpid());
    text[0] = '\0';
    pim_frames_look_up("addr2line", executable, in_calls, count, describe_if_users,
                       &(description_t){text, room});
}

#else

pim_stack_t pim_stack_capture(void)
{
    return (pim_stack_t){{NULL}};
}

void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room)
{
    (void)stack;
    (void)room;
    text[0] = '\0';
}

#endif
