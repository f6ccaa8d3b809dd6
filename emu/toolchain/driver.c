#include "driver.h"

#include "toolchain.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    pim_build_t build;  /* `flags` are the compiler's */
    pim_words_t inputs; /* files and the linker's flags, in order */
    const char *output; /* may be NULL */
    bool stops_before_link;
    bool has_file;
} call_t;

/* Whether `word` is in a list separated by spaces; with `prefix`, whether it starts with one. */
static bool among(const char *word, const char *list, bool prefix)
{
    for (size_t length; *list != '\0'; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (strncmp(word, list, length) == 0 && (prefix || word[length] == '\0')) {
            return true;
        }
    }
    return false;
}

static bool is_source(const char *word)
{
    const char *dot = strrchr(word, '.');
    return strcmp(word, "-") == 0 ||
           (*word != '-' && dot != NULL && among(dot, ".c .i .s .S", false));
}

static bool take_word(call_t *call, const char *word, pim_error_t *error)
{
    if (among(word, "-mcpu=", true)) {
        call->build.v1b = strcmp(word, "-mcpu=v1B") == 0;
        return among(word, "-mcpu=v1A -mcpu=v1B", false) ||
               pim_fail(error, "%s: the DPU models are v1A and v1B", word);
    }
    if (among(word, "-pg -shared", false) || among(word, "-fsanitize=", true)) {
        return pim_fail(error, "%s is not supported for a DPU", word);
    }
    bool is_file = *word != '-' || word[1] == '\0';
    call->has_file |= is_file || among(word, "-l", true);
    call->stops_before_link |= among(word, "-c -S -E -M -MM -fsyntax-only", false);
    if (is_file || among(word, "-l -L -Wl,", true)) {
        pim_words_add(&call->inputs, "%s", word);
    } else if (!among(word, "-flto --target=dpu", true)) {
        pim_words_add(&call->build.flags, "%s", word);
    }
    return true;
}

static bool read_call(call_t *call, const pim_words_t *arguments, pim_error_t *error)
{
    static const char joined[] = "-D -U -I -L -l";
    static const char apart[] =
        "-o -x -include -isystem -iquote -idirafter -MF -MT -MQ -Xclang -Xlinker -mllvm";
    bool ok = true;
    for (size_t index = 0; ok && index < arguments->count; index++) {
        const char *word = arguments->items[index];
        if (!among(word, joined, false) && !among(word, apart, false)) {
            if (among(word, "-o", true)) {
                call->output = word + 2;
            } else {
                ok = take_word(call, word, error);
            }
            continue;
        }
        const char *value = arguments->items[++index];
        if (value == NULL) {
            return pim_fail(error, "%s needs a value", word);
        }
        if (strcmp(word, "-o") == 0) {
            call->output = value;
        } else if (strcmp(word, "-Xlinker") == 0) {
            pim_words_add(&call->inputs, "-Wl,%s", value);
        } else if (among(word, joined, false)) {
            char *whole = pim_format("%s%s", word, value);
            ok = take_word(call, whole, error);
            free(whole);
        } else {
            pim_words_add(&call->build.flags, "%s", word);
            pim_words_add(&call->build.flags, "%s", value);
        }
    }
    return ok;
}

static bool count_tasklets(pim_build_t *build, pim_error_t *error)
{
    const char *text = pim_definition(&build->flags, "NR_TASKLETS");
    const pim_model_t *model = build->v1b ? &pim_model_v1b : &pim_model_v1a;
    char *end = "";
    unsigned long count = text != NULL ? strtoul(text, &end, 0) : 1;
    build->tasklets = (uint32_t)count;
    return (*end == '\0' && count >= 1 && count <= model->tasklets) ||
           pim_fail(error, "NR_TASKLETS is %s; a %s DPU runs 1 to %u", text, model->name,
                    model->tasklets);
}

/* The real linker refuses a program that does not fit, so this loads it to see. */
static bool link_program(call_t *call, const pim_words_t *compiler, pim_error_t *error)
{
    char *folder = count_tasklets(&call->build, error) ? pim_scratch_create(error) : NULL;
    if (folder == NULL) {
        return false;
    }
    pim_recipe_t recipe = {.folder = folder};
    pim_begin_dpu_link(&recipe, &call->build);
    for (size_t index = 0; index < call->inputs.count; index++) {
        const char *input = call->inputs.items[index];
        if (is_source(input)) {
            pim_recipe_add(&recipe, compiler, input);
        } else if (among(input, "-Wl,", true)) {
            pim_words_t flags = pim_words_between_commas(input + strlen("-Wl,"));
            pim_words_append(&recipe.link, &flags);
            pim_words_free(&flags);
        } else {
            pim_words_add(&recipe.link, "%s", input);
        }
    }
    pim_end_dpu_link(&recipe, &call->build);
    const char *output = call->output != NULL ? call->output : "a.out";
    bool ok = pim_recipe_cook(&recipe, output, error);
    pim_scratch_remove(folder);
    if (ok && strcmp(output, "/dev/null") != 0) {
        pim_program_t *program = pim_program_open(output, error);
        ok = program != NULL;
        pim_program_close(program);
        if (!ok) {
            (void)unlink(output);
        }
    }
    return ok;
}

bool pim_drive(const pim_words_t *arguments, pim_error_t *error)
{
    call_t call = {.build.design = pim_designs};
    pim_words_t compiler = {0};
    bool ok = read_call(&call, arguments, error);
    pim_add_dpu_compiler(&compiler, &call.build);
    pim_words_append(&compiler, &call.build.flags);
    if (ok && call.has_file && !call.stops_before_link) {
        ok = link_program(&call, &compiler, error);
    } else if (ok) {
        pim_words_split(&compiler, "", call.stops_before_link ? "" : "-fuse-ld=lld -nostdlib");
        pim_words_append(&compiler, &call.inputs);
        if (call.output != NULL) {
            pim_words_add(&compiler, "-o%s", call.output);
        }
        ok = pim_spawn(&compiler, error);
    }
    pim_words_free(&compiler);
    pim_words_free(&call.inputs);
    pim_build_free(&call.build);
    return ok;
}
