/* Judging a use of the heap against the record of blocks, and saying what was wrong. */
#include "blocks.h"

#include "device/wording.h"
#include "platform/sanitizers.h"

/* How far from a stray access a live block may lie and still be named as the one it missed. */
#define NEAR_BYTES 4096u

static void report_event(pim_emu_t *dpu, const char *verb, uint32_t tasklet,
                         const pim_stack_t *stack)
{
    pim_error_t line = {""};
    pim_word_history(&line, verb, tasklet);
    pim_native_report(dpu, "%s", line.text);
    pim_native_report_stack(dpu, stack);
}

static void report_history(pim_emu_t *dpu, const pim_block_t *block)
{
    if (block->allocated.tasklet == PIM_EMU_NO_TASKLET) {
        pim_native_report(dpu, "\n  allocated by an earlier program, before pim_attach");
    } else {
        report_event(dpu, "allocated", block->allocated.tasklet, &block->allocated.stack);
    }
    if (!block->live) {
        report_event(dpu, "freed", block->freed.tasklet, &block->freed.stack);
    }
}

static void report_block(pim_emu_t *dpu, const pim_block_t *block, uint32_t offset)
{
    pim_error_t line = {""};
    pim_word_position(&line, offset, block->offset, block->size, "block");
    pim_native_report(dpu, "%s", line.text);
    report_history(dpu, block);
}

static uint32_t distance_from(const pim_block_t *block, uint32_t offset)
{
    return offset < block->offset ? block->offset - offset : offset - block->offset - block->size;
}

static bool is_live(pim_blocks_t *blocks, uint32_t offset, pim_block_t *block)
{
    return pim_blocks_find(blocks, offset, block) && block->live;
}

/* For an offset that lies in no live block, finds the live block that is nearest to it. */
static bool find_nearest(pim_blocks_t *blocks, uint32_t offset, pim_block_t *nearest)
{
    uint32_t best = UINT32_MAX;
    for (uint32_t reach = 0; reach <= NEAR_BYTES && reach <= best; reach++) {
        const uint32_t probes[] = {offset - reach, offset + reach};
        for (size_t side = 0; side < 2; side++) {
            pim_block_t block;
            if (is_live(blocks, probes[side], &block) && distance_from(&block, offset) < best) {
                best = distance_from(&block, offset);
                *nearest = block;
            }
        }
    }
    return best != UINT32_MAX;
}

/* `culprit` is NULL if no block is near; `first_bad` is the first byte that may not be touched. */
static void report_access(pim_emu_t *dpu, const char *access, uint32_t offset, uint32_t bytes,
                          const pim_block_t *culprit, uint32_t first_bad)
{
    const char *kind = culprit == NULL ? "access outside any block"
                       : culprit->live ? PIM_HEAP_OVERFLOW
                                       : PIM_USE_AFTER_FREE;
    pim_error_t line = {""};
    pim_word_access(&line, kind, access, bytes, "MRAM", offset);
    pim_native_begin_fault("%s", line.text);
    if (culprit != NULL) {
        report_block(dpu, culprit, first_bad);
    }
}

/* Gives whether the access is allowed. If it is not, this has begun a fault with the report. */
static bool judge(pim_blocks_t *blocks, const char *access, uint32_t offset, uint32_t bytes,
                  bool by_dma)
{
    if (!pim_blocks_guards(blocks, offset, bytes)) {
        return true;
    }
    uint32_t first = offset > blocks->heap_start ? offset : blocks->heap_start;
    pim_block_t block;
    bool found = pim_blocks_find(blocks, first, &block);
    if (found && block.live) {
        uint32_t end = block.offset + block.size;
        if (offset + bytes <= (by_dma ? pim_native_whole_words(end) : end)) {
            return true;
        }
        if (first < end) {
            report_access(blocks->dpu, access, offset, bytes, &block, end);
            return false;
        }
    }
    if (!found || block.live) {
        found = find_nearest(blocks, first, &block);
    }
    report_access(blocks->dpu, access, offset, bytes, found ? &block : NULL, first);
    return false;
}

static bool judge_all(pim_blocks_t *blocks, const char *access, uint32_t offset, uint32_t bytes,
                      bool by_dma)
{
    while (blocks != NULL && judge(blocks, access, offset, bytes, by_dma)) {
        blocks = pim_blocks_next(blocks);
    }
    return blocks == NULL;
}

void pim_blocks_check(pim_blocks_t *blocks, const char *access, uint32_t offset, uint32_t bytes)
{
    if (!judge_all(blocks, access, offset, bytes, true)) {
        pim_native_leave();
    }
}

void pim_blocks_explain_asan(void)
{
    pim_emu_t *dpu = pim_native_current != NULL ? pim_native_current->dpu : NULL;
    if (dpu == NULL || dpu->blocks == NULL || pim_native_stopped(dpu)) {
        return;
    }
    /* For an access to a range, ASan gives its first bad byte but the length of the whole. */
    uint32_t offset = pim_native_place(pim_sanitizers.asan_report_address());
    size_t bytes = pim_sanitizers.asan_report_bytes();
    if (offset < PIM_NATIVE_PLACES && bytes <= PIM_EMU_MRAM_BYTES &&
        !judge_all(dpu->blocks, pim_sanitizers.asan_report_is_write() != 0 ? "store" : "load",
                   offset, (uint32_t)bytes, false)) {
        (void)fprintf(stderr,
                      "pim_emu: %s\n\nASan reports the same access below. It knows no blocks, so "
                      "it may speak of a wild pointer.\n",
                      pim_emu_fault(dpu));
    }
}

void pim_blocks_reject(pim_blocks_t *blocks, const char *call, uint32_t offset)
{
    pim_block_t block;
    if (offset >= pim_native_mram_end(offset)) {
        PIM_NATIVE_FAULT("invalid free: %s of a pointer that is not into MRAM", call);
    }
    bool found = pim_blocks_find(blocks, offset, &block);
    pim_error_t line = {""};
    if (found && block.offset == offset) {
        pim_word_double_free(&line, call, offset, block.size);
        pim_native_begin_fault("%s", line.text);
        report_history(blocks->dpu, &block);
    } else {
        pim_word_invalid_free(&line, call, offset);
        pim_native_begin_fault("%s%s", line.text, found ? "" : ", which is in no block");
        if (found) {
            report_block(blocks->dpu, &block, offset);
        }
    }
    pim_native_leave();
}
