/* A structure in MRAM that is passed by value. UPMEM's compiler copies it in words of 8 bytes if it
 * is aligned so. Our front end loads it as an array of i32, which the optimiser takes apart: twice
 * the DMAs, and other bytes if the address is odd, since each DMA rounds it down. */
#include "passes.h"
#include "rewrite.h"

#include <stdlib.h>

static bool loads_from_mram(const pim_ir_item_t *item)
{
    return pim_ir_is(item, "load") && pim_ir_points_into_mram(&pim_ir_operand(item, 1)->type);
}

/* The loads that the program wrote carry a type for alias analysis (!tbaa). One without that was
 * made by the compiler, perhaps to pass a structure. */
bool pim_may_split_argument(const pim_ir_t *ir)
{
    for (const pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        const pim_ir_type_t *type = &pim_ir_operand(item, 0)->type;
        if (loads_from_mram(item) && (pim_ir_is_integer(type, 32) || type->kind == PIM_IR_ARRAY) &&
            pim_ir_field(item, "!tbaa") == NULL) {
            return true;
        }
    }
    return false;
}

/* Gives ?element. */
static void load_element(rewrite_t *rewrite, unsigned long index, unsigned long count)
{
    bool is_alone = index % 2 == 0 && index + 1 == count;
    const char *type = is_alone ? "i32" : "i64";
    const pim_ir_operand_t *address = operand(rewrite, 1);
    pim_emit(rewrite, "?words = bitcast %s %s to i64 " PIM_IR_MRAM "*", address->type.text,
             address->text);
    pim_emit(rewrite, "?word = getelementptr inbounds i64, i64 " PIM_IR_MRAM "* ?words, i32 %lu",
             index / 2);
    pim_emit(rewrite, "?at = bitcast i64 " PIM_IR_MRAM "* ?word to %s " PIM_IR_MRAM "*", type);
    pim_emit(rewrite, "?bits = load %s, %s " PIM_IR_MRAM "* ?at, align 8", type, type);
    pim_emit(rewrite, "?half = lshr %s ?bits, %lu", type, index % 2 * 32);
    pim_emit(rewrite, "?element = %s %s ?half to i32", is_alone ? "bitcast" : "trunc", type);
}

static void load_in_words(rewrite_t *rewrite)
{
    const pim_ir_type_t *type = &operand(rewrite, 0)->type;
    if (type->kind != PIM_IR_ARRAY || type->bits != 32 || type->count < 2 ||
        pim_ir_alignment(rewrite->old) % 8 != 0) {
        return;
    }
    char *so_far = pim_format("undef");
    for (unsigned long index = 0; index < type->count; index++, rewrite->step++) {
        load_element(rewrite, index, type->count);
        char *next = index + 1 == type->count ? pim_format("%s", rewrite->old->name)
                                              : pim_lasting_name(rewrite, "part", index);
        pim_emit(rewrite, "%s = insertvalue %s %s, i32 ?element, %lu", next, type->text, so_far,
                 index);
        free(so_far);
        so_far = next;
    }
    free(so_far);
}

bool pim_keep_arguments_whole(pim_ir_t *ir)
{
    bool changed = false;
    for (pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        /* The steps start high, so that pim_lower's names stay apart from these. */
        rewrite_t rewrite = {.ir = ir, .old = item, .step = 1000};
        if (loads_from_mram(item)) {
            load_in_words(&rewrite);
        }
        changed |= pim_finish_rewrite(&rewrite);
    }
    return changed;
}
