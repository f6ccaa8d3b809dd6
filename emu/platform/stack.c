#include "system.h"

#include "stack.h"

#ifdef PIM_GLIBC

#include <execinfo.h>
#include <inttypes.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define COMMAND_BYTES 512
#define FUNCTION_BYTES 256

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

/* The command is fixed words and numbers. */
static FILE *start_addr2line(const pim_stack_t *stack)
{
    uintptr_t load_address = 0;
    (void)dl_iterate_phdr(note_load_address, &load_address);
    char command[COMMAND_BYTES];
    int used = snprintf(command, sizeof command, "addr2line 2>/dev/null -f -i -e /proc/%ld/exe 0",
                        (long)getpid());
    for (size_t index = 0; index < PIM_STACK_FRAMES && stack->frames[index] != NULL; index++) {
        uintptr_t in_call = (uintptr_t)stack->frames[index] - load_address - 1;
        used += snprintf(command + used, sizeof command - (size_t)used, " %" PRIxPTR, in_call);
    }
    return popen(command, "r");
}

static bool read_line(FILE *from, char *line, int room)
{
    if (fgets(line, room, from) == NULL) {
        return false;
    }
    line[strcspn(line, "\n")] = '\0';
    return true;
}

static bool is_users(const char *function, const char *place)
{
    static const char *const not_users[] = {"emu/native/",   "emu/platform/", "emu/sdk/",
                                            "libsanitizer/", "??:",           ":?"};
    for (size_t index = 0; index < sizeof not_users / sizeof not_users[0]; index++) {
        if (strstr(place, not_users[index]) != NULL) {
            return false;
        }
    }
    return strncmp(function, "__", 2) != 0;
}

static const char *shorten(char *place)
{
    char *remark = strstr(place, " (discriminator");
    if (remark != NULL) {
        *remark = '\0';
    }
    char here[PATH_MAX];
    size_t length = getcwd(here, sizeof here) != NULL ? strlen(here) : 0;
    bool below = length > 0 && strncmp(place, here, length) == 0 && place[length] == '/';
    return below ? place + length + 1 : place;
}

void pim_stack_describe(const pim_stack_t *stack, char *text, size_t room)
{
    text[0] = '\0';
    FILE *answers = start_addr2line(stack);
    if (answers == NULL) {
        return;
    }
    char function[FUNCTION_BYTES];
    char place[PATH_MAX];
    while (read_line(answers, function, sizeof function) &&
           read_line(answers, place, sizeof place)) {
        if (is_users(function, place)) {
            size_t used = strlen(text);
            (void)snprintf(text + used, room - used, "\n    at %s (%s)", function, shorten(place));
        }
    }
    (void)pclose(answers);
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
