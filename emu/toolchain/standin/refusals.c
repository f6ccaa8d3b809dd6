/* What the stand-in can run and UPMEM's compiler refuses. Its code generator makes most of these
 * checks (DPUTargetLowering.cpp), so what the optimiser removes is no fault there or here. */
#include "passes.h"

#include "device/standin_abi.h"
#include "platform/strict.h"

#include <stdlib.h>
#include <string.h>

#define REFUSES "UPMEM's compiler refuses "

size_t pim_unaligned_dma_buffer(const pim_ir_t *ir, size_t line)
{
    pim_ir_instruction_t call;
    const char *text = ir->lines.items[line];
    if (strstr(text, PIM_ABI_DMA_MARK "\"") == NULL || !pim_ir_parse(text, &call)) {
        return 0;
    }
    const char *buffer = call.operands.count != 0 ? strchr(call.operands.items[0], '@') : NULL;
    size_t definition = 0;
    if (buffer != NULL) {
        char *name = pim_format("%.*s", (int)strcspn(buffer, ",) "), buffer);
        definition = pim_ir_definition(ir, line, name);
        free(name);
    }
    pim_ir_forget(&call);
    bool aligned = pim_ir_alignment(ir->lines.items[definition]) % 8 == 0;
    return aligned ? 0 : definition;
}

/* What stands before a variable's bytes or a call's assembly text, which may hold any words. */
static bool mentions(const char *line, const char *words)
{
    const char *found = strstr(line, words);
    size_t quotes = 0;
    for (const char *at = line; found != NULL && at != found; at++) {
        quotes += *at == '"';
    }
    return found != NULL && quotes % 2 == 0;
}

static bool has_variable_size(const char *line)
{
    pim_ir_instruction_t local;
    if (!mentions(line, " = alloca ") || !pim_ir_parse(line, &local)) {
        return false;
    }
    bool variable = local.operands.count > 1 && *pim_ir_value(local.operands.items[1]) == '%';
    pim_ir_forget(&local);
    return variable;
}

/* A pointer that was just made from a number has no memory of its own to leave. */
static bool casts_number(const pim_ir_t *ir, size_t line)
{
    const char *text = ir->lines.items[line];
    const char *end = strstr(text, " to ");
    const char *start = end;
    while (start != NULL && start != text && start[-1] != ' ') {
        start--;
    }
    if (start == NULL || *start != '%') {
        return false;
    }
    char *name = pim_format("%.*s", (int)(end - start), start);
    size_t definition = pim_ir_definition(ir, line, name);
    free(name);
    return mentions(ir->lines.items[definition], " = inttoptr ");
}

/* What is refused in a line, for the caller to free; or NULL. */
static char *refusal(const pim_ir_t *ir, size_t line)
{
    const char *text = ir->lines.items[line];
    if (*text == '!' || strstr(text, "dbg_") != NULL || strstr(text, "@llvm.dbg.") != NULL ||
        pim_starts_with(text, "@llvm.")) {
        return NULL;
    }
    if (mentions(text, "addrspacecast ") && !casts_number(ir, line)) {
        return pim_format(REFUSES "a cast between an MRAM pointer and a WRAM pointer, or, in some "
                                  "versions, lets it point into the wrong memory");
    }
    if (has_variable_size(text)) {
        return pim_format(REFUSES "a variable-length array or alloca");
    }
    if (pim_starts_with(text, "  indirectbr ")) {
        return pim_format(REFUSES "a goto through a pointer");
    }
    if (pim_starts_with(text, "define ") && mentions(text, "@main(") &&
        !mentions(text, "@main()")) {
        return pim_format(REFUSES "parameters of main");
    }
    size_t buffer = pim_unaligned_dma_buffer(ir, line);
    if (buffer != 0) {
        const char *name = ir->lines.items[buffer] + 1;
        return pim_format(REFUSES "a DMA with '%.*s', which is not declared __dma_aligned",
                          (int)strcspn(name, " "), name);
    }
    return NULL;
}

bool pim_check_refusals(const pim_ir_t *ir, pim_error_t *error)
{
    pim_words_t found = {0};
    for (size_t line = 0; line < ir->lines.count; line++) {
        char *what = refusal(ir, line);
        if (what != NULL) {
            char *source = pim_ir_source(ir, line);
            pim_words_take_once(&found, pim_format("%s: %s", source, what));
            free(source);
            free(what);
        }
    }
    bool ok = true;
    for (size_t index = 0; index < found.count; index++) {
        if (ok) {
            ok = pim_warn(error, "%s", found.items[index]);
        } else {
            pim_add_error(error, "\n%s", found.items[index]);
        }
    }
    pim_words_free(&found);
    return ok;
}
