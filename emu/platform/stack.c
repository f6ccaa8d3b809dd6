#include "system.h"

#include "stack.h"

#ifdef PIM_GLIBC

#include "frames.h"

#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <unwind.h>

#define EXECUTABLE_BYTES 32

typedef struct {
    pim_stack_t stack;
    size_t count;
} capture_t;

/* A caller's address is that of the instruction after its call, which may belong to the next line.
 * The address in a frame that a signal interrupted is exact. */
static _Unwind_Reason_Code note_frame(struct _Unwind_Context *frame, void *context)
{
    capture_t *capture = context;
    int is_exact = 0;
    uintptr_t address = _Unwind_GetIPInfo(frame, &is_exact);
    if (address != 0) {
        capture->stack.frames[capture->count++] = is_exact ? address : address - 1;
    }
    return capture->count < PIM_STACK_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

pim_stack_t pim_stack_capture(void)
{
    capture_t capture = {{{0}}, 0};
    (void)_Unwind_Backtrace(note_frame, &capture);
    return capture.stack;
}

/* The first object that is listed is the program itself, so this stops there. */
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

static void describe_users_frame(size_t index, const pim_frame_t *frame, void *context)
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
    uintptr_t addresses[PIM_STACK_FRAMES];
    size_t count = 0;
    for (; count < PIM_STACK_FRAMES && stack->frames[count] != 0; count++) {
        addresses[count] = stack->frames[count] - load_address;
    }
    char executable[EXECUTABLE_BYTES];
    (void)snprintf(executable, sizeof executable, "/proc/%ld/exe", (long)getpid());
    text[0] = '\0';
    pim_frames_look_up("addr2line", executable, addresses, count, describe_users_frame,
                       &(description_t){text, room});
}

#else

pim_stack_t pim_stack_capture(void)
{
    return (pim_stack_t){{0}};
}

void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room)
{
    (void)stack;
    (void)room;
    text[0] = '\0';
}

#endif
