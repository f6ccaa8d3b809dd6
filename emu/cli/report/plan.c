#include "plan.h"

#include "cli/bench_result.h"
#include "device/transfer.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#define SHELL_SAFE "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_+,./:=-"

typedef enum { NO_INPUT, GRAPHS, REQUESTS, TRACES } input_t;

typedef struct {
    const char *experiment;
    const char *options;
    input_t input;
    bool any_design;
} recipe_t;

/* In the order of the page. */
static const recipe_t recipes[] = {
    {"micro", "", NO_INPUT, true},         {"graph", "", GRAPHS, true},
    {"attention", "", REQUESTS, true},     {"fragmentation", "", GRAPHS, true},
    {"design-space", "", NO_INPUT, false}, {"heap-size", "", NO_INPUT, false},
    {"contention", "", NO_INPUT, false},   {"buddy-cache", "", NO_INPUT, false},
    {"trace", "", TRACES, true},           {"churn", "--tasklets 16", NO_INPUT, true},
};

#define RECIPES (sizeof recipes / sizeof recipes[0])

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* A path that starts with a dash would be taken for an option. */
static const char *guard_of(const char *path)
{
    return *path == '-' ? "./" : "";
}

static bool list_files(const char *path, pim_words_t *files, pim_error_t *error)
{
    struct dirent **entries;
    int count = scandir(path, &entries, is_visible, by_name);
    if (count < 0) {
        pim_words_add(files, "%s%s", guard_of(path), path);
        return true;
    }
    for (int index = 0; index < count; index++) {
        struct stat status;
        char *file = pim_format("%s%s%s%s", guard_of(path), path,
                                path[strlen(path) - 1] == '/' ? "" : "/", entries[index]->d_name);
        if (stat(file, &status) != 0 || !S_ISDIR(status.st_mode)) {
            pim_words_add(files, "%s", file);
        }
        free(file);
        free(entries[index]);
    }
    free(entries);
    return files->count != 0 || pim_fail(error, "%s: the folder has no files", path);
}

static char *name_of(const pim_words_t *words)
{
    uLong sum = 0;
    for (size_t index = 0; index < words->count; index++) {
        sum = crc32(sum, (const Bytef *)words->items[index], (uInt)strlen(words->items[index]) + 1);
    }
    return words->count == 1 ? pim_format("%s", words->items[0])
                             : pim_format("%s-%08lx", words->items[0], sum);
}

static void add_option(pim_words_t *words, const char *option, const char *value)
{
    if (value != NULL) {
        pim_words_add(words, "%s", option);
        pim_words_add(words, "%s", value);
    }
}

static void add_run(pim_plan_t *plan, const recipe_t *recipe, const char *designs, const char *file,
                    const char *dpus)
{
    pim_run_t run = {.experiment = pim_experiment_named(recipe->experiment)};
    pim_words_add(&run.words, "%s", recipe->experiment);
    if (file != NULL) {
        pim_words_add(&run.words, "%s", file);
        run.file = file != plan->generated_trace ? run.words.items[1] : NULL;
    }
    pim_words_split(&run.words, "", recipe->options);
    add_option(&run.words, "--design", recipe->any_design ? designs : NULL);
    add_option(&run.words, "--dpus", dpus);
    run.name = name_of(&run.words);
    plan->runs = pim_regrow(plan->runs, plan->count + 1, sizeof run);
    plan->runs[plan->count++] = run;
}

/* One run for each file; and on a graph, for each number of DPUs. */
static bool add_runs(pim_plan_t *plan, const recipe_t *recipe, const pim_choices_t *choices,
                     pim_error_t *error)
{
    const char *const paths[] = {NULL, choices->graphs, choices->requests, choices->traces};
    const char *path = paths[recipe->input];
    const char *fallback = NULL;
    if (recipe->input == TRACES && path == NULL) {
        fallback = plan->generated_trace =
            pim_format("%s%s/generated.trace", guard_of(choices->folder), choices->folder);
    }
    pim_words_t files = {0};
    pim_words_t dpus = pim_words_between_commas(recipe->input == GRAPHS ? choices->dpus : NULL);
    bool ok = path == NULL || list_files(path, &files, error);
    for (size_t file = 0; ok && (file == 0 || file < files.count); file++) {
        for (size_t count = 0; count == 0 || count < dpus.count; count++) {
            add_run(plan, recipe, choices->designs, files.count != 0 ? files.items[file] : fallback,
                    dpus.count != 0 ? dpus.items[count] : NULL);
        }
    }
    pim_words_free(&files);
    pim_words_free(&dpus);
    return ok;
}

static bool check_dpus(const char *list, pim_error_t *error)
{
    pim_words_t counts = pim_words_between_commas(list);
    bool given[PIM_MAX_DPUS + 1] = {false};
    bool ok = true;
    for (size_t index = 0; ok && index < counts.count; index++) {
        uint64_t count = 0;
        ok = pim_parse_number("--dpus", counts.items[index], 1, PIM_MAX_DPUS, &count, error) &&
             (!given[count] || pim_fail(error, "--dpus has %s twice", counts.items[index]));
        given[ok ? count : 0] = true;
    }
    pim_words_free(&counts);
    return ok;
}

static bool choose(const char *only, bool chosen[RECIPES], pim_error_t *error)
{
    pim_words_t names = pim_words_between_commas(only);
    bool ok = true;
    for (size_t index = 0; ok && index < names.count; index++) {
        ok = false;
        pim_set_error(error, "--only has no experiment '%s'; choose from:", names.items[index]);
        for (size_t recipe = 0; recipe < RECIPES; recipe++) {
            pim_add_error(error, " %s", recipes[recipe].experiment);
            if (strcmp(recipes[recipe].experiment, names.items[index]) == 0) {
                ok = chosen[recipe] = true;
            }
        }
    }
    pim_words_free(&names);
    return ok;
}

bool pim_plan_make(const pim_choices_t *choices, pim_plan_t *plan, pim_error_t *error)
{
    const pim_design_t *designs[PIM_MAX_DESIGNS + 1] = {0};
    bool chosen[RECIPES] = {false};
    *plan = (pim_plan_t){0};
    bool ok = choose(choices->only, chosen, error) && check_dpus(choices->dpus, error) &&
              pim_parse_designs(choices->designs, designs, error);
    for (size_t index = 0; ok && index < RECIPES; index++) {
        if (choices->only == NULL || chosen[index]) {
            ok = add_runs(plan, &recipes[index], choices, error);
        }
    }
    return ok;
}

void pim_plan_free(pim_plan_t *plan)
{
    for (pim_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        pim_words_free(&run->words);
        free(run->name);
        cJSON_Delete(run->result);
    }
    free(plan->runs);
    free(plan->generated_trace);
}

/* Adds `before`, and the word in quotes if it needs them. Takes over the line, and gives the new.
 */
static char *append(char *line, const char *before, const char *word)
{
    const char *quote = word[strspn(word, SHELL_SAFE)] != '\0' ? "'" : "";
    char *escaped = pim_zalloc(strlen(word) + 1, sizeof "'\\''");
    for (char *end = escaped; *word != '\0'; word++) {
        end = *word == '\'' ? stpcpy(end, "'\\''") : stpncpy(end, word, 1);
    }
    char *longer =
        pim_format("%s%s%s%s%s", line != NULL ? line : "", before, quote, escaped, quote);
    free(escaped);
    free(line);
    return longer;
}

char *pim_run_command(const pim_run_t *run, const char *program, const char *output)
{
    char *line = append(NULL, "", program);
    for (size_t index = 0; index < run->words.count; index++) {
        line = append(line, index == 0 ? " bench " : " ", run->words.items[index]);
    }
    return output != NULL ? append(line, " --json >", output) : line;
}
