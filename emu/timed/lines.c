#include "lines.h"

#include "isa.h"
#include "platform/paths.h"
#include "platform/thread.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Gives a copy of the string that lasts as long as the lines. Frames share few names and mostly
 * repeat the latest, so the search starts there. */
static const char *keep_string(pim_lines_t *lines, const char *string)
{
    for (size_t index = lines->string_count; index-- != 0;) {
        if (strcmp(lines->strings[index], string) == 0) {
            return lines->strings[index];
        }
    }
    lines->strings = pim_regrow(lines->strings, lines->string_count + 1, sizeof *lines->strings);
    return lines->strings[lines->string_count++] = pim_format("%s", string);
}

static void keep_frame(size_t instruction, const pim_frame_t *frame, void *context)
{
    const pim_program_t *program = *(const pim_program_t **)context;
    pim_lines_t *lines = program->lines;
    /* llvm-addr2line sometimes takes an assembler's label, such as .LBB5_23, for the function. */
    const char *function = frame->function[0] == '.'
                               ? pim_program_function_name(program, (uint32_t)instruction)
                               : frame->function;
    lines->frames = pim_regrow(lines->frames, lines->count + 1, sizeof *frame);
    lines->frames[lines->count++] =
        (pim_frame_t){keep_string(lines, function), keep_string(lines, frame->file), frame->line};
    lines->ends[instruction] = lines->count;
}

bool pim_program_save(const pim_program_t *program, const char *path)
{
    FILE *file = fopen(path, "wb");
    if (file == NULL) {
        return false;
    }
    bool written = fwrite(program->file, 1, program->file_bytes, file) == program->file_bytes;
    return fclose(file) == 0 && written;
}

/* LLVM's addr2line knows every instruction set, and binutils' may know only the host's. */
static void look_up(const pim_program_t *program, const char *path)
{
    char *tool = pim_find_program("llvm-addr2line");
    uintptr_t *addresses = pim_zalloc(program->instructions, sizeof *addresses);
    for (uint32_t number = 0; number < program->instructions; number++) {
        addresses[number] = program->code_address + number * program->isa->word_bytes;
    }
    pim_frames_look_up(tool != NULL ? tool : "addr2line", path, addresses, program->instructions,
                       keep_frame, &program);
    free(addresses);
    free(tool);
}

/* Starting addr2line takes longer than its answers, so it is asked about the whole program. */
static void find_lines(const pim_program_t *program)
{
    pim_lines_t *lines = program->lines;
    lines->frames = pim_zalloc(1, sizeof *lines->frames);
    lines->ends = pim_zalloc(program->instructions, sizeof *lines->ends);
    pim_error_t ignored;
    char *folder = pim_scratch_create(&ignored);
    if (folder == NULL) {
        return;
    }
    char *path = pim_format("%s/program", folder);
    if (pim_program_save(program, path)) {
        look_up(program, path);
    }
    free(path);
    pim_scratch_remove(folder);
    for (uint32_t number = 1; number < program->instructions; number++) {
        if (lines->ends[number] == 0) {
            lines->ends[number] = lines->ends[number - 1];
        }
    }
}

const pim_frame_t *pim_source_frames(const pim_program_t *program, uint32_t instruction,
                                     size_t *count)
{
    static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
    const pim_lines_t *lines = program->lines;
    *count = 0;
    if (lines == NULL || instruction >= program->instructions) {
        return NULL;
    }
    pim_os_lock(&lock);
    if (lines->frames == NULL) {
        find_lines(program);
    }
    pim_os_unlock(&lock);
    size_t first = instruction != 0 ? lines->ends[instruction - 1] : 0;
    *count = lines->ends[instruction] - first;
    return &lines->frames[first];
}

bool pim_is_library_file(const char *file)
{
    static const char *const parts[] = {"emu/sdk/dpu/",     "/syslib/",  "include/pim_malloc",
                                        "include/pim_slab", "src/slab/", "src/dpu/hal_port"};
    for (size_t index = 0; index < sizeof parts / sizeof parts[0]; index++) {
        if (strstr(file, parts[index]) != NULL) {
            return true;
        }
    }
    return false;
}

void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text)
{
    size_t count;
    const pim_frame_t *frames = pim_source_frames(program, instruction, &count);
    const char *lead = "at";
    for (size_t index = 0; index < count; index++) {
        const pim_frame_t *frame = &frames[index];
        if (!pim_is_library_file(frame->file) || index + 1 == count) {
            pim_add_error(text, frame->line != 0 ? "\n    %s %s:%lu" : "\n    %s %s", lead,
                          frame->file, frame->line);
            lead = "inlined at";
        }
    }
}

void pim_lines_free(pim_lines_t *lines)
{
    if (lines != NULL) {
        for (size_t index = 0; index < lines->string_count; index++) {
            free(lines->strings[index]);
        }
        free(lines->strings);
        free(lines->frames);
        free(lines->ends);
        free(lines);
    }
}
