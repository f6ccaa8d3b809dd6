#include "recipe.h"

#include "cache.h"
#include "platform/parallel.h"
#include "sources.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const pim_recipe_t *recipe;
    pim_error_t *error; /* of the first failure */
    bool failed;
} progress_t;

void pim_compilation_free(pim_compilation_t *compilation)
{
    pim_words_free(&compilation->compiler);
    free(compilation->source);
    free(compilation->output);
    free(compilation->draft);
    free(compilation->cached);
}

/* Takes over `cached`. */
static void add(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source, char *cached,
                bool is_ours)
{
    pim_compilation_t compilation = {
        .source = pim_format("%s", source),
        .output = cached != NULL ? pim_temporary_name(cached)
                                 : pim_format("%s/%zu.o", recipe->folder, recipe->count),
        .draft = pim_format("%s/%zu.draft", recipe->folder, recipe->count),
        .cached = cached,
        .is_ours = is_ours,
    };
    pim_words_append(&compilation.compiler, compiler);
    pim_words_add(&recipe->link, "%s", cached != NULL ? cached : compilation.output);
    recipe->compilations = pim_regrow(recipe->compilations, recipe->count + 1, sizeof compilation);
    recipe->compilations[recipe->count++] = compilation;
}

void pim_recipe_add(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source)
{
    add(recipe, compiler, source, NULL, false);
}

void pim_recipe_add_own(pim_recipe_t *recipe, const pim_words_t *compiler, const char *folder,
                        const char *list)
{
    char *prefix = pim_format("%s/%s/", pim_source_root, folder);
    pim_words_t sources = {0};
    pim_words_split(&sources, prefix, list);
    for (size_t index = 0; index < sources.count; index++) {
        char *cached = pim_cached_object(compiler, sources.items[index]);
        if (cached != NULL && pim_cache_has(cached)) {
            pim_words_take(&recipe->link, cached);
        } else {
            add(recipe, compiler, sources.items[index], cached, true);
        }
    }
    pim_words_free(&sources);
    free(prefix);
}

static bool run_compiler(const pim_compilation_t *compilation, pim_error_t *error)
{
    pim_words_t command = {0};
    pim_words_append(&command, &compilation->compiler);
    pim_words_add(&command, "-c");
    pim_words_add(&command, "%s", compilation->source);
    pim_words_add(&command, "-o%s", compilation->output);
    bool ok = pim_spawn(&command, error);
    pim_words_free(&command);
    return ok;
}

static void compile_one(size_t index, void *context)
{
    progress_t *progress = context;
    if (__atomic_load_n(&progress->failed, __ATOMIC_RELAXED)) {
        return;
    }
    const pim_recipe_t *recipe = progress->recipe;
    const pim_compilation_t *compilation = &recipe->compilations[recipe->compiled + index];
    pim_error_t error;
    bool ok = (recipe->compile != NULL ? recipe->compile : run_compiler)(compilation, &error);
    if (compilation->cached != NULL) {
        ok = ok && (pim_replace_file(compilation->output, compilation->cached) ||
                    pim_fail(&error, "%s: %s", compilation->cached, strerror(errno)));
        (void)remove(compilation->output);
    }
    if (!ok && !__atomic_exchange_n(&progress->failed, true, __ATOMIC_RELAXED)) {
        *progress->error = error;
    }
}

bool pim_recipe_compile(pim_recipe_t *recipe, pim_error_t *error)
{
    progress_t progress = {recipe, error, false};
    pim_parallel_for(recipe->count - recipe->compiled, compile_one, &progress);
    recipe->compiled = recipe->count;
    return !progress.failed;
}

bool pim_recipe_link(pim_recipe_t *recipe, const char *output, pim_error_t *error)
{
    pim_words_add(&recipe->link, "-o");
    pim_words_add(&recipe->link, "%s", output);
    return pim_spawn(&recipe->link, error);
}

void pim_recipe_free(pim_recipe_t *recipe)
{
    for (size_t index = 0; index < recipe->count; index++) {
        pim_compilation_free(&recipe->compilations[index]);
    }
    free(recipe->compilations);
    pim_words_free(&recipe->link);
}

bool pim_recipe_cook(pim_recipe_t *recipe, const char *output, pim_error_t *error)
{
    bool ok = pim_recipe_compile(recipe, error) && pim_recipe_link(recipe, output, error);
    pim_recipe_free(recipe);
    return ok;
}
