/* Applies the rules of rewrite.h to each instruction of a module. */
#include "passes.h"
#include "rewrite.h"

static const struct {
    const char *names; /* opcodes, or the functions that a call names */
    void (*lower)(rewrite_t *rewrite);
} rules[] = {
    {"load", pim_lower_load},
    {"store", pim_lower_store},
    {"add sub", pim_lower_sum},
    {"icmp", pim_lower_comparison},
    {"mul", pim_lower_product},
    {"sdiv udiv srem urem", pim_lower_quotient},
    {"llvm.memcpy.p* llvm.memmove.p* llvm.memset.p*", pim_lower_move},
    {"llvm.smin.i64 llvm.smax.i64 llvm.umin.i64 llvm.umax.i64", pim_lower_extreme},
};

static void lower(rewrite_t *rewrite)
{
    pim_ir_drop_flag(rewrite->old, "tail"); /* the DPU's compiler makes no tail calls */
    const pim_ir_item_t *old = rewrite->old;
    const char *name = pim_among(old->callee, "llvm.*") ? old->callee : old->opcode;
    for (size_t index = 0; index < sizeof rules / sizeof rules[0]; index++) {
        if (pim_among(name, rules[index].names)) {
            rules[index].lower(rewrite);
        }
    }
    (void)pim_finish_rewrite(rewrite);
}

void pim_lower(pim_ir_t *ir)
{
    pim_words_t declarations = {0};
    for (pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        if (item->kind == PIM_IR_INSTRUCTION) {
            lower(&(rewrite_t){.ir = ir, .old = item, .declarations = &declarations});
        }
    }
    for (size_t index = 0; index < declarations.count; index++) {
        pim_ir_add(ir, pim_format("%s", declarations.items[index]));
    }
    pim_words_free(&declarations);
}
