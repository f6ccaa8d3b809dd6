#include "link.h"

#include "clang.h"
#include "compile.h"
#include "device/standin_abi.h"
#include "platform/strict.h"
#include "toolchain/text.h"
#include "toolchain_config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_STACK_BYTES "1024"
#define SDK_LOG_BYTES (1u << 20)

/* A size that is an expression is left to the linker. */
static bool check_stack(const char *name, const char *size, bool is_used, pim_error_t *error)
{
    char *end = NULL;
    unsigned long bytes = size != NULL ? strtoul(size, &end, 0) : 0;
    if (size == NULL || *end != '\0') {
        return true;
    }
    if (!is_used) {
        return bytes == 0 ||
               pim_warn(error, "UPMEM's linker refuses %s, since that tasklet does not run", name);
    }
    return (bytes != 0 && bytes % 8 == 0) ||
           pim_warn(error,
                    "UPMEM's linker refuses %s=%s: a stack is a positive multiple of 8 bytes", name,
                    size);
}

static bool add_stacks(pim_words_t *link, const pim_build_t *build, pim_error_t *error)
{
    const char *usual = pim_definition(&build->flags, "STACK_SIZE_DEFAULT");
    usual = usual != NULL ? usual : DEFAULT_STACK_BYTES;
    pim_words_add(link, "--defsym=STACK_SIZE_DEFAULT=%s", usual);
    bool ok = check_stack("STACK_SIZE_DEFAULT", usual, true, error);
    char *total = pim_format("--defsym=__pim_stack_bytes=0");
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        char *name = pim_format("STACK_SIZE_TASKLET_%u", id);
        const char *own = pim_definition(&build->flags, name);
        ok = ok && check_stack(name, own, id < build->tasklets, error);
        if (own != NULL) {
            pim_words_add(link, "--defsym=%s=%s", name, own);
        }
        if (id < build->tasklets) {
            pim_text_add(&total, " + (%s)", own != NULL ? own : usual);
        }
        free(name);
    }
    pim_words_take(link, total);
    /* A size that the user sets was chosen for the frames of UPMEM's compiler. Ours are a little
     * larger, so such a stack gets some slack.
     */
    bool is_fitted = pim_last_among(&build->flags, "-DSTACK_SIZE_*") != NULL;
    pim_words_add(link, "--defsym=__pim_stack_slack=%u", is_fitted ? PIM_ABI_STACK_SLACK : 0);
    return ok;
}

bool pim_begin_standin_link(pim_recipe_t *recipe, const pim_build_t *build, pim_error_t *error)
{
    pim_words_t *link = &recipe->link;
    recipe->compile = pim_standin_compile;
    pim_add_linker(link);
    pim_words_add(link, "--gc-sections");
    pim_words_add(link,
                  "--emit-relocs"); /* they tell the checker which variable an address names */
    pim_words_add(link, "--defsym=NR_TASKLETS=%u", build->tasklets);
    pim_words_add(link, "--defsym=__pim_v1b=%d", build->v1b);
    pim_words_add(link, "--defsym=__pim_buddy_cache=%d", pim_has_buddy_cache(build));
    bool ok = add_stacks(link, build, error);
    pim_words_add(link, "--script=%s/emu/sdk/dpu/dpu.ld", pim_source_root);
    if (!ok) {
        pim_words_free(link);
    }
    return ok;
}

/* Our libraries are quickest to compile as one file each. Only a program that defines a name of
 * theirs itself, such as one with its own copy of the allocator, needs an object for each source.
 */
typedef enum { AS_ONE_FILE, SOURCE_BY_SOURCE } grain_t;

static pim_words_t library_compiler(const pim_build_t *build)
{
    pim_words_t compiler = {0};
    pim_add_standin_compiler(&compiler, build);
    pim_words_split(&compiler, "",
                    "-O2 -gline-tables-only -Werror=implicit-function-declaration "
                    "-D__PIM_LIBRARY__");
    return compiler;
}

/* The runtime is the same for every design. Without -ffreestanding, the optimiser would turn the
 * loop inside memcpy into a call of memcpy. */
static void add_runtime(pim_recipe_t *recipe, const pim_build_t *build, grain_t grain)
{
    pim_words_t compiler =
        library_compiler(&(pim_build_t){.design = pim_designs, .v1b = build->v1b});
    pim_words_add(&compiler, "-ffreestanding");
    pim_recipe_add_library(recipe, &compiler, "emu/sdk/dpu",
                           grain == AS_ONE_FILE ? "runtime.c" : PIM_RUNTIME_SOURCES);
    pim_recipe_add_library(recipe, &compiler, "emu/sdk/dpu", "libc/double.c libc/float.c");
    pim_words_free(&compiler);
}

/* The allocator gets the flags that a user's Makefile would give it. */
static void add_allocator(pim_recipe_t *recipe, const pim_build_t *build, grain_t grain)
{
    pim_words_t compiler = library_compiler(build);
    pim_words_add(&compiler, "-DNR_TASKLETS=%u", build->tasklets);
    pim_add_allocator_flags(&compiler, build);
    if (grain == AS_ONE_FILE) {
        pim_recipe_add_library(recipe, &compiler, "src", build->design->one_file);
    } else {
        pim_recipe_add_library(recipe, &compiler, "src", build->design->sources);
        pim_recipe_add_library(recipe, &compiler, "src", "dpu/hal_port.c");
    }
    pim_words_free(&compiler);
}

/* The first `count` words of a command. */
static pim_words_t start_of(const pim_words_t *command, size_t count)
{
    pim_words_t start = {0};
    for (size_t index = 0; index < count; index++) {
        pim_words_add(&start, "%s", command->items[index]);
    }
    return start;
}

/* Runs the linker, and replaces `said` with what it prints. */
static bool run_linker(const pim_words_t *link, const char *flags, const char *output, char **said,
                       pim_error_t *error)
{
    pim_words_t command = start_of(link, link->count);
    pim_words_split(&command, "", flags);
    pim_words_add(&command, "-o");
    pim_words_add(&command, "%s", output);
    free(*said);
    bool ok = pim_spawn_quietly(&command, said, error);
    pim_words_free(&command);
    return ok;
}

static bool is_bitcode(const char *path)
{
    char magic[4] = "";
    FILE *file = *path != '-' ? fopen(path, "rb") : NULL;
    if (file != NULL) {
        (void)!fread(magic, 1, sizeof magic, file);
        (void)fclose(file);
    }
    return memcmp(magic, "BC\xc0\xde", sizeof magic) == 0;
}

/* Link-time optimisation. lld merges the bitcode that the program needs into one module, and the
 * object of that module takes its place in the command. */
static bool merge_bitcode(pim_recipe_t *recipe, char **said, pim_error_t *error)
{
    pim_compilation_t merged = {.source = pim_format("%s/merged.bc", recipe->folder),
                                .draft = pim_format("%s/merged.ll", recipe->folder),
                                .output = pim_format("%s/merged.o", recipe->folder)};
    pim_progress_step(pim_recipe_progress(recipe), "optimising the whole program");
    pim_words_add(&merged.compiler, "-O2");
    pim_words_t command = {0};
    bool ok = run_linker(&recipe->link, "--plugin-opt=emit-llvm", merged.source, said, error);
    if (ok && is_bitcode(merged.source)) {
        ok = pim_standin_compile_merged(&merged, error);
        for (size_t index = 0; index < recipe->link.count; index++) {
            const char *word = recipe->link.items[index];
            if (!is_bitcode(word) && !pim_among(word, "--whole-archive -whole-archive")) {
                pim_words_add(&command, "%s", word);
            }
            if (index == 0) {
                pim_words_add(&command, "%s", merged.output);
            }
        }
        pim_words_free(&recipe->link);
        recipe->link = command;
    }
    pim_compilation_free(&merged);
    return ok;
}

static bool has_bitcode(const pim_recipe_t *recipe, size_t programs_words)
{
    for (size_t index = 1; index < programs_words; index++) {
        if (is_bitcode(recipe->link.items[index])) {
            return true;
        }
    }
    return false;
}

/* The libraries are given as an archive, so the linker takes only the objects that it needs.
 * Compiling the allocator takes a second for each number of tasklets, so unless it is cached, the
 * program is first linked without it. */
static bool link_with_libraries(pim_recipe_t *recipe, const pim_build_t *build, grain_t grain,
                                const char *output, char **said, pim_error_t *error)
{
    size_t programs_words = recipe->link.count;
    pim_words_add(&recipe->link, "--start-lib");
    add_runtime(recipe, build, grain);
    if (!pim_recipe_compile(recipe, error)) {
        return false;
    }
    bool merges =
        pim_last_among(&build->flags, "-flto*") != NULL || has_bitcode(recipe, programs_words);
    pim_words_t without_allocator = start_of(&recipe->link, recipe->link.count);
    add_allocator(recipe, build, grain);
    pim_words_add(&recipe->link, "--end-lib");
    bool is_cached = recipe->compiled == recipe->count;
    bool needs_allocator = is_cached || merges;
    bool ok = !needs_allocator && run_linker(&without_allocator, "--end-lib", output, said, error);
    pim_words_free(&without_allocator);
    if (ok || (!needs_allocator && strstr(*said, "undefined symbol: pim_") == NULL)) {
        return ok;
    }
    free(*said);
    *said = NULL;
    return pim_recipe_compile(recipe, error) && (!merges || merge_bitcode(recipe, said, error)) &&
           run_linker(&recipe->link, "", output, said, error);
}

/* Whether the linker complained that the program defines a name that one of our objects has too. */
static bool clashes_with_library(const pim_recipe_t *recipe, size_t programs_words,
                                 const char *said)
{
    const char *clash = said != NULL ? strstr(said, "duplicate symbol") : NULL;
    for (size_t index = programs_words; clash != NULL && index < recipe->link.count; index++) {
        if (strstr(clash, recipe->link.items[index]) != NULL) {
            return true;
        }
    }
    return false;
}

static void explain_missing_malloc(const char *said, pim_error_t *error)
{
    static const char *const names[] = {"malloc", "calloc", "realloc", "aligned_alloc", "free"};
    for (size_t index = sizeof names / sizeof names[0]; index-- != 0;) {
        char *complaint = pim_format("undefined symbol: %s\n", names[index]);
        if (strstr(said, complaint) != NULL) {
            pim_set_error(error,
                          "a DPU has no %s. For MRAM use pim_malloc and pim_free, from "
                          "<pim_malloc.h>; for WRAM use mem_alloc, from <alloc.h>",
                          names[index]);
        }
        free(complaint);
    }
}

bool pim_end_standin_link(pim_recipe_t *recipe, const pim_build_t *build, const char *output,
                          pim_error_t *error)
{
    pim_words_t program = start_of(&recipe->link, recipe->link.count);
    char *said = NULL;
    bool ok = link_with_libraries(recipe, build, AS_ONE_FILE, output, &said, error);
    if (!ok && clashes_with_library(recipe, program.count, said)) {
        pim_words_free(&recipe->link);
        pim_words_append(&recipe->link, &program);
        ok = link_with_libraries(recipe, build, SOURCE_BY_SOURCE, output, &said, error);
    }
    (void)fputs(said != NULL ? said : "", stderr);
    if (!ok && said != NULL) {
        explain_missing_malloc(said, error);
    }
    free(said);
    pim_words_free(&program);
    pim_recipe_free(recipe);
    return ok;
}

static bool has_either(const pim_program_t *program, const char *symbol, const char *other)
{
    return pim_program_symbol(program, symbol) != NULL ||
           pim_program_symbol(program, other) != NULL;
}

/* UPMEM's runtime takes atomic bits and MRAM that ours does without: a bit and a log for printing,
 * and for handshakes a bit for each of the hardware's threads. */
static bool leaves_room_for_sdk(const pim_program_t *program, pim_error_t *error)
{
    uint32_t bits = pim_program_setting(program, "__pim_atomic_bits");
    bits += has_either(program, "pim_printf", "printf") ? 1 : 0;
    if (has_either(program, "handshake_notify", "handshake_wait_for")) {
        bits += program->model->tasklets;
    }
    if (bits > program->model->atomic_bits &&
        !pim_warn(error, "with UPMEM's runtime the program needs %u atomic bits; a %s DPU has %u",
                  bits, program->model->name, program->model->atomic_bits)) {
        return false;
    }
    bool needs_log = pim_program_symbol(program, "pim_printf") != NULL &&
                     pim_program_symbol(program, "__stdout_buffer") == NULL;
    return !needs_log ||
           pim_program_setting(program, "__sys_used_mram_end") <=
               PIM_ABI_MRAM_BYTES - SDK_LOG_BYTES ||
           pim_warn(error, "with UPMEM's runtime the MRAM variables leave no room for the 1 MiB "
                           "log of printf");
}

pim_program_t *pim_open_linked(const char *path, pim_error_t *error)
{
    pim_program_t *program = pim_program_open(path, error);
    if (program == NULL || !leaves_room_for_sdk(program, error)) {
        pim_program_close(program);
        (void)remove(path);
        return NULL;
    }
    return program;
}
