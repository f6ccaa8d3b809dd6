#include "upmem.h"

#include "platform/paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COMPILER "dpu-upmem-dpurte-clang"

bool pim_upmem_chosen(void)
{
    const char *name = getenv("PIM_TOOLCHAIN");
    return name != NULL && strcmp(name, "upmem") == 0;
}

/* Our stand-ins are the scripts that call $PIM_EMU. */
static bool is_real_compiler(const char *path)
{
    char start[1024] = "";
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return false;
    }
    bool readable = fread(start, 1, sizeof start - 1, file) != 0;
    (void)fclose(file);
    return readable && strstr(start, "PIM_EMU") == NULL;
}

char *pim_find_upmem_compiler(pim_error_t *error)
{
    char *found = NULL;
    for (const char *rest = getenv("PATH"); found == NULL && rest != NULL && *rest != '\0';) {
        size_t length = strcspn(rest, ":");
        char *path = pim_format("%.*s/" COMPILER, (int)length, rest);
        found = is_real_compiler(path) ? pim_find_program(path) : NULL;
        free(path);
        rest += length + (rest[length] == ':');
    }
    if (found == NULL) {
        pim_set_error(error,
                      "--toolchain upmem needs UPMEM's " COMPILER
                      " on the PATH, and not our stand-in; its SDK's upmem_env.sh puts it there");
    }
    return found;
}

static bool has_buddy_cache(const pim_build_t *build)
{
    return strcmp(build->design->name, "hwsw") == 0;
}

static pim_words_t compile_command(const char *compiler, const pim_build_t *build)
{
    pim_words_t command = {0};
    pim_words_add(&command, "%s", compiler);
    pim_words_add(&command, "-mcpu=%s", build->v1b ? "v1B" : "v1A");
    pim_words_split(&command, "", "-O2 -g -Werror=implicit-function-declaration");
    pim_words_split(&command, "", has_buddy_cache(build) ? "-D__dpu_buddy_cache__" : "");
    pim_add_includes(&command, "-isystem", "emu/sdk/dpu/upmem include");
    return command;
}

/* The compiler takes the tasklets and their stacks from the -D flags of the link. */
static void begin_link(pim_words_t *link, const char *compiler, const pim_build_t *build)
{
    pim_words_add(link, "%s", compiler);
    pim_words_add(link, "-mcpu=%s", build->v1b ? "v1B" : "v1A");
    pim_words_split(link, "", "-Wno-unused-command-line-argument");
    pim_words_add(link, "-Wl,--defsym=__pim_buddy_cache=%d", has_buddy_cache(build));
    pim_words_add(link, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_append(link, &build->flags);
}

static void add_kernel(pim_recipe_t *recipe, const char *compiler, const pim_build_t *build)
{
    pim_words_t command = compile_command(compiler, build);
    pim_add_includes(&command, "-idirafter", "src/dpu");
    pim_words_add(&command, "-include");
    pim_words_add(&command, "%s/emu/sdk/dpu/upmem/pim_engine.h", pim_source_root);
    pim_add_kernel(recipe, &command, build);
    pim_words_free(&command);
}

/* As an archive, so that a program may bring its own allocator. */
static void add_allocator(pim_recipe_t *recipe, const char *compiler, const pim_build_t *build)
{
    pim_words_t command = compile_command(compiler, build);
    pim_words_add(&command, "-DNR_TASKLETS=%u", build->tasklets);
    pim_add_allocator_flags(&command, build);
    pim_add_includes(&command, "-I", "src/dpu");
    pim_words_add(&recipe->link, "-Wl,--start-lib");
    pim_recipe_add_library(recipe, &command, "src", build->design->sources);
    pim_recipe_add_library(recipe, &command, "src", "dpu/hal_port.c");
    pim_words_add(&recipe->link, "-Wl,--end-lib");
    pim_words_free(&command);
}

pim_program_t *pim_build_upmem(const pim_build_t *build, const char *output, pim_error_t *error)
{
    char *compiler = pim_find_upmem_compiler(error);
    char *folder = compiler != NULL ? pim_scratch_create(error) : NULL;
    pim_program_t *program = NULL;
    if (folder != NULL) {
        pim_recipe_t recipe = {.folder = folder};
        begin_link(&recipe.link, compiler, build);
        add_kernel(&recipe, compiler, build);
        add_allocator(&recipe, compiler, build);
        char *path = output != NULL ? pim_format("%s", output) : pim_format("%s/kernel", folder);
        program = pim_recipe_cook(&recipe, path, error) ? pim_program_open(path, error) : NULL;
        free(path);
        pim_scratch_remove(folder);
    }
    free(compiler);
    return program;
}
