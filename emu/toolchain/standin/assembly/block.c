/* The DPU's inline assembly, a block at a time. A statement that is not known stays as it is: it
 * may be the RISC-V that our headers are written in, and otherwise the assembler refuses it. */
#include "statement.h"
#include "toolchain/standin/passes.h"

#include <stdlib.h>
#include <string.h>

/* A block's labels and statements, each with spaces for its tabs. */
static pim_words_t split_block(const char *text)
{
    pim_words_t parts = {0};
    for (const char *at = text; *(at += strspn(at, " \t\n;")) != '\0';) {
        size_t length = strcspn(at, "\n;");
        size_t word = strcspn(at, " \t\n;:");
        length = at[word] == ':' && at[word - (word != 0)] != '{' ? word + 1 : length;
        char *part = pim_format("%.*s", (int)length, at);
        for (char *tab = part; (tab = strchr(tab, '\t')) != NULL;) {
            *tab = ' ';
        }
        pim_words_take(&parts, part);
        at += length;
    }
    return parts;
}

static bool is_instruction(const char *part)
{
    return *part != '.' && part[strlen(part) - 1] != ':';
}

/* The translated block, or NULL if it has no statement of the DPU's. Those that are not known are
 * added to `unknown`. */
static char *translate(const pim_ir_item_t *call, pim_words_t *unknown)
{
    pim_words_t parts = split_block(pim_ir_setting(call, "asm"));
    pim_context_t context = {.constraints =
                                 pim_words_between_commas(pim_ir_setting(call, "constraints"))};
    for (size_t index = 0; index < parts.count; index++) {
        context.keeps_results |= pim_tests_earlier_result(parts.items[index]);
    }
    char *text = pim_format(PIM_STATEMENT_LABEL "0: ");
    bool has_changed = false;
    for (size_t index = 0; index < parts.count; index++) {
        const char *part = parts.items[index];
        char *code = pim_translate_statement(part, &context);
        has_changed |= code != NULL;
        pim_text_add(&text, "%s\n", code != NULL ? code : part);
        if (is_instruction(part)) {
            pim_text_add(&text, PIM_STATEMENT_LABEL "%zu: ", ++context.number);
        }
        if (is_instruction(part) && code == NULL) {
            pim_words_add(unknown, "%s", part);
        }
        free(code);
    }
    pim_words_free(&context.constraints);
    pim_words_free(&parts);
    if (!has_changed) {
        free(text);
        return NULL;
    }
    return text;
}

static bool is_block(const pim_ir_item_t *item)
{
    return item->kind == PIM_IR_INSTRUCTION && pim_ir_field(item, "asm") != NULL;
}

void pim_translate_assembly(pim_ir_t *ir, pim_words_t *unknown)
{
    for (pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        if (item->kind == PIM_IR_ASSEMBLY) {
            pim_words_add(unknown, "at file scope: %s", pim_ir_setting(item, "asm"));
        }
        pim_words_t statements = {0};
        char *text = is_block(item) ? translate(item, &statements) : NULL;
        for (size_t index = 0; index < statements.count; index++) {
            pim_ir_place_t place = pim_ir_place_of(ir, item);
            pim_words_take_once(
                unknown, pim_format("%s:%lu: %s", place.file, place.line, statements.items[index]));
        }
        if (text != NULL) {
            pim_ir_set_string(item, "asm", text);
        }
        pim_words_free(&statements);
        free(text);
    }
}
