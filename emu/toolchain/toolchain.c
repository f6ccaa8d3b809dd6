/* The steps that every way of building a kernel shares. */
#include "toolchain.h"

#include <stdlib.h>
#include <string.h>

#define ALLOCATOR_FLAG "-DPIM_"

void pim_build_free(pim_build_t *build)
{
    pim_words_free(&build->sources);
    pim_words_free(&build->flags);
}

const char *pim_definition(const pim_words_t *flags, const char *name)
{
    char *start = pim_format("-D%s=", name);
    const char *value = NULL;
    for (size_t index = 0; index < flags->count; index++) {
        if (strncmp(flags->items[index], start, strlen(start)) == 0) {
            value = flags->items[index] + strlen(start);
        }
    }
    free(start);
    return value;
}

void pim_add_includes(pim_words_t *command, const char *flag, const char *folders)
{
    char *prefix = pim_format("%s%s/", flag, pim_source_root);
    pim_words_split(command, prefix, folders);
    free(prefix);
}

void pim_add_allocator_flags(pim_words_t *command, const pim_build_t *build)
{
    for (size_t index = 0; index < build->flags.count; index++) {
        if (strncmp(build->flags.items[index], ALLOCATOR_FLAG, strlen(ALLOCATOR_FLAG)) == 0) {
            pim_words_add(command, "%s", build->flags.items[index]);
        }
    }
}

void pim_add_kernel(pim_recipe_t *recipe, pim_words_t *compiler, const pim_build_t *build)
{
    pim_words_add(compiler, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_append(compiler, &build->flags);
    for (size_t index = 0; index < build->sources.count; index++) {
        if (build->has_our_sources) {
            pim_recipe_add_cached(recipe, compiler, build->sources.items[index]);
        } else {
            pim_recipe_add(recipe, compiler, build->sources.items[index]);
        }
    }
}
