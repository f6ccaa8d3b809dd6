/* The front end compiled for a target with the DPU's types (clang.c). Its structures are laid out
 * as RISC-V's are, so only the names of the target need to change. */
#include "passes.h"

#include <stdlib.h>

#define DMA_BYTES 8u /* the least that a DMA moves, and its alignment */

/* A DPU keeps 8 registers over a call, and RISC-V 12. Without s8 to s11, frames and spills are
 * more like a DPU's. */
#define FEATURES "+m,+zba,+zbb,+reserve-x24,+reserve-x25,+reserve-x26,+reserve-x27"

/* The number of a record that is beyond those of any module. */
#define NEW_RECORD "!99999999"

static void rename_target(pim_ir_item_t *settings)
{
    pim_ir_set_string(settings, "datalayout", "e-m:e-p:32:32-i64:64-n32-S128");
    pim_ir_set_string(settings, "triple", "riscv32-unknown-unknown-elf");
    pim_ir_set_string(settings, "target-cpu", "generic-rv32");
    pim_ir_set_string(settings, "target-features", FEATURES);
}

static void align_for_dma(pim_ir_item_t *variable)
{
    if (variable != NULL && pim_ir_alignment(variable) < DMA_BYTES) {
        pim_ir_set(variable, "align", "8");
    }
}

static bool is_aggregate(const pim_ir_item_t *variable)
{
    pim_ir_type_kind_t kind = pim_ir_operand(variable, 0)->type.kind;
    return kind == PIM_IR_ARRAY || kind == PIM_IR_STRUCTURE;
}

/* Programs forget __dma_aligned where UPMEM's linker happens to align a variable, and our runtime's
 * variables would move it. Left out are what is too small for a DMA, the compiler's own constants,
 * and variables in a section of their own, such as atomic bits. */
static bool may_be_global_buffer(const pim_ir_item_t *variable)
{
    const pim_ir_operand_t *value = pim_ir_operand(variable, 0);
    bool is_small = value->type.kind == PIM_IR_ARRAY && value->type.bits != 0 &&
                    value->type.count * value->type.bits < 8ul * DMA_BYTES;
    return is_aggregate(variable) && !is_small && value->kind != PIM_IR_NO_VALUE &&
           pim_ir_field(variable, "private appending") == NULL &&
           (pim_ir_field(variable, "section") == NULL ||
            pim_among(pim_ir_setting(variable, "section"), ".data* .bss*"));
}

/* A section whose name starts with .bss takes no room in an object file, and this may be 64 MiB. */
static void leave_out_of_file(pim_ir_item_t *variable)
{
    const char *section = pim_ir_setting(variable, "section");
    if (pim_ir_operand(variable, 0)->kind == PIM_IR_ZEROS &&
        pim_among(section, ".noinit_mram* .mram.noinit*")) {
        char *empty = pim_format(".bss%s", section);
        pim_ir_set_string(variable, "section", empty);
        free(empty);
    }
}

/* RISC-V's code generator would put all variables of up to 8 bytes into one section. */
static void separate_small_variables(pim_ir_t *ir)
{
    pim_ir_item_t *flags = pim_ir_find(ir, PIM_IR_RECORD, "!llvm.module.flags");
    if (flags != NULL) {
        pim_ir_add_element(flags, NEW_RECORD);
        pim_ir_add(ir, pim_format(NEW_RECORD " = !{i32 1, !\"SmallDataLimit\", i32 0}"));
    }
}

void pim_retarget(pim_ir_t *ir, bool is_library)
{
    for (pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        if (item->kind == PIM_IR_SETTINGS) {
            rename_target(item);
        } else if (item->kind == PIM_IR_VARIABLE) {
            leave_out_of_file(item);
            align_for_dma(!is_library && may_be_global_buffer(item) ? item : NULL);
        } else if (pim_ir_is(item, "alloca") && is_aggregate(item)) {
            /* A DPU's stack grows up from a multiple of 8, so its compiler's first local is aligned
             * for DMA, and so is each that follows whole words. Programs rely on that. */
            align_for_dma(item);
        } else {
            align_for_dma(pim_unaligned_dma_buffer(ir, item));
        }
    }
    if (is_library) {
        separate_small_variables(ir);
    }
}
