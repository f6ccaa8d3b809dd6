#include "driver.h"

#include "command_line.h"
#include "standin/clang.h"
#include "standin/compile.h"
#include "standin/link.h"
#include "text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    pim_command_line_t line;
    pim_build_t build;
    pim_words_t compiler; /* with the user's flags */
    char *folder;
} call_t;

static bool has_flag(const call_t *call, const char *list)
{
    return pim_last_among(&call->line.flags, list) != NULL;
}

/* Like UPMEM's compiler, this defines DPU in the GNU dialects, and always NR_TASKLETS. */
static void add_compiler(call_t *call)
{
    const char *standard = pim_last_among(&call->line.flags, "-std=* --std=* -ansi");
    pim_add_standin_compiler(&call->compiler, &call->build);
    if (standard == NULL || strstr(standard, "gnu") != NULL) {
        pim_words_add(&call->compiler, "-DDPU");
    }
    if (!has_flag(call, "-DNR_TASKLETS -DNR_TASKLETS=*")) {
        const char *linked = pim_last_among(&call->line.settings, "-DNR_TASKLETS=*");
        pim_words_add(&call->compiler, "%s", linked != NULL ? linked : "-DNR_TASKLETS=1");
    }
    pim_words_append(&call->compiler, &call->line.flags);
}

static char *with_ending(const char *path, const char *ending)
{
    const char *dot = strrchr(path, '.');
    size_t length = dot != NULL && strchr(dot, '/') == NULL ? (size_t)(dot - path) : strlen(path);
    return pim_format("%.*s%s", (int)length, path, ending);
}

/* The file that is named after a source: the one given with -o, or one in the working folder. */
static char *target_of(const call_t *call, const char *source)
{
    const char *slash = strrchr(source, '/');
    return call->line.output != NULL ? pim_format("%s", call->line.output)
                                     : with_ending(slash != NULL ? slash + 1 : source,
                                                   has_flag(call, "-S") ? ".s" : ".o");
}

/* clang writes to a temporary file, so it is told the real target of a list of dependencies. */
static pim_words_t compiler_for(const call_t *call, size_t input)
{
    pim_words_t compiler = {0};
    pim_words_append(&compiler, &call->compiler);
    if (strcmp(call->line.languages.items[input], "-xnone") != 0) {
        pim_words_add(&compiler, "%s", call->line.languages.items[input]);
    }
    char *target = target_of(call, call->line.inputs.items[input]);
    if (has_flag(call, "-MD -MMD") && !has_flag(call, "-MF*")) {
        char *file = with_ending(target, ".d");
        pim_words_add(&compiler, "-MF%s", file);
        free(file);
    }
    if (has_flag(call, "-MD -MMD -Wp,-M*") && !has_flag(call, "-MT* -MQ*")) {
        pim_words_add(&compiler, "-MQ%s", target);
    }
    free(target);
    return compiler;
}

static bool is_source(const call_t *call, size_t input)
{
    return *call->line.languages.items[input] != '\0';
}

static bool compile_only(const call_t *call, pim_error_t *error)
{
    size_t sources = 0;
    for (size_t input = 0; input < call->line.inputs.count; input++) {
        sources += is_source(call, input);
    }
    if (sources > 1 && call->line.output != NULL) {
        return pim_fail(error, "-o names one file, but %zu sources are compiled", sources);
    }
    bool ok = sources != 0 || pim_fail(error, "there is no source to compile");
    pim_progress_t *progress = pim_progress_begin();
    for (size_t input = 0; ok && input < call->line.inputs.count; input++) {
        const char *source = call->line.inputs.items[input];
        if (is_source(call, input)) {
            pim_compilation_t compilation = {.compiler = compiler_for(call, input),
                                             .source = pim_format("%s", source),
                                             .output = target_of(call, source),
                                             .draft = pim_format("%s/draft", call->folder)};
            pim_progress_step(progress, "compiling %s", source);
            ok = pim_standin_compile(&compilation, error);
            pim_compilation_free(&compilation);
        }
    }
    pim_progress_end(progress);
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

static bool link_program(call_t *call, pim_error_t *error)
{
    pim_recipe_t recipe = {.folder = call->folder};
    if (!count_tasklets(&call->build, error) ||
        !pim_begin_standin_link(&recipe, &call->build, error)) {
        return false;
    }
    for (size_t input = 0; input < call->line.inputs.count; input++) {
        if (is_source(call, input)) {
            pim_words_t compiler = compiler_for(call, input);
            pim_recipe_add(&recipe, &compiler, call->line.inputs.items[input]);
            pim_words_free(&compiler);
        } else {
            pim_words_add(&recipe.link, "%s", call->line.inputs.items[input]);
        }
    }
    const char *output = call->line.output != NULL ? call->line.output : "a.out";
    bool ok = pim_end_standin_link(&recipe, &call->build, output, error);
    pim_path_info_t info;
    if (ok && pim_path_info(output, &info) && info.is_regular) {
        pim_program_t *program = pim_open_linked(output, error);
        ok = program != NULL;
        if (!ok && strstr(error->text, "IRAM") != NULL &&
            !has_flag(call, "-O -O1 -O2 -O3 -Os -Oz")) {
            pim_add_error(error, ". Compile with -O2");
        }
        pim_program_close(program);
    }
    return ok;
}

/* For what makes no code: preprocessing, or only checking the syntax. */
static bool run_front_end(call_t *call, pim_error_t *error)
{
    for (size_t input = 0; input < call->line.inputs.count; input++) {
        if (is_source(call, input)) {
            pim_words_add(&call->compiler, "%s", call->line.languages.items[input]);
            pim_words_add(&call->compiler, "%s", call->line.inputs.items[input]);
        }
    }
    if (call->line.output != NULL) {
        pim_words_add(&call->compiler, "-o%s", call->line.output);
    }
    return pim_spawn(&call->compiler, error);
}

/* Build systems ask the compiler and the linker who they are. */
static bool answer_question(const call_t *call, pim_error_t *error)
{
    if (has_flag(call, "-dumpmachine")) {
        return puts("dpu-upmem-dpurte") >= 0;
    }
    pim_words_t command = {0};
    if (pim_last_among(&call->line.inputs, "--version -v") != NULL) {
        pim_add_linker(&command);
        pim_words_add(&command, "--version");
    } else {
        pim_add_back_end(&command);
        pim_words_append(&command, &call->line.flags);
    }
    bool ok = pim_spawn(&command, error);
    pim_words_free(&command);
    return ok;
}

static bool carry_out(call_t *call, pim_error_t *error)
{
    if (!call->line.has_file || has_flag(call, "--version -dump* -print-* --print-* --help") ||
        pim_last_among(&call->line.inputs, "--version") != NULL) {
        return answer_question(call, error);
    }
    add_compiler(call);
    if (has_flag(call, "-E -M -MM -fsyntax-only -emit-llvm -###")) {
        return run_front_end(call, error);
    }
    call->folder = pim_scratch_create(error);
    if (call->folder == NULL) {
        return false;
    }
    bool ok = has_flag(call, "-c -S") ? compile_only(call, error) : link_program(call, error);
    pim_scratch_remove(call->folder);
    return ok;
}

bool pim_drive(const pim_words_t *arguments, pim_error_t *error)
{
    call_t call = {.build.design = pim_designs};
    bool ok = pim_read_command_line(&call.line, arguments, error) && pim_find_clang(error);
    call.build.v1b = call.line.v1b;
    pim_words_append(&call.build.flags, &call.line.flags);
    pim_words_append(&call.build.flags, &call.line.settings);
    ok = ok && carry_out(&call, error);
    pim_words_free(&call.compiler);
    pim_build_free(&call.build);
    pim_command_line_free(&call.line);
    return ok;
}
