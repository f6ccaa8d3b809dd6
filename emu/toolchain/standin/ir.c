#include "ir.h"

#include "platform/paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEBUG_MARK "!dbg !"
#define OUR_HEADERS "emu/sdk/dpu/"

static char *copy(const char *text, size_t count)
{
    return memcpy(pim_zalloc(count + 1, 1), text, count);
}

bool pim_ir_read(pim_ir_t *ir, const char *path, pim_error_t *error)
{
    *ir = (pim_ir_t){{0}};
    char *text = pim_read_file(path, NULL);
    for (const char *rest = text; rest != NULL && *rest != '\0';) {
        size_t length = strcspn(rest, "\n");
        pim_words_take(&ir->lines, copy(rest, length));
        rest += length + (rest[length] == '\n');
    }
    bool ok = text != NULL || pim_fail(error, "cannot read %s: %s", path, strerror(errno));
    free(text);
    return ok;
}

bool pim_ir_write(const pim_ir_t *ir, const char *path, pim_error_t *error)
{
    FILE *file = fopen(path, "w");
    bool ok = file != NULL;
    for (size_t line = 0; ok && line < ir->lines.count; line++) {
        ok = fputs(ir->lines.items[line], file) >= 0 && fputc('\n', file) >= 0;
    }
    ok = (file == NULL || fclose(file) == 0) && ok;
    return ok || pim_fail(error, "cannot write %s: %s", path, strerror(errno));
}

void pim_ir_free(pim_ir_t *ir)
{
    pim_words_free(&ir->lines);
}

void pim_ir_set(pim_ir_t *ir, size_t line, char *text)
{
    free(ir->lines.items[line]);
    ir->lines.items[line] = text;
}

void pim_ir_splice(pim_ir_t *ir, size_t line, const char *place, size_t count, const char *text)
{
    const char *old = ir->lines.items[line];
    pim_ir_set(ir, line, pim_format("%.*s%s%s", (int)(place - old), old, text, place + count));
}

/* Steps over a character, or over all that a bracket or quote there encloses. */
static const char *step(const char *at)
{
    int depth = 0;
    do {
        if (*at == '"' && strchr(at + 1, '"') != NULL) {
            at = strchr(at + 1, '"');
        }
        depth += (strchr("([{<", *at) != NULL) - (strchr(")]}>", *at) != NULL);
        at++;
    } while (depth > 0 && *at != '\0');
    return at;
}

/* The parts between the commas that no bracket or quote encloses. */
static pim_words_t split(const char *text, size_t count)
{
    pim_words_t parts = {0};
    const char *end = text + count;
    for (const char *start = text + strspn(text, " "); start < end; start += strspn(start, " ")) {
        const char *at = start;
        while (at < end && *at != ',') {
            at = step(at);
        }
        at = at < end ? at : end;
        size_t length = (size_t)(at - start);
        while (length != 0 && start[length - 1] == ' ') {
            length--;
        }
        pim_words_take(&parts, copy(start, length));
        start = at < end ? at + 1 : end;
    }
    return parts;
}

/* They are in the last pair of parentheses. */
static pim_words_t arguments_of(const char *call)
{
    const char *open = NULL;
    for (const char *at = call; *at != '\0'; at = step(at)) {
        open = *at == '(' ? at : open;
    }
    return open != NULL ? split(open + 1, (size_t)(step(open) - open) - 2) : (pim_words_t){0};
}

bool pim_ir_parse(const char *line, pim_ir_instruction_t *instruction)
{
    if (!pim_starts_with(line, "  ") || strchr(" #]", line[2]) != NULL) {
        return false;
    }
    const char *at = line + 2;
    const char *equals = *at == '%' ? strstr(at, " = ") : NULL;
    instruction->result = copy(at, equals != NULL ? (size_t)(equals - at) : 0);
    at = equals != NULL ? equals + strlen(" = ") : at;
    at += pim_starts_with(at, "tail ") ? strlen("tail ") : 0;
    instruction->opcode = copy(at, strcspn(at, " "));
    at += strlen(instruction->opcode);

    const char *debug = strstr(at, ", " DEBUG_MARK);
    instruction->debug = copy(debug != NULL ? debug : "", debug ? 1 + strcspn(debug + 1, ",") : 0);
    const char *records = strstr(at, ", !");
    instruction->operands = strcmp(instruction->opcode, "call") == 0
                                ? arguments_of(at)
                                : split(at, records != NULL ? (size_t)(records - at) : strlen(at));
    return true;
}

void pim_ir_forget(pim_ir_instruction_t *instruction)
{
    free(instruction->result);
    free(instruction->opcode);
    free(instruction->debug);
    pim_words_free(&instruction->operands);
}

static bool defines(const char *line, const char *name)
{
    line += strspn(line, " ");
    return pim_starts_with(line, name) && pim_starts_with(line + strlen(name), " = ");
}

size_t pim_ir_definition(const pim_ir_t *ir, size_t line, const char *name)
{
    char *const *lines = ir->lines.items;
    for (; line != 0 && (*name == '@' || !pim_starts_with(lines[line], "define ")); line--) {
        if (defines(lines[line], name)) {
            return line;
        }
    }
    return 0;
}

/* The debug record whose number follows `label` in `text`, or "". Records end the module. */
static const char *follow(const pim_ir_t *ir, const char *text, const char *label)
{
    const char *link = strstr(text, label);
    const char *record = "";
    if (link != NULL) {
        char *name = pim_format("!%lu", strtoul(link + strlen(label), NULL, 10));
        for (size_t line = ir->lines.count; *record == '\0' && line-- != 0;) {
            record = defines(ir->lines.items[line], name) ? ir->lines.items[line] : "";
        }
        free(name);
    }
    return record;
}

static const char *file_of(const pim_ir_t *ir, const char *record)
{
    bool has_file = strstr(record, "file: !") != NULL;
    return follow(ir, has_file ? record : follow(ir, record, "scope: !"), "file: !");
}

static unsigned long line_of(const char *record)
{
    const char *field = strstr(record, "line: ");
    return field != NULL ? strtoul(field + strlen("line: "), NULL, 10) : 0;
}

/* The text between the first quotes, in which \XX stands for a byte. */
static char *unquote(const char *text)
{
    const char *at = strchr(text, '"');
    char *plain = pim_zalloc(strlen(text) + 1, 1);
    for (size_t length = 0; at != NULL && *++at != '"' && *at != '\0'; length++) {
        plain[length] = *at;
        if (*at == '\\' && at[1] != '\0' && *++at != '\\') {
            char digits[] = {at[0], at[1], '\0'};
            plain[length] = (char)strtoul(digits, NULL, 16);
            at++;
        }
    }
    return plain;
}

char *pim_ir_source(const pim_ir_t *ir, size_t line)
{
    char *const *lines = ir->lines.items;
    const char *record = follow(ir, lines[line], DEBUG_MARK);
    if (*lines[line] == '@') {
        record = follow(ir, record, "var: !");
    }
    while (strstr(record, "inlinedAt: !") != NULL &&
           strstr(file_of(ir, record), OUR_HEADERS) != NULL) {
        record = follow(ir, record, "inlinedAt: !");
    }
    /* The optimiser drops the place of what it moves: take the nearest above that has one. */
    while (line_of(record) == 0 && line != 0 && !pim_starts_with(lines[line], "define ")) {
        record = follow(ir, lines[--line], DEBUG_MARK);
    }
    char *file = unquote(file_of(ir, record));
    char *source = pim_format("%s:%lu", *file != '\0' ? file : "?", line_of(record));
    free(file);
    return source;
}

const char *pim_ir_value(const char *operand)
{
    const char *space = strrchr(operand, ' ');
    return space != NULL ? space + 1 : operand;
}

bool pim_ir_number(const char *operand, long long *number)
{
    const char *value = pim_ir_value(operand);
    char *end;
    *number = strtoll(value, &end, 10);
    return end != value && *end == '\0';
}

unsigned long pim_ir_alignment(const char *text)
{
    const char *field = NULL;
    for (const char *at = text; *at != '\0'; at = step(at)) {
        field = pim_starts_with(at, " align ") ? at : field;
    }
    return field != NULL ? strtoul(field + strlen(" align "), NULL, 10) : 1;
}
