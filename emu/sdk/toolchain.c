#include "toolchain.h"

#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_STACK_BYTES "1024"
#define RUNTIME_SOURCES "runtime/alloc.c runtime/sync.c"
#define STACK_FLAG "-DSTACK_SIZE_DEFAULT="

const pim_design_t pim_designs[] = {PIM_DESIGNS, {NULL, NULL, NULL}};
const char pim_source_root[] = PIM_SOURCE_ROOT;

const pim_design_t *pim_design_named(const char *name)
{
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        if (strcmp(design->name, name) == 0) {
            return design;
        }
    }
    return NULL;
}

void pim_build_free(pim_build_t *build)
{
    pim_words_free(&build->sources);
    pim_words_free(&build->flags);
}

static void add_common_flags(pim_words_t *command, const pim_build_t *build)
{
    pim_words_add(command, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_append(command, &build->flags);
    pim_words_split(command, "-I" PIM_SOURCE_ROOT "/", "include emu/sdk/include");
    pim_words_split(command, "-I" PIM_SOURCE_ROOT "/src/", build->design->includes);
}

static const char *stack_bytes(const pim_build_t *build)
{
    const char *bytes = DEFAULT_STACK_BYTES;
    for (size_t index = 0; index < build->flags.count; index++) {
        if (strncmp(build->flags.items[index], STACK_FLAG, strlen(STACK_FLAG)) == 0) {
            bytes = build->flags.items[index] + strlen(STACK_FLAG);
        }
    }
    return bytes;
}

/* The commands that make `folder`/kernel: one to compile each source, and one to link. */
typedef struct {
    const char *folder;
    pim_words_t compiler; /* what they all start with */
    pim_words_t *compiles;
    size_t count;
    pim_words_t link;
} recipe_t;

/* `flag` is for these sources alone, and may be NULL. */
static void add_sources(recipe_t *recipe, const pim_words_t *sources, const char *flag)
{
    recipe->compiles =
        pim_regrow(recipe->compiles, recipe->count + sources->count, sizeof *recipe->compiles);
    for (size_t index = 0; index < sources->count; index++) {
        pim_words_t command = {0};
        pim_words_append(&command, &recipe->compiler);
        if (flag != NULL) {
            pim_words_add(&command, "%s", flag);
        }
        pim_words_add(&command, "-c");
        pim_words_add(&command, "%s", sources->items[index]);
        pim_words_add(&command, "-o%s/%zu.o", recipe->folder, recipe->count);
        pim_words_add(&recipe->link, "%s/%zu.o", recipe->folder, recipe->count);
        recipe->compiles[recipe->count++] = command;
    }
}

static void add_own_sources(recipe_t *recipe, const char *prefix, const char *list,
                            const char *flag)
{
    pim_words_t sources = {0};
    pim_words_split(&sources, prefix, list);
    add_sources(recipe, &sources, flag);
    pim_words_free(&sources);
}

/* Runs the recipe and frees it. */
static bool cook(recipe_t *recipe, pim_error_t *error)
{
    pim_words_add(&recipe->link, "-o%s/kernel", recipe->folder);
    bool ok =
        pim_spawn_all(recipe->compiles, recipe->count, error) && pim_spawn(&recipe->link, error);
    for (size_t index = 0; index < recipe->count; index++) {
        pim_words_free(&recipe->compiles[index]);
    }
    free(recipe->compiles);
    pim_words_free(&recipe->compiler);
    pim_words_free(&recipe->link);
    return ok;
}

static bool link_timed(const pim_build_t *build, const char *folder, pim_error_t *error)
{
    bool buddy_cache = strcmp(build->design->name, "hwsw") == 0;
    recipe_t recipe = {.folder = folder};
    pim_words_split(&recipe.compiler, "",
                    "clang --target=riscv32-unknown-elf -march=rv32im_zba_zbb -mno-relax -O2 "
                    "-ffreestanding -nostdlibinc -ffunction-sections -fdata-sections -D__DPU__ "
                    "-Werror=implicit-function-declaration");
    pim_words_add(&recipe.compiler, "-D__dpu_%s__", build->v1b ? "v1B" : "v1A");
    pim_words_split(&recipe.compiler, "", buddy_cache ? "-D__dpu_buddy_cache__" : "");
    add_common_flags(&recipe.compiler, build);
    pim_words_split(&recipe.compiler, "-I" PIM_SOURCE_ROOT "/", "src/dpu emu/sdk/libc");

    pim_words_split(&recipe.link, "", "ld.lld --gc-sections");
    pim_words_add(&recipe.link, "--script=%s/emu/sdk/dpu.ld", pim_source_root);
    pim_words_add(&recipe.link, "--defsym=NR_TASKLETS=%u", build->tasklets);
    pim_words_add(&recipe.link, "--defsym=STACK_SIZE_DEFAULT=%s", stack_bytes(build));
    pim_words_add(&recipe.link, "--defsym=__pim_v1b=%d", build->v1b);
    pim_words_add(&recipe.link, "--defsym=__pim_buddy_cache=%d", buddy_cache);

    add_sources(&recipe, &build->sources, NULL);
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/src/", build->design->sources, NULL);
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/src/", "dpu/hal_port.c", NULL);
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/emu/sdk/",
                    RUNTIME_SOURCES " libc/divide.c libc/start.c libc/string.c", NULL);
    return cook(&recipe, error);
}

pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error)
{
    char *folder = pim_scratch_create(error);
    if (folder == NULL) {
        return NULL;
    }
    char *path = pim_format("%s/kernel", folder);
    pim_program_t *program =
        link_timed(build, folder, error) ? pim_program_open(path, error) : NULL;
    free(path);
    pim_scratch_remove(folder);
    return program;
}

bool pim_build_native(const pim_build_t *build, const char *folder, pim_error_t *error)
{
    recipe_t recipe = {.folder = folder};
    const char *compiler = getenv("CC");
    pim_words_split(&recipe.compiler, "", compiler != NULL && *compiler != '\0' ? compiler : "cc");
    pim_words_split(&recipe.compiler, "", "-O1 -g -fno-omit-frame-pointer -pthread");
    if (build->sanitizer != NULL) {
        pim_words_add(&recipe.compiler, "-fsanitize=%s", build->sanitizer);
    }
    pim_words_append(&recipe.link, &recipe.compiler);
    pim_words_add(&recipe.compiler, "-D_DEFAULT_SOURCE");
    add_common_flags(&recipe.compiler, build);
    pim_words_split(&recipe.compiler, "-I" PIM_SOURCE_ROOT "/", "emu emu/native src");

    add_sources(&recipe, &build->sources, "-Dmain=pim_kernel_main");
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/src/", build->design->sources,
                    "-include" PIM_SOURCE_ROOT "/emu/native/unwrapped.h");
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/emu/", PIM_NATIVE_SOURCES, NULL);
    add_own_sources(&recipe, PIM_SOURCE_ROOT "/emu/sdk/", RUNTIME_SOURCES " runtime/native.c",
                    NULL);
    if (build->sanitizer != NULL && strcmp(build->sanitizer, "thread") == 0) {
        add_own_sources(&recipe, PIM_SOURCE_ROOT "/emu/", "native/word_races.c", NULL);
        pim_words_split(&recipe.link, "-Wl,--wrap=__tsan_write", "1 2 4");
    }
    return cook(&recipe, error);
}
