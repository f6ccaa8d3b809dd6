#include "recipe.h"

#include "cache.h"
#include "sources.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pim_words_t command_for(const pim_words_t *compiler, const char *source)
{
    pim_words_t command = {0};
    pim_words_append(&command, compiler);
    pim_words_add(&command, "-c");
    pim_words_add(&command, "%s", source);
    return command;
}

static void add_compile(pim_recipe_t *recipe, pim_words_t command, const char *object)
{
    pim_words_add(&command, "-o%s", object);
    recipe->compiles = pim_regrow(recipe->compiles, recipe->count + 1, sizeof *recipe->compiles);
    recipe->compiles[recipe->count++] = command;
}

void pim_recipe_add(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source)
{
    char *object = pim_format("%s/%zu.o", recipe->folder, recipe->count);
    add_compile(recipe, command_for(compiler, source), object);
    pim_words_take(&recipe->link, object);
}

static void add_cached(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source)
{
    pim_words_t command = command_for(compiler, source);
    char *object = pim_cache_path(&command);
    if (object == NULL) {
        pim_words_free(&command);
        pim_recipe_add(recipe, compiler, source);
        return;
    }
    if (access(object, R_OK) == 0) {
        pim_words_free(&command);
    } else {
        char *draft = pim_cache_draft();
        add_compile(recipe, command, draft);
        pim_words_take(&recipe->renames, draft);
        pim_words_add(&recipe->renames, "%s", object);
    }
    pim_words_take(&recipe->link, object);
}

void pim_recipe_add_own(pim_recipe_t *recipe, const pim_words_t *compiler, const char *folder,
                        const char *list)
{
    char *prefix = pim_format("%s/%s/", pim_source_root, folder);
    pim_words_t sources = {0};
    pim_words_split(&sources, prefix, list);
    for (size_t index = 0; index < sources.count; index++) {
        add_cached(recipe, compiler, sources.items[index]);
    }
    pim_words_free(&sources);
    free(prefix);
}

bool pim_recipe_cook(pim_recipe_t *recipe, const char *output, pim_error_t *error)
{
    bool ok = pim_spawn_all(recipe->compiles, recipe->count, error);
    for (size_t index = 0; index < recipe->renames.count; index += 2) {
        char *const *pair = recipe->renames.items + index;
        ok = ok &&
             (rename(pair[0], pair[1]) == 0 || pim_fail(error, "%s: %s", pair[1], strerror(errno)));
        (void)unlink(pair[0]);
    }
    pim_words_add(&recipe->link, "-o");
    pim_words_add(&recipe->link, "%s", output);
    ok = ok && pim_spawn(&recipe->link, error);
    for (size_t index = 0; index < recipe->count; index++) {
        pim_words_free(&recipe->compiles[index]);
    }
    free(recipe->compiles);
    pim_words_free(&recipe->renames);
    pim_words_free(&recipe->link);
    return ok;
}
