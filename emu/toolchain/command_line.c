#include "command_line.h"

#include "platform/paths.h"
#include "text.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_RESPONSE_FILES 64u /* to stop at a file that names itself */
#define DEFSYM "--defsym="

/* Flags whose value may be the next word. clang also takes the first kind joined to it. */
static const char joinable[] = "-D -U -I -L -l -o -x -T -u -e -B -MF -MT -MQ -MJ -include -imacros "
                               "-isystem -iquote -idirafter -isysroot -iprefix";
static const char joined_by_equals[] = "--sysroot --std --param";
static const char apart[] = "-Xclang -Xpreprocessor -Xassembler -mllvm -include-pch "
                            "--serialize-diagnostics";

/* These flags are dropped: the stand-in makes its own choice, or a DPU has no such thing. */
static const char ignored[] =
    "--target=dpu* -fPIC -fpic -fPIE -fpie -pie -no-pie -static -rdynamic -pthread -fuse-ld=* "
    "-g0 -gdwarf* -gsplit-dwarf -nostartfiles -nostdlib -nodefaultlibs -fstack-size-section";

typedef struct {
    pim_command_line_t *line;
    char *language;
    pim_error_t *error;
} reader_t;

static void add_input(reader_t *reader, const char *word, const char *language)
{
    pim_words_add(&reader->line->inputs, "%s", word);
    pim_words_add(&reader->line->languages, "%s", language);
}

static void take_file(reader_t *reader, const char *path)
{
    const char *ending = strrchr(path, '.');
    bool is_source = strcmp(reader->language, "-xnone") != 0 || strcmp(path, "-") == 0 ||
                     (ending != NULL && pim_among(ending, ".c .i .h .s .S .cc .cpp .cxx"));
    add_input(reader, path, is_source ? reader->language : "");
    reader->line->has_file = true;
}

static bool take_linker_word(reader_t *reader, const char *word)
{
    pim_words_t *inputs = &reader->line->inputs;
    if (pim_among(word, "-T* --script*")) {
        return pim_fail(reader->error, "%s: a linker script needs UPMEM's own compiler", word);
    }
    const char *setting = pim_starts_with(word, DEFSYM) ? word + strlen(DEFSYM) : NULL;
    bool follows_flag = inputs->count != 0 && !strcmp(inputs->items[inputs->count - 1], "--defsym");
    setting = follows_flag ? word : setting;
    if (setting != NULL && pim_among(setting, "NR_TASKLETS=* STACK_SIZE_*")) {
        pim_words_add(&reader->line->settings, "-D%s", setting);
    }
    add_input(reader, word, "");
    return true;
}

static bool take_linker_words(reader_t *reader, const char *list)
{
    pim_words_t words = pim_words_between_commas(list);
    bool ok = true;
    for (size_t index = 0; ok && index < words.count; index++) {
        ok = take_linker_word(reader, words.items[index]);
    }
    pim_words_free(&words);
    return ok;
}

static bool take_model(reader_t *reader, const char *source, const char *model)
{
    reader->line->v1b = pim_among(model, "v1B v1b");
    return pim_among(model, "v1A v1a v1B v1b") ||
           pim_fail(reader->error, "%s: the DPU models are v1A and v1B", source);
}

static void replace(char **text, const char *value)
{
    free(*text);
    *text = pim_format("%s", value);
}

static bool take_word(reader_t *reader, const char *word)
{
    if (*word != '-' || word[1] == '\0') {
        take_file(reader, word);
    } else if (pim_among(word, "-mcpu=* -march=*")) {
        return take_model(reader, word, strchr(word, '=') + 1);
    } else if (pim_among(word, ignored)) {
        return true;
    } else if (pim_among(word, "-shared -r -fsanitize=* --target=* --coverage")) {
        return pim_fail(reader->error, "%s is not supported for a DPU", word);
    } else if (strcmp(word, "-pg") == 0) {
        (void)fputs("pim-emu: note: -pg has no effect; `pim-emu run --profile` needs none\n",
                    stderr);
    } else if (pim_starts_with(word, "-Wl,")) {
        return take_linker_words(reader, word + strlen("-Wl,"));
    } else if (pim_among(word, "-l* -L* -T* -s") ||
               (pim_among(word, "-u* -e*") && !pim_among(word, "-undef -emit-*"))) {
        reader->line->has_file |= word[1] == 'l';
        return take_linker_word(reader, word);
    } else if (word[1] == 'o') {
        replace(&reader->line->output, word + 2);
    } else if (word[1] == 'x') {
        replace(&reader->language, word);
    } else {
        pim_words_add(&reader->line->flags, "%s", word);
    }
    return true;
}

static bool take_pair(reader_t *reader, const char *flag, const char *value)
{
    if (value == NULL) {
        return pim_fail(reader->error, "%s needs a value", flag);
    }
    if (pim_among(flag, apart)) {
        pim_words_add(&reader->line->flags, "%s", flag);
        pim_words_add(&reader->line->flags, "%s", value);
        return true;
    }
    if (pim_among(flag, "-Xlinker -z")) {
        return (flag[1] != 'z' || take_linker_word(reader, flag)) &&
               take_linker_word(reader, value);
    }
    char *word = strcmp(flag, "-target") == 0
                     ? pim_format("--target=%s", value)
                     : pim_format("%s%s%s", flag, pim_among(flag, joinable) ? "" : "=", value);
    bool ok = take_word(reader, word);
    free(word);
    return ok;
}

/* The words of a response file: blanks part them, except in quotes or after a backslash. */
static void split_response(const char *text, pim_words_t *words)
{
    char *word = pim_zalloc(strlen(text) + 1, 1);
    for (const char *at = text; *(at += strspn(at, " \t\r\n")) != '\0';) {
        size_t length = 0;
        for (char quote = '\0'; *at != '\0' && (quote || !isspace((unsigned char)*at)); at++) {
            if (*at == quote || (quote == '\0' && strchr("\"'", *at) != NULL)) {
                quote = (char)(quote == '\0' ? *at : '\0');
            } else {
                at += *at == '\\' && at[1] != '\0';
                word[length++] = *at;
            }
        }
        at += length == 0 && isspace((unsigned char)*at);
        pim_words_add(words, "%.*s", (int)length, word);
    }
    free(word);
}

/* Puts the words of the first @FILE in its place. False if there is none, or it cannot be read. */
static bool expand_response(pim_words_t *words, bool *ok, pim_error_t *error)
{
    pim_words_t expanded = {0};
    bool found = false;
    for (size_t index = 0; index < words->count; index++) {
        if (found || *words->items[index] != '@') {
            pim_words_add(&expanded, "%s", words->items[index]);
            continue;
        }
        char *text = pim_read_file(words->items[index] + 1, NULL);
        found = true;
        *ok = text != NULL || pim_fail(error, "%s: %s", words->items[index], strerror(errno));
        split_response(text != NULL ? text : "", &expanded);
        free(text);
    }
    pim_words_free(words);
    *words = expanded;
    return found && *ok;
}

bool pim_read_command_line(pim_command_line_t *line, const pim_words_t *arguments,
                           pim_error_t *error)
{
    *line = (pim_command_line_t){0};
    reader_t reader = {line, pim_format("-xnone"), error};
    const char *model = getenv("DPU_ARCH_VERSION");
    bool ok = model == NULL || *model == '\0' || take_model(&reader, "DPU_ARCH_VERSION", model);
    pim_words_t words = {0};
    pim_words_append(&words, arguments);
    for (size_t files = 0; ok && expand_response(&words, &ok, error); files++) {
        ok = files < MAX_RESPONSE_FILES || pim_fail(error, "response files nest too deeply");
    }
    for (size_t index = 0; ok && index < words.count; index++) {
        const char *word = words.items[index];
        bool has_value = pim_among(word, joinable) || pim_among(word, joined_by_equals) ||
                         pim_among(word, apart) || pim_among(word, "-Xlinker -z -target");
        ok = has_value ? take_pair(&reader, word, words.items[++index]) : take_word(&reader, word);
    }
    pim_words_free(&words);
    free(reader.language);
    return ok;
}

void pim_command_line_free(pim_command_line_t *line)
{
    pim_words_free(&line->flags);
    pim_words_free(&line->inputs);
    pim_words_free(&line->languages);
    pim_words_free(&line->settings);
    free(line->output);
}
