/* The DPU's inline assembly, a statement at a time. What both instruction sets spell alike, such
 * as `add` and `clz`, stays, and so does the RISC-V that our headers are written in. */
#include "passes.h"

#include "device/standin_abi.h"

#include <stdlib.h>
#include <string.h>

#define LABEL ".Lpim${:uid}_"

/* In a translation \1 to \4 are the operands. gp is free for the taking, since compiled code never
 * uses it. The atomic bit of a lock, operand 1 plus operand 2, is there before `acquire` and
 * `release` start. A form gives the operands that must be spelled so; _ is any. */
static const struct {
    const char *mnemonic;
    const char *form;
    int operation; /* the custom instruction that \5 stands for */
    const char *translation;
} translations[] = {
    {"fault", "_", PIM_OP_FAULT_NUMBER, "li gp, \1; \5 x0, gp, x0"},
    {"acquire", "_ _ nz .", PIM_OP_ACQUIRE, "\5 x0, gp, x0"},
    {"acquire", "_ _ nz _", PIM_OP_TRY_ACQUIRE, "\5 gp, gp, x0; beqz gp, \4"},
    {"acquire", "_ _ z _", PIM_OP_TRY_ACQUIRE, "\5 gp, gp, x0; bnez gp, \4"},
    {"acquire", "_ _ true _", PIM_OP_TRY_ACQUIRE, "\5 gp, gp, x0; j \4"},
    {"release", "_ _ nz .+1", PIM_OP_RELEASE, "\5 x0, gp, x0"},
    {"move", "_ _", 0, "add \1, zero, \2"},
    {"lsl", "_ _ _", 0, "sll \1, \2, \3"},
    {"lsr", "_ _ _", 0, "srl \1, \2, \3"},
    {"asr", "_ _ _", 0, "sra \1, \2, \3"},
    {"andn", "_ _ _", 0, "not gp, \2; and \1, gp, \3"},
    {"orn", "_ _ _", 0, "not gp, \2; or \1, gp, \3"},
    {"cao", "_ _", 0, "cpop \1, \2"},
    {"clo", "_ _", 0, "not gp, \2; clz \1, gp"},
    {"lw", "_ _ _", 0, "lw \1, \3(\2)"},
    {"sw", "_ _ _", 0, "sw \3, \2(\1)"},
    {"jump", "_", 0, "j \1"},
    {"mul_ul_ul", "_ _ _", PIM_OP_MUL8, "\5 \1, \2, \3"},
    {"cmpb4", "_ _ _", PIM_OP_CMPB4, "\5 \1, \2, \3"},
};

static bool has_form(const pim_words_t *operands, const char *form)
{
    pim_words_t wanted = {0};
    pim_words_split(&wanted, "", form);
    bool same = wanted.count == operands->count;
    for (size_t index = 0; same && index < wanted.count; index++) {
        same = *wanted.items[index] == '_' || !strcmp(wanted.items[index], operands->items[index]);
    }
    pim_words_free(&wanted);
    return same;
}

/* A jump to ".+2" counts the DPU's instructions, so it goes to the label of a statement. */
static char *operand_text(const char *operand, size_t statement)
{
    if (operand[0] != '.' || strchr("+- ", operand[1]) == NULL) {
        return pim_format("%s", operand);
    }
    return pim_format(LABEL "%ld", (long)statement + strtol(operand + 1, NULL, 0));
}

static void add_translation(char **text, size_t row, const pim_words_t *operands, size_t statement)
{
    if (pim_among(translations[row].mnemonic, "acquire release")) {
        const char *offset = operands->items[1];
        pim_append(text, pim_format("lui gp, %%hi(%s); addi gp, gp, %%lo(%s); add gp, gp, %s; ",
                                    offset, offset, operands->items[0]));
    }
    for (const char *at = translations[row].translation; *at != '\0'; at++) {
        if (*at == '\5') {
            pim_append(text, pim_format(".insn r %d, 0, %d,", PIM_ABI_OPCODE,
                                        translations[row].operation));
        } else if (*at < '\5') {
            pim_append(text, operand_text(operands->items[*at - 1], statement));
        } else {
            pim_append(text, pim_format("%c", *at));
        }
    }
}

/* False if the statement stays as it is. */
static bool add_statement(char **text, const char *statement, size_t number)
{
    size_t length = strcspn(statement, " ");
    char *mnemonic = pim_format("%.*s", (int)length, statement);
    pim_words_t operands = pim_ir_split(statement + length, strlen(statement + length));
    size_t row = 0;
    size_t rows = sizeof translations / sizeof translations[0];
    while (row < rows && !(strcmp(mnemonic, translations[row].mnemonic) == 0 &&
                           has_form(&operands, translations[row].form))) {
        row++;
    }
    if (row < rows) {
        add_translation(text, row, &operands, number);
    } else {
        pim_append(text, pim_format("%s", statement));
    }
    pim_append(text, pim_format("\\0A"));
    pim_words_free(&operands);
    free(mnemonic);
    return row < rows;
}

/* The statements and labels of an assembly text, in which the IR writes a byte as \XX. */
static pim_words_t split_statements(const char *text, size_t count)
{
    pim_words_t statements = {0};
    char *statement = pim_zalloc(count + 1, 1);
    size_t length = 0;
    for (const char *at = text; at <= text + count; at++) {
        bool is_tab = pim_starts_with(at, "\\09");
        bool is_newline = pim_starts_with(at, "\\0A");
        bool ends_label = *at == ':' && strcspn(statement, " ") == length;
        bool ends = at == text + count || is_newline || *at == ';';
        if (!ends && (length != 0 || (*at != ' ' && !is_tab))) {
            statement[length++] = (char)(is_tab ? ' ' : *at);
            statement[length] = '\0';
        }
        if ((ends || ends_label) && length != 0) {
            pim_words_add(&statements, "%s", statement);
            statement[length = 0] = '\0';
        }
        at += is_tab || is_newline ? 2 : 0;
    }
    free(statement);
    return statements;
}

static void translate(pim_ir_t *ir, size_t line, const char *old, pim_words_t *unknown)
{
    size_t length = strcspn(old, "\"");
    pim_words_t statements = split_statements(old, length);
    char *text = pim_format(LABEL "0: ");
    bool changed = false;
    size_t number = 0;
    for (size_t index = 0; index < statements.count; index++) {
        const char *statement = statements.items[index];
        bool known = add_statement(&text, statement, number);
        changed |= known;
        if (statement[strlen(statement) - 1] != ':' && *statement != '.') {
            pim_append(&text, pim_format(LABEL "%zu: ", ++number));
            if (!known) {
                char *source = pim_ir_source(ir, line);
                pim_words_take_once(unknown, pim_format("%s: %s", source, statement));
                free(source);
            }
        }
    }
    if (changed) {
        pim_ir_splice(ir, line, old, length, text);
    }
    free(text);
    pim_words_free(&statements);
}

void pim_translate_assembly(pim_ir_t *ir, pim_words_t *unknown)
{
    for (size_t line = 0; line < ir->lines.count; line++) {
        const char *text = ir->lines.items[line];
        const char *mark = *text == ' ' ? strstr(text, " asm ") : NULL;
        const char *quote = strchr(text, '"');
        if (mark != NULL && quote > mark) {
            translate(ir, line, quote + 1, unknown);
        } else if (pim_starts_with(text, "module asm \"")) {
            pim_words_add(unknown, "at file scope: %s", quote);
        }
    }
}
