/* The DPU's inline assembly, a statement at a time. What both instruction sets spell alike, such
 * as `add` and `clz`, stays, and so does the RISC-V that our headers are written in. */
#include "passes.h"

#include "device/standin_abi.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define LABEL ".Lpim${:uid}_"

/* A form gives the operands: _ is any, # a number, ncN a condition of that kind, and
 * anything else itself. In a
 * translation \1 to \5 are the operands, and these three stand for more: */
#define CUSTOM "\6"      /* the start of the row's custom instruction */
#define MNEMONIC "\7"    /* as it was written */
#define CARRY_BIT "\010" /* the number in a condition such as nc10 */

/* gp is free for the taking, since compiled code never uses it. No statement may become two
 * instructions, as `li` can: the compiler counts statements to see how far a branch must reach. */
#define SET(value) "lui gp, %hi(" value "); addi gp, gp, %lo(" value "); "
#define LOCK SET("\2") "add gp, gp, \1; "
#define COMPARED "add gp, zero, \2; "
#define DMA SET("((\3) + 1) * 8") CUSTOM "gp, \2, \1"

static const struct {
    const char *mnemonics;
    const char *form;
    int operation;
    const char *translation;
} translations[] = {
    {"fault", "_", PIM_OP_FAULT_NUMBER, SET("\1") CUSTOM "x0, gp, x0"},
    {"acquire", "_ _ nz .", PIM_OP_ACQUIRE, LOCK CUSTOM "x0, gp, x0"},
    {"acquire", "_ _ nz _", PIM_OP_TRY_ACQUIRE, LOCK CUSTOM "gp, gp, x0; beqz gp, \4"},
    {"acquire", "_ _ z _", PIM_OP_TRY_ACQUIRE, LOCK CUSTOM "gp, gp, x0; bnez gp, \4"},
    {"acquire", "_ _ true _", PIM_OP_TRY_ACQUIRE, LOCK CUSTOM "gp, gp, x0; j \4"},
    {"release", "_ _ nz .+1", PIM_OP_RELEASE, LOCK CUSTOM "x0, gp, x0"},
    {"ldma", "_ _ _", PIM_OP_DMA_READ, DMA},
    {"sdma", "_ _ _", PIM_OP_DMA_WRITE, DMA},
    {"mul_ul_ul", "_ _ _", PIM_OP_MUL8, CUSTOM "\1, \2, \3"},
    {"cmpb4", "_ _ _", PIM_OP_CMPB4, CUSTOM "\1, \2, \3"},
    {"move", "_ #", 0, SET("\2") "add \1, zero, gp"},
    {"move", "_ _", 0, "add \1, zero, \2"},
    {"add sub and or xor", "_ _ #", 0, SET("\3") MNEMONIC " \1, \2, gp"},
    {"add sub and or xor", "_ _ _ z _", 0,
     "add gp, zero, \3; " MNEMONIC " \1, \2, gp; beqz \1, \5"},
    {"add sub and or xor", "_ _ _ nz _", 0,
     "add gp, zero, \3; " MNEMONIC " \1, \2, gp; bnez \1, \5"},
    {"add", "_ _ _ ncN _", 0,
     "xor gp, \2, \3; add \1, \2, \3; xor gp, gp, \1; slli gp, gp, 31 - " CARRY_BIT
     "; bgez gp, \5"},
    {"lsl", "_ _ _", 0, "sll \1, \2, \3"},
    {"lsr", "_ _ _", 0, "srl \1, \2, \3"},
    {"asr", "_ _ _", 0, "sra \1, \2, \3"},
    {"andn", "_ _ _", 0, "not gp, \2; and \1, gp, \3"},
    {"orn", "_ _ _", 0, "not gp, \2; or \1, gp, \3"},
    {"cao", "_ _", 0, "cpop \1, \2"},
    {"clo", "_ _", 0, "not gp, \2; clz \1, gp"},
    {"lw lbu lhu", "_ _ _", 0, MNEMONIC " \1, \3(\2)"},
    {"sw sb sh", "_ _ _", 0, MNEMONIC " \3, \2(\1)"},
    {"jump", "_", 0, "j \1"},
    {"jz", "_ _", 0, "beqz \1, \2"},
    {"jnz", "_ _", 0, "bnez \1, \2"},
    {"jeq", "_ _ _", 0, COMPARED "beq \1, gp, \3"},
    {"jneq", "_ _ _", 0, COMPARED "bne \1, gp, \3"},
    {"jltu", "_ _ _", 0, COMPARED "bltu \1, gp, \3"},
    {"jleu", "_ _ _", 0, COMPARED "bleu \1, gp, \3"},
    {"jgtu", "_ _ _", 0, COMPARED "bgtu \1, gp, \3"},
    {"jgeu", "_ _ _", 0, COMPARED "bgeu \1, gp, \3"},
};

static bool fits(const char *operand, const char *wanted)
{
    if (strcmp(wanted, "#") == 0) {
        return *operand != '\0' && strchr("0123456789(-~", *operand) != NULL;
    }
    if (strcmp(wanted, "ncN") == 0) {
        return pim_starts_with(operand, "nc") && isdigit((unsigned char)operand[2]);
    }
    return strcmp(wanted, "_") == 0 || strcmp(wanted, operand) == 0;
}

static bool has_form(const pim_words_t *operands, const char *form)
{
    pim_words_t wanted = {0};
    pim_words_split(&wanted, "", form);
    bool same = wanted.count == operands->count;
    for (size_t index = 0; same && index < wanted.count; index++) {
        same = fits(operands->items[index], wanted.items[index]);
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

static void add_translation(char **text, size_t row, const char *mnemonic,
                            const pim_words_t *operands, size_t statement)
{
    for (const char *at = translations[row].translation; *at != '\0'; at++) {
        if (*at == *CUSTOM) {
            pim_append(text, pim_format(".insn r %d, 0, %d, ", PIM_ABI_OPCODE,
                                        translations[row].operation));
        } else if (*at == *MNEMONIC) {
            pim_append(text, pim_format("%s", mnemonic));
        } else if (*at == *CARRY_BIT && operands->count > 3) {
            pim_append(text, pim_format("%s", operands->items[3] + strlen("nc")));
        } else if (*at < *CUSTOM && operands->items != NULL) {
            pim_append(text, operand_text(operands->items[*at - 1], statement));
        } else {
            pim_append(text, pim_format("%c", *at));
        }
    }
}

static pim_words_t split_operands(const char *text)
{
    pim_words_t operands = {0};
    for (const char *at = text + strspn(text, " "); *at != '\0'; at += strspn(at, ", ")) {
        size_t length = strcspn(at, ",");
        size_t kept = length;
        while (kept != 0 && at[kept - 1] == ' ') {
            kept--;
        }
        pim_words_add(&operands, "%.*s", (int)kept, at);
        at += length;
    }
    return operands;
}

/* False if the statement stays as it is. */
static bool add_statement(char **text, const char *statement, size_t number)
{
    size_t length = strcspn(statement, " ");
    char *mnemonic = pim_format("%.*s", (int)length, statement);
    pim_words_t operands = split_operands(statement + length);
    size_t row = 0;
    size_t rows = sizeof translations / sizeof translations[0];
    while (row < rows && !(pim_among(mnemonic, translations[row].mnemonics) &&
                           has_form(&operands, translations[row].form))) {
        row++;
    }
    if (row < rows) {
        add_translation(text, row, mnemonic, &operands, number);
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
