/* A slab under config.check_blocks. Its nodes are recorded as blocks, so they get the same reports.
 * Nodes have no room for a red zone, so every second node is withheld as one, until the slab runs
 * out of others. */
#include "use.h"

#include <stdlib.h>

#define QUARANTINE_SHARE 8u /* of the nodes */

static uint32_t first_node(const pim_slab_header_t *header)
{
    return header->base + PIM_SLAB_HEADER_BYTES;
}

/* How many whole nodes lie below an offset in the range. */
static uint32_t nodes_below(const pim_slab_header_t *header, uint32_t offset)
{
    return (offset - first_node(header)) / header->node_bytes;
}

/* Faults if the heap could hand these bytes out, or keeps its records in them. */
static void refuse_heaps_memory(const pim_slab_use_t *use, uint32_t offset, uint32_t bytes)
{
    pim_blocks_t *heap = use->dpu->blocks;
    pim_block_t block;
    if (pim_blocks_guards(heap, offset, bytes) &&
        !(pim_blocks_find(heap, offset, &block) && block.live &&
          offset + bytes <= pim_native_whole_words(block.offset + block.size))) {
        PIM_NATIVE_FAULT("the slab at MRAM 0x%08x overlaps the heap, and does not lie in one live "
                         "block of it: take its range from pim_malloc or a __mram_noinit array",
                         use->state->header.base);
    }
}

/* ---- Finding the live nodes of a stored slab ---- */

/* Marks a node as free. Gives false, which means that the list is corrupt, if the offset is not
 * that of a node that has been handed out, or if it is already marked. */
static bool mark_free(const pim_slab_header_t *header, bool *is_free, uint32_t node)
{
    uint32_t index = nodes_below(header, node);
    if (node < first_node(header) || index >= nodes_below(header, header->fresh) ||
        node != first_node(header) + index * header->node_bytes || is_free[index]) {
        return false;
    }
    is_free[index] = true;
    return true;
}

static bool mark_list(const pim_slab_header_t *header, bool *is_free, uint32_t link)
{
    while (link != 0) {
        uint32_t carrier = pim_slab_link_carrier(link);
        uint32_t bytes = pim_slab_link_bytes(link);
        if (bytes == 0 || bytes > header->batch_bytes || !mark_free(header, is_free, carrier)) {
            return false;
        }
        const uint32_t *slots = (void *)pim_native_memory_at(pim_native_self()->dpu, carrier);
        for (; bytes != PIM_SLAB_SLOT_BYTES; bytes -= PIM_SLAB_SLOT_BYTES) {
            if (!mark_free(header, is_free, *slots++)) {
                return false;
            }
        }
        link = *slots;
    }
    return true;
}

void pim_slab_guard(pim_slab_use_t *use)
{
    const pim_slab_header_t *header = &use->state->header;
    refuse_heaps_memory(use, header->base, header->end - header->base);
    uint32_t used = nodes_below(header, header->fresh);
    bool *is_free = calloc(used + 1, sizeof *is_free);
    if (is_free == NULL) {
        PIM_NATIVE_FAULT("the host has no memory to record a slab");
    }
    pim_blocks_end_slabs(use->dpu, header->base, header->end - header->base);
    bool sound = true;
    for (uint32_t list = 0; sound && list < PIM_SLAB_LISTS; list++) {
        sound = mark_list(header, is_free, header->lists[list]);
    }
    pim_blocks_set_heap(use->blocks, header->base, (header->end - header->base) & ~7u);
    for (uint32_t index = 0; sound && index < used; index++) {
        if (!is_free[index]) {
            pim_blocks_inherit(use->blocks, first_node(header) + index * header->node_bytes,
                               header->node_bytes);
        }
    }
    free(is_free);
    if (!sound) {
        PIM_NATIVE_FAULT("pim_slab_attach: a free node of the slab at MRAM 0x%08x was overwritten",
                         header->base);
    }
}

/* ---- Nodes ---- */

/* Whether the range is still guarded as this slab's. That ends when it is put to another use. */
static bool is_guarded(const pim_slab_use_t *use)
{
    return pim_blocks_guards(use->blocks, use->state->header.base, 1);
}

uint32_t pim_slab_take_checked(pim_slab_t *slab, pim_slab_use_t *use)
{
    const pim_slab_header_t *header = &slab->state->header;
    uint32_t node;
    while ((node = pim_slab_take(slab, pim_hal_tasklet())) != 0 &&
           nodes_below(header, node) % 2 != 0) {
        pim_slab_withhold(use, &use->red_zones, node);
    }
    node = node != 0 ? node : pim_slab_release(use, &use->quarantine, 0);
    node = node != 0 ? node : pim_slab_release(use, &use->red_zones, 0);
    if (node != 0 && is_guarded(use)) {
        pim_blocks_add(use->blocks, node, header->node_bytes, header->node_bytes);
    } else if (node != 0) {
        refuse_heaps_memory(use, node, header->node_bytes);
    }
    return node;
}

/* Faults if the pointer is into a block that is not this slab's. */
static void reject_if_foreign(const pim_slab_use_t *use, uint32_t node)
{
    pim_blocks_t *heap = use->dpu->blocks;
    const pim_blocks_t *owner = NULL;
    pim_block_t block;
    for (pim_blocks_t *other = heap; other != NULL; other = pim_blocks_next(other)) {
        owner = pim_blocks_find(other, node, &block) ? other : owner;
    }
    if (owner == NULL) {
        return;
    }
    pim_native_begin_fault("invalid free: pim_slab_free of MRAM 0x%08x, which is in a %u-byte %s",
                           node, block.size,
                           owner == heap ? "block of the heap" : "node of another slab");
    if (block.allocated.tasklet != PIM_EMU_NO_TASKLET) {
        pim_native_report(use->dpu, "\n  allocated by tasklet %u", block.allocated.tasklet);
        pim_native_report_stack(use->dpu, &block.allocated.stack);
    }
    pim_native_leave();
}

void pim_slab_put_checked(pim_slab_t *slab, pim_slab_use_t *use, uint32_t node)
{
    const pim_slab_header_t *header = &slab->state->header;
    if (!pim_slab_holds(header, node)) {
        reject_if_foreign(use, node);
        pim_blocks_reject(use->blocks, "pim_slab_free", node);
    }
    if (is_guarded(use) && !pim_blocks_free(use->blocks, node, false)) {
        pim_blocks_reject(use->blocks, "pim_slab_free", node);
    }
    pim_slab_withhold(use, &use->quarantine, node);
    uint32_t oldest = pim_slab_release(use, &use->quarantine,
                                       nodes_below(header, header->end) / QUARANTINE_SHARE + 1);
    if (oldest != 0) {
        pim_slab_put(slab, pim_hal_tasklet(), oldest);
    }
}

void pim_slab_return_withheld(pim_slab_t *slab, pim_slab_use_t *use)
{
    uint32_t node;
    while ((node = pim_slab_release(use, &use->quarantine, 0)) != 0 ||
           (node = pim_slab_release(use, &use->red_zones, 0)) != 0) {
        pim_slab_put(slab, pim_hal_tasklet(), node);
    }
}
