#include "native.h"

#include "native/unwrapped_flags.h"
#include "platform/sanitizers.h"
#include "sdk/dpu/native/sdk_config.h"
#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

#define SDK_HEADERS "include emu/sdk/dpu/native/include emu/sdk/dpu/include emu/platform/include"
#define OWN_HEADERS "emu emu/native src"
#define FIXED_BANK_FLAG "-DPIM_SDK_FIXED_BANK"

static bool sanitizes(const pim_build_t *build, const char *what)
{
    return build->sanitizer != NULL && strcmp(build->sanitizer, what) == 0;
}

/* What every command starts with, the link too. */
static pim_words_t host_compiler(const pim_build_t *build)
{
    const char *name = getenv("CC");
    pim_words_t command = {0};
    pim_words_split(&command, "", name != NULL && *name != '\0' ? name : "cc");
    pim_words_split(&command, "", "-O1 -g -fno-omit-frame-pointer -pthread " PIM_SDK_FLAGS);
    if (build->sanitizer != NULL) {
        pim_words_add(&command, "-fsanitize=%s", build->sanitizer);
    }
    return command;
}

static pim_words_t own_compiler(const pim_build_t *build)
{
    pim_words_t command = host_compiler(build);
    pim_words_split(&command, "", "-D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE");
    pim_add_includes(&command, "-I", SDK_HEADERS " " OWN_HEADERS);
    pim_add_allocator_flags(&command, build);
    return command;
}

static bool compiles(const pim_words_t *compiler, const pim_build_t *build)
{
    pim_words_t command = {0};
    pim_words_append(&command, compiler);
    pim_words_add(&command, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_append(&command, &build->flags);
    pim_words_add(&command, "-fsyntax-only");
    pim_words_append(&command, &build->sources);
    char *said = NULL;
    pim_error_t ignored;
    bool ok = pim_spawn_quietly(&command, &said, &ignored);
    free(said);
    pim_words_free(&command);
    return ok;
}

static bool asks_for_fixed_bank(const pim_build_t *build)
{
    for (size_t index = 0; index < build->flags.count; index++) {
        if (strncmp(build->flags.items[index], FIXED_BANK_FLAG, strlen(FIXED_BANK_FLAG)) == 0) {
            return true;
        }
    }
    return false;
}

/* A fixed bank is less aligned than a mapped one, so it is only for a kernel that does not compile
 * without: one that has DPU_MRAM_HEAP_POINTER in an initialiser. Gives whether it is needed. */
static bool add_kernel(pim_recipe_t *recipe, const pim_build_t *build)
{
    pim_words_t compiler = host_compiler(build);
    pim_words_split(&compiler, "", "-D_DEFAULT_SOURCE -include pim_kernel.h");
    if (sanitizes(build, "thread")) {
        /* GCC would load `ready` in `me() == 0 && !ready` on every tasklet, and TSan report it. */
        pim_words_add(&compiler, "-O0");
    }
    pim_add_includes(&compiler, "-isystem", SDK_HEADERS);
    pim_add_includes(&compiler, "-idirafter", OWN_HEADERS);
    bool fixed_bank = asks_for_fixed_bank(build) || !compiles(&compiler, build);
    if (fixed_bank) {
        pim_words_add(&compiler, FIXED_BANK_FLAG);
    }
    pim_add_kernel(recipe, &compiler, build);
    pim_words_free(&compiler);
    return fixed_bank;
}

static void add_main(pim_recipe_t *recipe, const pim_build_t *build)
{
    pim_words_t compiler = own_compiler(build);
    pim_words_add(&compiler, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_add(&compiler, "-DCHECK_BLOCKS=%d", sanitizes(build, "address"));
    pim_recipe_add_library(recipe, &compiler, "emu", "sdk/dpu/native/native_main.c");
    pim_words_free(&compiler);
}

/* Whether the archives that were built with the tool are what compiling them now would give. */
static bool can_use_archives(const pim_build_t *build)
{
    const char *compiler = getenv("CC");
    bool is_same_compiler =
        compiler == NULL || *compiler == '\0' || strcmp(compiler, PIM_BUILT_WITH) == 0;
    pim_words_t flags = {0};
    pim_add_allocator_flags(&flags, build);
    bool has_flags = flags.count > (asks_for_fixed_bank(build) ? 1 : 0);
    pim_words_free(&flags);
    return PIM_HAS_PLAIN_LIBRARIES && is_same_compiler && build->sanitizer == NULL && !has_flags;
}

static void compile_allocator(pim_recipe_t *recipe, const pim_build_t *build)
{
    pim_words_t compiler = own_compiler(build);
    pim_words_split(&compiler, "", PIM_UNWRAPPED_FLAGS);
    pim_recipe_add_library(recipe, &compiler, "src", build->design->one_file);
    pim_words_free(&compiler);
}

/* False, with nothing added, if one of the archives is missing. */
static bool add_archives(pim_recipe_t *recipe, const pim_build_t *build)
{
    char *sdk = pim_native_library(PIM_BUILT_SDK_LIBRARY);
    char *allocator = pim_native_library(PIM_BUILT_ALLOCATOR_LIBRARY);
    char *engine = pim_native_library(PIM_BUILT_ENGINE_LIBRARY);
    bool has_all = sdk != NULL && allocator != NULL && engine != NULL;
    if (has_all) {
        /* For any other design, the archive gives only the wrappers around it. */
        if (strcmp(build->design->name, PIM_BUILT_DESIGN) != 0) {
            compile_allocator(recipe, build);
        }
        pim_words_add(&recipe->link, "%s", sdk);
        pim_words_add(&recipe->link, "%s", allocator);
        pim_words_add(&recipe->link, "%s", engine);
    }
    free(sdk);
    free(allocator);
    free(engine);
    return has_all;
}

static void compile_libraries(pim_recipe_t *recipe, const pim_build_t *build, bool fixed_bank)
{
    compile_allocator(recipe, build);
    pim_words_t compiler = own_compiler(build);
    pim_recipe_add_library(recipe, &compiler, "emu", PIM_SDK_SOURCES);
    if (fixed_bank) {
        pim_recipe_add_library(recipe, &compiler, "emu", "sdk/dpu/native/fixed_bank.c");
    }
    if (sanitizes(build, "thread")) {
        pim_recipe_add_library(recipe, &compiler, "emu", "native/word_races.c");
        pim_words_split(&recipe->link, "", PIM_TSAN_WATCH_LINK_FLAGS);
    }
    pim_words_free(&compiler);
}

bool pim_build_host_program(const pim_build_t *build, const char *folder, const char *output,
                            pim_error_t *error)
{
    pim_recipe_t recipe = {.folder = folder, .link = host_compiler(build)};
    bool fixed_bank = add_kernel(&recipe, build);
    add_main(&recipe, build);
    if (!can_use_archives(build) || !add_archives(&recipe, build)) {
        compile_libraries(&recipe, build, fixed_bank);
    }
    return pim_recipe_cook(&recipe, output, error);
}
