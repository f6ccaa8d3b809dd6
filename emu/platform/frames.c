#include "system.h"

#include "frames.h"

#include "words.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ADDRESSES_A_COMMAND 4096u /* so that the command fits in one argument of the shell */
#define FUNCTION_BYTES 512

static FILE *start(const char *tool, const char *executable, const uintptr_t *addresses,
                   size_t count)
{
    char *command = pim_shell_word(tool);
    pim_text_add(&command, " 2>/dev/null -a -f -i -e ");
    pim_text_take(&command, pim_shell_word(executable));
    for (size_t index = 0; index < count; index++) {
        pim_text_add(&command, " %" PRIxPTR, addresses[index]);
    }
    FILE *answers = popen(command, "r");
    free(command);
    return answers;
}

/* Reads one line without its newline, and skips whatever part of it does not fit. */
static bool read_line(FILE *from, char *line, int room)
{
    if (fgets(line, room, from) == NULL) {
        return false;
    }
    size_t length = strcspn(line, "\n");
    for (int next = (unsigned char)line[length]; next != '\n' && next != EOF;) {
        next = getc(from);
    }
    line[length] = '\0';
    return true;
}

/* A place is FILE:LINE, perhaps with a remark after it. An unknown file is "??". */
static pim_frame_t frame_of(const char *function, char *place)
{
    char *colon = strrchr(place, ':');
    if (colon == NULL || place[0] == '?' || colon == place) {
        return (pim_frame_t){function, NULL, 0};
    }
    *colon = '\0';
    return (pim_frame_t){function, place, strtoul(colon + 1, NULL, 10)};
}

/* For each address, addr2line prints the address and then two lines for each frame: its function,
 * and its place. */
void pim_frames_look_up(const char *tool, const char *executable, const uintptr_t *addresses,
                        size_t count, pim_frame_visitor_t *visit, void *context)
{
    for (size_t first = 0, batch; first < count; first += batch) {
        batch = count - first < ADDRESSES_A_COMMAND ? count - first : ADDRESSES_A_COMMAND;
        FILE *answers = start(tool, executable, addresses + first, batch);
        if (answers == NULL) {
            return;
        }
        char function[FUNCTION_BYTES];
        char place[PATH_MAX];
        size_t answered = 0;
        while (read_line(answers, function, sizeof function)) {
            if (strncmp(function, "0x", 2) == 0) {
                answered++;
            } else if (read_line(answers, place, sizeof place) && answered - 1 < batch) {
                pim_frame_t frame = frame_of(function, place);
                if (frame.file != NULL) {
                    visit(first + answered - 1, &frame, context);
                }
            }
        }
        (void)pclose(answers);
    }
}

static const char *shorten(const char *file)
{
    char here[PATH_MAX];
    size_t length = getcwd(here, sizeof here) != NULL ? strlen(here) : 0;
    bool below = length > 0 && strncmp(file, here, length) == 0 && file[length] == '/';
    return below ? file + length + 1 : file;
}

void pim_frame_describe(const pim_frame_t *frame, char *text, size_t room)
{
    size_t used = strlen(text);
    if (frame->file == NULL) {
        (void)snprintf(text + used, room - used, "\n    at %s", frame->function);
    } else {
        (void)snprintf(text + used, room - used,
                       frame->line != 0 ? "\n    at %s (%s:%lu)" : "\n    at %s (%s)",
                       frame->function, shorten(frame->file), frame->line);
    }
}
