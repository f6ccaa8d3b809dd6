/* What the stand-in can run, and UPMEM's compiler refuses or gets wrong. Its code generator makes
 * most of these checks (DPUTargetLowering.cpp), so what the optimiser removes is no fault there or
 * here. */
#include "passes.h"

#include "device/standin_abi.h"
#include "platform/strict.h"

#include <stdlib.h>
#include <string.h>

#define REFUSES "UPMEM's compiler refuses "
#define LISTED_PLACES 4u /* after the first of a kind */

/* clang knows these functions, and so lets them take a pointer into any memory. */
static const char wram_functions[] =
    "memcmp bcmp memchr memccpy mempcpy strlen strnlen strcmp strncmp strcasecmp strncasecmp "
    "strcpy strncpy stpcpy stpncpy strcat strncat strchr strrchr strstr strspn strcspn strpbrk "
    "strtok strxfrm strdup strndup";

typedef struct {
    const char *kind;    /* NULL: nothing is wrong */
    const char *subject; /* the variable or function that it is about, or "" */
} fault_t;

/* All faults of one kind in one file. */
typedef struct {
    const char *kind;
    const char *file;
    char *first;        /* the message for the first */
    pim_words_t places; /* of all, each once */
} finding_t;

typedef struct {
    finding_t *items;
    size_t count;
} findings_t;

/* In a kind, the subject stands in the place of a @. */
static const char cast[] = REFUSES "a cast between an MRAM pointer and a WRAM pointer, or, in some "
                                   "versions, lets it point into the wrong memory";
static const char variable_size[] = REFUSES "a variable-length array or alloca";
static const char computed_goto[] = REFUSES "a goto through a pointer";
static const char main_parameters[] = REFUSES "parameters of main";
static const char unaligned_buffer[] =
    REFUSES "a DMA with '@', which is not declared __dma_aligned";
static const char string_in_mram[] =
    "@ is given an MRAM pointer, but on a DPU it reaches only WRAM: copy the bytes there first, "
    "with mram_read or memcpy";

static bool is_dma(const pim_ir_item_t *item)
{
    const char *assembly = pim_ir_setting(item, "asm");
    size_t mark = strlen(PIM_ABI_DMA_MARK);
    return strlen(assembly) >= mark &&
           strcmp(assembly + strlen(assembly) - mark, PIM_ABI_DMA_MARK) == 0;
}

pim_ir_item_t *pim_unaligned_dma_buffer(const pim_ir_t *ir, const pim_ir_item_t *item)
{
    pim_ir_item_t *buffer =
        is_dma(item) ? pim_ir_find(ir, PIM_IR_VARIABLE, pim_ir_operand(item, 0)->global) : NULL;
    return buffer != NULL && pim_ir_alignment(buffer) % 8 != 0 ? buffer : NULL;
}

/* A pointer that is null, or was just made from a number, has no memory of its own to leave. */
static bool is_number(const pim_ir_t *ir, const pim_ir_item_t *user,
                      const pim_ir_operand_t *pointer)
{
    const pim_ir_item_t *source = pim_ir_source_of(ir, user, pointer);
    return pointer->kind == PIM_IR_ZEROS || pointer->kind == PIM_IR_NUMBER_AS_POINTER ||
           (source != NULL && pim_ir_is(source, "inttoptr"));
}

/* LLVM's own variables, such as the list of those to keep, are no part of the program. */
static bool casts_between_memories(const pim_ir_t *ir, const pim_ir_item_t *item)
{
    for (size_t index = 0; index < item->cast_count; index++) {
        const pim_ir_cast_t *each = &item->casts[index];
        if (pim_ir_points_into_mram(&each->from.type) != pim_ir_points_into_mram(&each->to) &&
            !is_number(ir, item, &each->from) && !pim_among(item->name, "llvm.*")) {
            return true;
        }
    }
    return false;
}

static bool gives_mram_to_wram_function(const pim_ir_t *ir, const pim_ir_item_t *call)
{
    return pim_ir_takes_mram(call) && pim_among(call->callee, wram_functions) &&
           pim_ir_find(ir, PIM_IR_FUNCTION, call->callee) == NULL;
}

static fault_t fault_in(const pim_ir_t *ir, const pim_ir_item_t *item)
{
    if (casts_between_memories(ir, item)) {
        return (fault_t){cast, ""};
    }
    if (pim_ir_is(item, "alloca") && pim_ir_operand(item, 1)->kind == PIM_IR_LOCAL) {
        return (fault_t){variable_size, ""};
    }
    if (pim_ir_is(item, "indirectbr")) {
        return (fault_t){computed_goto, ""};
    }
    if (item->kind == PIM_IR_FUNCTION && strcmp(item->name, "main") == 0 &&
        item->operand_count != 0) {
        return (fault_t){main_parameters, ""};
    }
    if (gives_mram_to_wram_function(ir, item)) {
        return (fault_t){string_in_mram, item->callee};
    }
    const pim_ir_item_t *buffer = pim_unaligned_dma_buffer(ir, item);
    return buffer != NULL ? (fault_t){unaligned_buffer, buffer->name} : (fault_t){NULL, ""};
}

static char *message_for(fault_t fault, pim_ir_place_t place)
{
    size_t before = strcspn(fault.kind, "@");
    const char *after = fault.kind + before + (fault.kind[before] == '@');
    return pim_format("%s:%lu: %.*s%s%s", place.file, place.line, (int)before, fault.kind,
                      fault.subject, after);
}

static void note(findings_t *findings, fault_t fault, pim_ir_place_t place)
{
    size_t index = 0;
    while (index < findings->count && (findings->items[index].kind != fault.kind ||
                                       strcmp(findings->items[index].file, place.file) != 0)) {
        index++;
    }
    if (index == findings->count) {
        findings->items = pim_regrow(findings->items, ++findings->count, sizeof(finding_t));
        findings->items[index] =
            (finding_t){.kind = fault.kind, .file = place.file, .first = message_for(fault, place)};
    }
    pim_words_take_once(&findings->items[index].places,
                        *fault.subject == '\0'
                            ? pim_format("%s:%lu", place.file, place.line)
                            : pim_format("%s:%lu: %s", place.file, place.line, fault.subject));
}

/* The first fault in full, then a count, and where the next few are. */
static char *summarise(const finding_t *finding)
{
    char *text = pim_format("%s", finding->first);
    size_t count = finding->places.count;
    if (count > 1) {
        pim_text_add(&text, " (%zu places in this file; also ", count);
        for (size_t index = 1; index < count && index <= LISTED_PLACES; index++) {
            pim_text_add(&text, "%s%s", index > 1 ? ", " : "", finding->places.items[index]);
        }
        pim_text_add(&text, "%s)", count > 1 + LISTED_PLACES ? ", ..." : "");
    }
    return text;
}

bool pim_check_refusals(const pim_ir_t *ir, pim_error_t *error)
{
    findings_t findings = {0};
    for (const pim_ir_item_t *item = ir->items; item != ir->items + ir->count; item++) {
        fault_t fault = fault_in(ir, item);
        if (fault.kind != NULL) {
            note(&findings, fault, pim_ir_place_of(ir, item));
        }
    }
    bool ok = true;
    for (size_t index = 0; index < findings.count; index++) {
        char *text = summarise(&findings.items[index]);
        if (ok) {
            ok = pim_warn(error, "%s", text);
        } else {
            pim_add_error(error, "\n%s", text);
        }
        free(text);
        free(findings.items[index].first);
        pim_words_free(&findings.items[index].places);
    }
    free(findings.items);
    return ok;
}
