/* addr2line reads the debugging information, so that a host program needs no library for it. */
#include "lines.h"

#include "isa.h"
#include "platform/paths.h"
#include "platform/process.h"
#include "platform/thread.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NULL if the system has none. */
static char *find_addr2line(void)
{
    char *path = pim_find_program("llvm-addr2line");
    return path != NULL ? path : pim_find_program("addr2line");
}

static bool save_program(const pim_program_t *program, const char *path)
{
    FILE *file = fopen(path, "wb");
    if (file == NULL) {
        return false;
    }
    bool written = fwrite(program->file, 1, program->file_bytes, file) == program->file_bytes;
    return fclose(file) == 0 && written;
}

/* "file:line" for the instruction and then for each inlined call, a line each; or NULL. */
static char *look_up(const pim_program_t *program, uint32_t instruction, const char *folder)
{
    pim_words_t command = {0};
    char *tool = find_addr2line();
    if (tool == NULL) {
        return NULL;
    }
    pim_words_take(&command, tool);
    pim_words_split(&command, "", "-i -e");
    pim_words_add(&command, "%s/program", folder);
    bool saved = save_program(program, command.items[command.count - 1]);
    pim_words_add(&command, "0x%x", program->code_address + instruction * program->isa->word_bytes);
    pim_error_t ignored;
    char *places = saved ? pim_spawn_output(&command, &ignored) : NULL;
    pim_words_free(&command);
    return places;
}

/* Code that the compiler merged from several lines has a file but no line. */
static void add_place(pim_error_t *text, const char *lead, char *place)
{
    char *colon = strrchr(place, ':');
    if (colon != NULL && place[0] != '?') {
        unsigned long line = strtoul(colon + 1, NULL, 10);
        *colon = '\0';
        pim_add_error(text, line != 0 ? "\n    %s %s:%lu" : "\n    %s %s", lead, place, line);
    }
}

/* Where an SDK's inline function does its work is of no use to its caller. */
static bool is_in_sdk(const char *place)
{
    return strstr(place, "emu/sdk/dpu/") != NULL || strstr(place, "/syslib/") != NULL;
}

static void find_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text)
{
    pim_error_t ignored;
    char *folder = pim_scratch_create(&ignored);
    if (folder == NULL) {
        return;
    }
    char *places = look_up(program, instruction, folder);
    const char *lead = "at";
    char *end;
    for (char *place = places; place != NULL && (end = strchr(place, '\n')) != NULL;
         place = end + 1) {
        *end = '\0';
        if (!is_in_sdk(place) || end[1] == '\0') {
            add_place(text, lead, place);
            lead = "inlined at";
        }
    }
    free(places);
    pim_scratch_remove(folder);
}

/* Thousands of DPUs may fault at one instruction, so each is looked up once. */
void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text)
{
    static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
    if (program->lines == NULL || instruction >= program->instructions) {
        return;
    }
    pim_os_lock(&lock);
    if (program->lines[instruction] == NULL) {
        pim_error_t found = {""};
        find_lines(program, instruction, &found);
        program->lines[instruction] = pim_format("%s", found.text);
    }
    pim_add_error(text, "%s", program->lines[instruction]);
    pim_os_unlock(&lock);
}
