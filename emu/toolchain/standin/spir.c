/* From clang 20 on, the only front end with the DPU's types is that of SPIR, a target for graphics
 * cards. Its modules are given the form that the older front end's have, so that the optimiser
 * makes much the same of them. */
#include "ir/tokens.h"
#include "passes.h"

#include <stdlib.h>
#include <string.h>

/* SPIR's null pointer into MRAM is a cast of its generic one, which the optimiser cannot fold. */
static void simplify_null_pointers(pim_ir_item_t *item)
{
    for (size_t index = 0; index < item->cast_count;) {
        const pim_ir_cast_t *cast = &item->casts[index];
        if (cast->from.kind == PIM_IR_ZEROS && cast->span.length != 0) {
            pim_ir_edit(item, cast->span, "null");
            index = 0; /* a cast around this one may now be one of null itself */
        } else {
            index++;
        }
    }
}

/* SPIR starts each variable's location with four operations that choose its address space, such as
 * "DW_OP_constu, 0, DW_OP_swap, DW_OP_xderef". Neither gdb nor the checker can follow them. */
static void simplify_location(pim_ir_item_t *item)
{
    pim_tokens_t tokens = pim_tokens_of(item->text);
    while (tokens.kind != PIM_TOKEN_END && !pim_token_is(&tokens, "DW_OP_constu")) {
        pim_tokens_next(&tokens);
    }
    const char *start = tokens.start;
    while (tokens.kind != PIM_TOKEN_END && tokens.kind != PIM_TOKEN_CLOSE) {
        if (pim_tokens_take(&tokens, "DW_OP_xderef")) {
            (void)pim_tokens_take(&tokens, ",");
            pim_ir_span_t span = {(size_t)(start - item->text), (size_t)(tokens.start - start)};
            pim_ir_edit(item, span, "");
            return;
        }
        pim_tokens_next(&tokens);
    }
}

static void make_thread_local(pim_ir_item_t *variable)
{
    char *section = pim_format(".tdata.%s", variable->name);
    pim_ir_set_string(variable, "section", section);
    pim_ir_add_flag(variable, "thread_local(localexec)",
                    "unnamed_addr local_unnamed_addr addrspace global constant");
    free(section);
}

void pim_leave_spir(pim_ir_t *ir)
{
    for (pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        simplify_null_pointers(item);
        simplify_location(item);
        pim_ir_drop_flag(item, "spir_func");
        if (item->kind == PIM_IR_SETTINGS) {
            pim_ir_set_string(item, "datalayout",
                              "e-m:e-p:32:32-Fi8-i64:64-v128:64:128-a:0:32-n32-S64");
            pim_ir_set_string(item, "triple", "armv7-none-unknown-eabi");
        } else if (item->kind == PIM_IR_DECLARATION && pim_ir_takes_mram(item) &&
                   !pim_among(item->name, "llvm.*")) {
            /* The optimiser would give a function such as strcpy attributes that fit only WRAM. */
            pim_ir_add_flag(item, "nobuiltin", "#*");
        } else if (strcmp(pim_ir_setting(item, "section"), PIM_THREAD_LOCAL_SECTION) == 0) {
            make_thread_local(item);
        }
    }
}
