/* Applies the rules of rewrite.h to each instruction of a module. */
#include "passes.h"
#include "rewrite.h"

#include <string.h>

static void lower_call(rewrite_t *rewrite)
{
    const char *text = rewrite->ir->lines.items[rewrite->line];
    const char *callee = strchr(text, '@');
    if (callee == NULL || !pim_starts_with(callee, "@llvm.")) {
        return;
    }
    const char *name = callee + strlen("@llvm.");
    if (pim_among(name, "memcpy.p* memmove.p* memset.p*")) {
        pim_lower_move(rewrite, name);
    } else if (pim_among(name, "smin.i64(* smax.i64(* umin.i64(* umax.i64(*") &&
               strchr(strchr(name, '(') + 1, '(') == NULL) {
        pim_lower_extreme(rewrite, name);
    }
}

static const struct {
    const char *opcodes;
    void (*lower)(rewrite_t *rewrite);
} rules[] = {
    {"load", pim_lower_load},   {"store", pim_lower_store},
    {"add sub", pim_lower_sum}, {"icmp", pim_lower_comparison},
    {"mul", pim_lower_product}, {"sdiv udiv srem urem", pim_lower_quotient},
    {"call", lower_call},
};

/* The DPU's compiler makes no tail calls. */
static void drop_tail_mark(pim_ir_t *ir, size_t line)
{
    const char *mark = strstr(ir->lines.items[line], " tail call ");
    if (mark != NULL) {
        pim_ir_splice(ir, line, mark, strlen(" tail"), "");
    }
}

void pim_lower(pim_ir_t *ir)
{
    pim_words_t declarations = {0};
    for (size_t line = 0; line < ir->lines.count; line++) {
        rewrite_t rewrite = {.ir = ir, .line = line, .declarations = &declarations};
        if (!pim_ir_parse(ir->lines.items[line], &rewrite.old)) {
            continue;
        }
        for (size_t index = 0; index < sizeof rules / sizeof rules[0]; index++) {
            if (pim_among(rewrite.old.opcode, rules[index].opcodes)) {
                rules[index].lower(&rewrite);
            }
        }
        if (rewrite.text != NULL) {
            pim_ir_set(ir, line, rewrite.text);
        } else {
            drop_tail_mark(ir, line);
        }
        pim_ir_forget(&rewrite.old);
    }
    pim_words_append(&ir->lines, &declarations);
    pim_words_free(&declarations);
}
