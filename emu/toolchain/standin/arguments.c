/* A structure in MRAM that is passed by value. UPMEM's compiler copies it in words of 8 bytes if it
 * is aligned so. Our front end loads it as an array of i32, which the optimiser takes apart: twice
 * the DMAs, and other bytes if the address is odd, since each DMA rounds it down. */
#include "passes.h"
#include "rewrite.h"

#include <stdlib.h>
#include <string.h>

/* A load that the program itself asks for has a type for alias analysis. */
bool pim_may_split_argument(const pim_ir_t *ir)
{
    for (size_t line = 0; line < ir->lines.count; line++) {
        const char *text = ir->lines.items[line];
        if ((strstr(text, " = load i32, ") != NULL || strstr(text, " = load [") != NULL) &&
            strstr(text, PIM_IR_MRAM) != NULL && strstr(text, "!tbaa") == NULL) {
            return true;
        }
    }
    return false;
}

/* Gives ?element. */
static void load_element(rewrite_t *rewrite, unsigned long index, unsigned long count)
{
    const char *type = index % 2 == 0 && index + 1 == count ? "i32" : "i64";
    pim_emit(rewrite, "?words = bitcast %s to i64 " PIM_IR_MRAM "*", operand(rewrite, 1));
    pim_emit(rewrite, "?word = getelementptr inbounds i64, i64 " PIM_IR_MRAM "* ?words, i32 %lu",
             index / 2);
    pim_emit(rewrite, "?at = bitcast i64 " PIM_IR_MRAM "* ?word to %s " PIM_IR_MRAM "*", type);
    pim_emit(rewrite, "?bits = load %s, %s " PIM_IR_MRAM "* ?at, align 8", type, type);
    pim_emit(rewrite, "?half = lshr %s ?bits, %lu", type, index % 2 * 32);
    pim_emit(rewrite, "?element = %s %s ?half to i32", type[1] == '3' ? "bitcast" : "trunc", type);
}

static void load_in_words(rewrite_t *rewrite)
{
    const char *type = operand(rewrite, 0);
    char *end = NULL;
    unsigned long count = *type == '[' ? strtoul(type + 1, &end, 10) : 0;
    if (count < 2 || strcmp(end, " x i32]") != 0 ||
        strstr(operand(rewrite, 1), PIM_IR_MRAM) == NULL ||
        pim_ir_alignment(rewrite->ir->lines.items[rewrite->line]) % 8 != 0) {
        return;
    }
    char *so_far = pim_format("undef");
    for (unsigned long index = 0; index < count; index++, rewrite->step++) {
        load_element(rewrite, index, count);
        char *next = index + 1 == count ? pim_format("%s", rewrite->old.result)
                                        : pim_format("%%pim.%zu.part%lu", rewrite->line, index);
        pim_emit(rewrite, "%s = insertvalue %s %s, i32 ?element, %lu", next, type, so_far, index);
        free(so_far);
        so_far = next;
    }
    free(so_far);
}

bool pim_keep_arguments_whole(pim_ir_t *ir)
{
    bool changed = false;
    for (size_t line = 0; line < ir->lines.count; line++) {
        /* The steps start high, so that pim_lower's names stay apart from these. */
        rewrite_t rewrite = {.ir = ir, .line = line, .step = 1000};
        if (strstr(ir->lines.items[line], " = load [") != NULL &&
            pim_ir_parse(ir->lines.items[line], &rewrite.old)) {
            load_in_words(&rewrite);
            pim_ir_forget(&rewrite.old);
        }
        if (rewrite.text != NULL) {
            pim_ir_set(ir, line, rewrite.text);
            changed = true;
        }
    }
    return changed;
}
