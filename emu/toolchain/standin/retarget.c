/* The front end compiled for a target with the DPU's types (clang.c). Its structures are laid out
 * as RISC-V's are, so only the names of the target need to change. */
#include "passes.h"

#include <stdlib.h>
#include <string.h>

#define DMA_ALIGNMENT 8u

/* A DPU keeps 8 registers over a call, and RISC-V 12. Without s8 to s11, frames and spills are
 * more like a DPU's. */
#define FEATURES "+m,+zba,+zbb,+reserve-x24,+reserve-x25,+reserve-x26,+reserve-x27"

/* Gives a quoted attribute another value. */
static void set_attribute(pim_ir_t *ir, size_t line, const char *start, const char *value)
{
    const char *old = strstr(ir->lines.items[line], start);
    if (old != NULL) {
        old += strlen(start);
        pim_ir_splice(ir, line, old, strcspn(old, "\""), value);
    }
}

static void align_for_dma(pim_ir_t *ir, size_t line)
{
    const char *text = ir->lines.items[line];
    const char *field = NULL;
    for (const char *at = text; (at = strstr(at, ", align ")) != NULL; at++) {
        field = at;
    }
    if (field != NULL && pim_ir_alignment(text) < DMA_ALIGNMENT) {
        pim_ir_splice(ir, line, field, strlen(", align 1"), ", align 8");
    }
}

/* A DPU's stack grows up from a multiple of 8, so its compiler's first local is aligned for DMA,
 * and so is each that follows whole words. Programs rely on that; all that can be a buffer are. */
static bool is_local_buffer(const char *text)
{
    const char *type = strstr(text, " = alloca ");
    return type != NULL && strchr("[%{<", type[strlen(" = alloca ")]) != NULL;
}

/* A section whose name starts with .bss takes no room in an object file, and this may be 64 MiB. */
static void leave_out_of_file(pim_ir_t *ir, size_t line)
{
    static const char mark[] = " zeroinitializer, section \"";
    const char *section = strstr(ir->lines.items[line], mark);
    if (section != NULL) {
        section += strlen(mark);
        if (pim_starts_with(section, ".noinit_mram") || pim_starts_with(section, ".mram.noinit")) {
            pim_ir_splice(ir, line, section, 0, ".bss");
        }
    }
}

void pim_retarget(pim_ir_t *ir)
{
    for (size_t line = 0; line < ir->lines.count; line++) {
        const char *text = ir->lines.items[line];
        if (pim_starts_with(text, "target ")) {
            set_attribute(ir, line, "datalayout = \"", "e-m:e-p:32:32-i64:64-n32-S128");
            set_attribute(ir, line, "triple = \"", "riscv32-unknown-unknown-elf");
        } else if (pim_starts_with(text, "attributes ")) {
            set_attribute(ir, line, "\"target-cpu\"=\"", "generic-rv32");
            set_attribute(ir, line, "\"target-features\"=\"", FEATURES);
        } else if (*text == '@') {
            leave_out_of_file(ir, line);
        } else if (*text == ' ' && is_local_buffer(text)) {
            align_for_dma(ir, line);
        } else if (*text == ' ') {
            size_t buffer = pim_unaligned_dma_buffer(ir, line);
            if (buffer != 0) {
                align_for_dma(ir, buffer);
            }
        }
    }
}

void pim_separate_small_variables(pim_ir_t *ir)
{
    static const char flags[] = "!llvm.module.flags = !{";
    for (size_t line = 0; line < ir->lines.count; line++) {
        const char *text = ir->lines.items[line];
        if (pim_starts_with(text, flags)) {
            pim_ir_splice(ir, line, text + strlen(flags), 0, "!9999999, ");
        }
    }
    pim_words_add(&ir->lines, "!9999999 = !{i32 1, !\"SmallDataLimit\", i32 0}");
}
