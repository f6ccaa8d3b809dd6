#include "recipe.h"

#include "cache.h"
#include "platform/parallel.h"
#include "platform/strict.h"
#include "sources.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const pim_recipe_t *recipe;
    pim_error_t *error; /* of the first failure */
    bool failed;
} outcome_t;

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
                bool is_library)
{
    pim_compilation_t compilation = {
        .source = pim_format("%s", source),
        .output = cached != NULL ? pim_temporary_name(cached)
                                 : pim_format("%s/%zu.o", recipe->folder, recipe->count),
        .draft = pim_format("%s/%zu.draft", recipe->folder, recipe->count),
        .cached = cached,
        .is_library = is_library,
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

static void add_unless_cached(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source,
                              bool is_library)
{
    /* A kernel that was let through with a warning must be compiled again when that is an error. */
    char *input = pim_format("%s%s", source, !is_library && pim_strict() ? ", strictly" : "");
    char *cached = pim_cache_path(PIM_CACHED_OBJECT, compiler, input);
    free(input);
    if (pim_cache_has(cached)) {
        pim_words_take(&recipe->link, cached);
    } else {
        add(recipe, compiler, source, cached, is_library);
    }
}

void pim_recipe_add_cached(pim_recipe_t *recipe, const pim_words_t *compiler, const char *source)
{
    add_unless_cached(recipe, compiler, source, false);
}

void pim_recipe_add_library(pim_recipe_t *recipe, const pim_words_t *compiler, const char *folder,
                            const char *list)
{
    char *prefix = pim_format("%s/%s/", pim_source_root, folder);
    pim_words_t sources = {0};
    pim_words_split(&sources, prefix, list);
    for (size_t index = 0; index < sources.count; index++) {
        add_unless_cached(recipe, compiler, sources.items[index], true);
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
    outcome_t *outcome = context;
    if (__atomic_load_n(&outcome->failed, __ATOMIC_RELAXED)) {
        return;
    }
    const pim_recipe_t *recipe = outcome->recipe;
    const pim_compilation_t *compilation = &recipe->compilations[recipe->compiled + index];
    pim_error_t error;
    bool ok = (recipe->compile != NULL ? recipe->compile : run_compiler)(compilation, &error);
    if (compilation->cached != NULL) {
        ok = ok && (pim_replace_file(compilation->output, compilation->cached) ||
                    pim_fail(&error, "%s: %s", compilation->cached, strerror(errno)));
        (void)remove(compilation->output);
    }
    if (!ok && !__atomic_exchange_n(&outcome->failed, true, __ATOMIC_RELAXED)) {
        *outcome->error = error;
    }
}

pim_progress_t *pim_recipe_progress(pim_recipe_t *recipe)
{
    if (recipe->progress == NULL) {
        recipe->progress = pim_progress_begin();
    }
    return recipe->progress;
}

static void announce(pim_recipe_t *recipe)
{
    const pim_compilation_t *first = &recipe->compilations[recipe->compiled];
    bool has_library = recipe->compilations[recipe->count - 1].is_library;
    size_t others = recipe->count - recipe->compiled - 1;
    char *more = others == 0 ? pim_format("%s", "")
                             : pim_format(" and %zu more file%s", others, others == 1 ? "" : "s");
    pim_progress_step(pim_recipe_progress(recipe), "compiling %s%s%s", first->source, more,
                      has_library && pim_cache_folder != NULL ? ", for later builds too" : "");
    free(more);
}

bool pim_recipe_compile(pim_recipe_t *recipe, pim_error_t *error)
{
    if (recipe->compiled != recipe->count) {
        announce(recipe);
    }
    outcome_t outcome = {recipe, error, false};
    pim_parallel_for(recipe->count - recipe->compiled, compile_one, &outcome);
    recipe->compiled = recipe->count;
    return !outcome.failed;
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
    pim_progress_end(recipe->progress);
    pim_words_free(&recipe->link);
}

bool pim_recipe_cook(pim_recipe_t *recipe, const char *output, pim_error_t *error)
{
    bool ok = pim_recipe_compile(recipe, error) && pim_recipe_link(recipe, output, error);
    pim_recipe_free(recipe);
    return ok;
}
