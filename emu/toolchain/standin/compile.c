#include "compile.h"

#include "clang.h"
#include "passes.h"
#include "platform/strict.h"
#include "toolchain/cache.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With this the headers offer only what UPMEM's do; without it, also what our first release did. */
#define SDK_HEADERS_ONLY "-D__PIM_STRICT__"

#define UNOPTIMISED "-Xclang -disable-llvm-passes"

#define REAL_TOOLCHAIN                                                                             \
    "The stand-in knows little of the DPU's assembly language. With UPMEM's compiler on the "      \
    "PATH, --toolchain upmem runs all of it."

/* UPMEM's compiler is clang 12. Later ones refuse these, or have them as new warnings. */
static const char tolerated[] =
    "implicit-function-declaration implicit-int int-conversion incompatible-pointer-types "
    "incompatible-function-pointer-types unused-but-set-variable unused-but-set-parameter "
    "deprecated-non-prototype strict-prototypes single-bit-bitfield-constant-conversion "
    "null-pointer-subtraction bitwise-instead-of-logical array-parameter";

bool pim_has_buddy_cache(const pim_build_t *build)
{
    return strcmp(build->design->name, "hwsw") == 0;
}

void pim_add_standin_compiler(pim_words_t *command, const pim_build_t *build)
{
    pim_add_front_end(command);
    pim_words_split(command, "",
                    "-nostdlibinc -gdwarf-4 -fno-exceptions -D__DPU__ -D__DPU -Qunused-arguments "
                    "-Wno-atomic-alignment -Wno-unknown-warning-option");
    pim_words_split(command, "-Wno-error=", tolerated);
    pim_words_split(command, "-fno-builtin-", "malloc calloc realloc free"); /* a DPU has none */
    pim_words_add(command, "-D__dpu_%s__", build->v1b ? "v1B" : "v1A");
    pim_words_split(command, "", pim_has_buddy_cache(build) ? "-D__dpu_buddy_cache__" : "");
    pim_add_includes(command, "-isystem", "emu/sdk/dpu/include emu/sdk/dpu/libc include");
}

/* `messages`, unless NULL, gets what the command prints. Frees the command. */
static bool run(pim_words_t *command, const char *input, const char *output, char **messages,
                pim_error_t *error)
{
    pim_words_add(command, "%s", input);
    pim_words_add(command, "-o%s", output);
    bool ok =
        messages != NULL ? pim_spawn_quietly(command, messages, error) : pim_spawn(command, error);
    pim_words_free(command);
    return ok;
}

static bool wants_bitcode(const pim_compilation_t *compilation)
{
    const char *flag = pim_last_among(&compilation->compiler, "-flto* -fno-lto");
    return flag != NULL && strcmp(flag, "-fno-lto") != 0;
}

static bool run_front_end(const pim_compilation_t *compilation, const char *flags, char **messages,
                          pim_error_t *error)
{
    pim_words_t command = {0};
    pim_words_append(&command, &compilation->compiler);
    pim_words_split(&command, "", flags);
    pim_words_split(&command, "", wants_bitcode(compilation) ? "-D__PIM_LTO__" : "");
    pim_words_split(&command, "", pim_front_end_is_spir() ? UNOPTIMISED : "");
    pim_words_split(&command, "", "-fno-lto -S -emit-llvm");
    return run(&command, compilation->source, compilation->draft, messages, error);
}

static bool warn_of_headers(const char *messages, pim_error_t *error)
{
    const char *first = strstr(messages, "error: ");
    first = first != NULL ? first : messages;
    const char *start = first;
    while (start != messages && start[-1] != '\n') {
        start--;
    }
    const char *text = *first != '\0' && first != start ? first + strlen("error: ") : first;
    return pim_warn(error, "%.*swith UPMEM's headers: %.*s", (int)(first - start), start,
                    (int)strcspn(text, "\n"), text);
}

/* A source is first compiled with only what UPMEM's headers offer. If that fails it gets a warning
 * and a second try with all of ours. Standard input cannot be read twice, so it has only that try.
 */
static bool make_ir(const pim_compilation_t *compilation, pim_error_t *error)
{
    if (compilation->is_library || pim_strict() || strcmp(compilation->source, "-") == 0) {
        bool strict = !compilation->is_library && pim_strict();
        return run_front_end(compilation, strict ? SDK_HEADERS_ONLY : "", NULL, error);
    }
    char *messages = NULL;
    bool ok = run_front_end(compilation, SDK_HEADERS_ONLY " -Werror=implicit-function-declaration",
                            &messages, error);
    if (ok) {
        (void)fputs(messages, stderr);
    } else {
        ok = run_front_end(compilation, "", NULL, error) && warn_of_headers(messages, error);
    }
    free(messages);
    return ok;
}

/* Replaces `ir` with what the optimiser makes of `plain`, which may be the same module. */
static bool optimise(const pim_compilation_t *compilation, const pim_ir_t *plain, pim_ir_t *ir,
                     pim_error_t *error)
{
    const char *level = pim_last_among(&compilation->compiler, "-O*");
    char *input = pim_format("%s.plain", compilation->draft);
    pim_words_t command = {0};
    pim_add_optimiser(&command);
    pim_words_split(&command, "", level != NULL ? level : "");
    for (size_t index = 0; index < compilation->compiler.count; index++) {
        if (pim_among(compilation->compiler.items[index], "-funroll-loops -fno-unroll-loops")) {
            pim_words_add(&command, "%s", compilation->compiler.items[index]);
        }
    }
    pim_words_split(&command, "", "-w -S -emit-llvm -x ir");
    bool ok = pim_ir_write(plain, input, error) &&
              run(&command, input, compilation->draft, NULL, error) &&
              pim_ir_read(ir, compilation->draft, error);
    pim_words_free(&command);
    free(input);
    return ok;
}

/* The front end and the optimiser again, with an edit between them that few sources need. */
static bool mend_arguments(const pim_compilation_t *compilation, pim_ir_t *ir, pim_error_t *error)
{
    if (compilation->is_library || strcmp(compilation->source, "-") == 0 ||
        !pim_may_split_argument(ir)) {
        return true;
    }
    pim_ir_t plain = {0};
    bool ok = run_front_end(compilation, "-w " UNOPTIMISED, NULL, error) &&
              pim_ir_read(&plain, compilation->draft, error) &&
              (!pim_keep_arguments_whole(&plain) || optimise(compilation, &plain, ir, error));
    pim_ir_free(&plain);
    return ok;
}

static bool make_optimised_ir(const pim_compilation_t *compilation, pim_ir_t *ir,
                              pim_error_t *error)
{
    if (!make_ir(compilation, error) || !pim_ir_read(ir, compilation->draft, error)) {
        return false;
    }
    if (!pim_front_end_is_spir()) {
        return mend_arguments(compilation, ir, error);
    }
    pim_leave_spir(ir);
    return optimise(compilation, ir, ir, error);
}

/* False if `from` cannot be read, or `to` cannot be written. */
static bool copy_file(const char *from, const char *to)
{
    size_t bytes = 0;
    char *content = pim_read_file(from, &bytes);
    FILE *file = content != NULL ? fopen(to, "wb") : NULL;
    bool ok = file != NULL && fwrite(content, 1, bytes, file) == bytes;
    ok = (file == NULL || fclose(file) == 0) && ok;
    free(content);
    return ok;
}

/* Where the code of a user's module is kept, or NULL if it is not to be. The module is its own key,
 * so this needs no list of the headers that it came from. */
static char *cached_code(const pim_compilation_t *compilation, const pim_words_t *command)
{
    pim_path_info_t info;
    bool goes_to_file = strcmp(compilation->output, "-") != 0 &&
                        (!pim_path_info(compilation->output, &info) || info.is_regular);
    if (compilation->cached != NULL || !goes_to_file ||
        pim_last_among(command, "-fstack-usage") != NULL) {
        return NULL;
    }
    char *module = pim_read_file(compilation->draft, NULL);
    /* With .include and .incbin, inline assembly reads files that the key would not cover. */
    bool is_whole =
        module != NULL && strstr(module, ".incbin") == NULL && strstr(module, ".include") == NULL;
    char *path = is_whole ? pim_cache_path(PIM_CACHED_CODE, command, module) : NULL;
    free(module);
    return path;
}

static bool generate_code(const pim_compilation_t *compilation, pim_error_t *error)
{
    const pim_words_t *flags = &compilation->compiler;
    const char *level = pim_last_among(flags, "-O*");
    pim_words_t command = {0};
    pim_add_back_end(&command);
    pim_words_split(&command, "", level != NULL ? level : "");
    pim_words_split(&command, "", pim_last_among(flags, "-S") != NULL ? "-S" : "-c");
    pim_words_split(&command, "", pim_last_among(flags, "-fstack-usage") ? "-fstack-usage" : "");
    pim_words_split(&command, "", wants_bitcode(compilation) ? "-emit-llvm" : "");
    pim_words_split(&command, "", UNOPTIMISED " -x ir");
    char *cached = cached_code(compilation, &command);
    bool ok = pim_cache_has(cached) && copy_file(cached, compilation->output);
    if (!ok) {
        ok = run(&command, compilation->draft, compilation->output, NULL, error);
        size_t bytes = 0;
        char *code = ok && cached != NULL ? pim_read_file(compilation->output, &bytes) : NULL;
        if (code != NULL) {
            pim_cache_store(cached, code, bytes);
        }
        free(code);
    }
    pim_words_free(&command);
    free(cached);
    return ok;
}

static bool assemble(const pim_compilation_t *compilation, pim_error_t *error)
{
    const pim_words_t *flags = &compilation->compiler;
    pim_words_t command = {0};
    pim_add_back_end(&command);
    for (size_t index = 1; index < flags->count; index++) {
        if (pim_among(flags->items[index],
                      "-D* -U* -I* -isystem* -include* -M* -x* -Wa,* -gdwarf*")) {
            pim_words_add(&command, "%s", flags->items[index]);
        }
    }
    pim_words_add(&command, "-c");
    return run(&command, compilation->source, compilation->output, NULL, error) ||
           pim_fail(error, "cannot assemble %s. " REAL_TOOLCHAIN, compilation->source);
}

static bool is_assembly(const pim_compilation_t *compilation)
{
    const char *language = pim_last_among(&compilation->compiler, "-x*");
    const char *ending = strrchr(compilation->source, '.');
    return language != NULL ? pim_starts_with(language, "-xassembler")
                            : ending != NULL && pim_among(ending, ".s .S");
}

bool pim_standin_compile(const pim_compilation_t *compilation, pim_error_t *error)
{
    if (is_assembly(compilation)) {
        return assemble(compilation, error);
    }
    pim_ir_t ir = {0};
    pim_words_t unknown = {0};
    bool ok = make_optimised_ir(compilation, &ir, error) &&
              (compilation->is_library || pim_check_refusals(&ir, error));
    if (ok) {
        pim_retarget(&ir, compilation->is_library);
        pim_translate_assembly(&ir, &unknown);
        if (!wants_bitcode(compilation)) {
            pim_lower(&ir);
        }
        ok = pim_ir_write(&ir, compilation->draft, error) && generate_code(compilation, error);
    }
    if (!ok && unknown.count != 0) {
        pim_set_error(error, "%s has inline assembly that is not supported. " REAL_TOOLCHAIN,
                      compilation->source);
        for (size_t index = 0; index < unknown.count; index++) {
            pim_add_error(error, "\n  %s", unknown.items[index]);
        }
    }
    pim_words_free(&unknown);
    pim_ir_free(&ir);
    return ok;
}

bool pim_standin_compile_merged(const pim_compilation_t *compilation, pim_error_t *error)
{
    pim_words_t command = {0};
    pim_add_back_end(&command);
    pim_words_append(&command, &compilation->compiler);
    pim_words_split(&command, "", "-S -emit-llvm -x ir");
    pim_ir_t ir = {0};
    bool ok = run(&command, compilation->source, compilation->draft, NULL, error) &&
              pim_ir_read(&ir, compilation->draft, error);
    if (ok) {
        pim_lower(&ir);
        ok = pim_ir_write(&ir, compilation->draft, error) &&
             (generate_code(compilation, error) ||
              pim_fail(error, "no code could be made after link-time optimisation. Without -flto, "
                              "the message names any inline assembly that is not supported"));
    }
    pim_ir_free(&ir);
    return ok;
}
