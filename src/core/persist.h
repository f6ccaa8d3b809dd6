/* The steps of leaving a heap in MRAM, and of taking it over. docs/internals.md gives the format.
 * They are inline so that a program that only suspends and resumes links nothing else.
 *
 * The checksum of a detached heap covers all of its metadata. That of a suspended one covers only
 * the header, which holds the design's own checksum of what it parked. */
#ifndef PIM_CORE_PERSIST_H
#define PIM_CORE_PERSIST_H

#include "heap.h"

#define PIM_CHECKSUM_SEED 0x9e3779b9u

/* Adds `bytes` of whole 32-bit words, at least one, to a checksum. */
uint32_t pim_heap_mix(uint32_t checksum, const void *words, uint32_t bytes);

/* Adds the metadata in MRAM that follows this header. */
uint32_t pim_heap_mix_metadata(uint32_t checksum, const pim_header_t *header);

/* The header's own checksum must be 0 meanwhile. */
PIM_INLINE uint32_t pim_header_checksum(const pim_header_t *header)
{
    return pim_heap_mix(PIM_CHECKSUM_SEED, header, sizeof *header);
}

/* Stores the header as in use. From then on a fault leaves a heap for pim_recover. */
PIM_INLINE void pim_heap_mark_attached(void)
{
    pim_heap.version = PIM_HEAP_VERSION;
    pim_heap.state = PIM_HEAP_ATTACHED;
    pim_heap.checksum = 0;
    pim_heap.parked = (pim_parked_t){0};
    pim_heap_write_header();
}

/* The last step of pim_suspend, after pim_design_close. */
PIM_INLINE void pim_heap_mark_suspended(void)
{
    pim_heap.version = PIM_SUSPENDED_VERSION;
    pim_heap.state = PIM_HEAP_SUSPENDED;
    pim_heap.checksum = pim_header_checksum(&pim_heap);
    pim_heap_write_header();
    pim_hal_store(&pim_heap.magic, 0);
}

/* ---- Taking over, step by step. pim_heap_end_opening ends it if the first step succeeded. ---- */

/* Sets `base` to where the header would be. */
PIM_INLINE pim_status_t pim_heap_begin_take_over(const pim_config_t *config, uint32_t *base)
{
    if (!pim_heap_serves_program()) {
        return PIM_ERR_TASKLETS;
    }
    uint32_t start = config != NULL && config->base != NULL ? pim_hal_offset(config->base)
                                                            : pim_hal_heap_start();
    if (start > PIM_HAL_BANK_BYTES - sizeof pim_heap) {
        return PIM_ERR_HEAP_RANGE;
    }
    *base = pim_round_up(start, PIM_GRAIN_BYTES);
    pim_heap_begin_opening();
    return PIM_OK;
}

/* Reads a header, and makes the tests that every way of taking over starts with. */
PIM_INLINE pim_status_t pim_header_read(uint32_t base, pim_header_t *header, bool recovering)
{
    pim_hal_read(base, header, sizeof *header);
    if (header->magic != PIM_HEAP_MAGIC) {
        return PIM_ERR_HEAP_ABSENT;
    }
    if (header->version > PIM_SUSPENDED_VERSION) {
        return PIM_ERR_HEAP_NEWER;
    }
    if (header->state == PIM_HEAP_ATTACHED && !recovering) {
        return PIM_ERR_HEAP_NOT_DETACHED;
    }
    return header->base == base ? PIM_OK : PIM_ERR_HEAP_DAMAGED;
}

/* The checksum vouches for the other fields, which were tested when the heap was made or attached.
 */
PIM_INLINE pim_status_t pim_header_judge_suspended(uint32_t base)
{
    pim_header_t header;
    pim_status_t status = pim_header_read(base, &header, false);
    if (status != PIM_OK) {
        return status;
    }
    if (header.state == PIM_HEAP_DETACHED) {
        return PIM_ERR_HEAP_DETACHED;
    }
    uint32_t stored = header.checksum;
    header.checksum = 0;
    if (stored != pim_header_checksum(&header)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    return header.design == pim_design_id ? PIM_OK : PIM_ERR_HEAP_DESIGN;
}

/* For a header that has passed. Only now is a heap that was in use dropped. */
PIM_INLINE void pim_heap_replace_header(uint32_t base)
{
    pim_hal_store(&pim_served.bytes, 0);
    pim_hal_read(base, &pim_heap, sizeof pim_heap);
}

/* Takes and gives the outcome of loading the design's metadata. */
PIM_INLINE pim_status_t pim_heap_open_if_loaded(pim_status_t status)
{
    if (status == PIM_OK) {
        pim_design_open();
    } else {
        pim_design_close();
        pim_hal_store(&pim_heap.magic, 0);
    }
    return status;
}

/* All of pim_resume. `load` is the design's part, and is bound by the rules of pim_design_load. */
PIM_INLINE pim_status_t pim_heap_resume(const pim_config_t *config, pim_status_t (*load)(void))
{
    uint32_t base;
    pim_status_t status = pim_heap_begin_take_over(config, &base);
    if (status != PIM_OK) {
        return status;
    }
    status = pim_header_judge_suspended(base);
    if (status == PIM_OK) {
        pim_heap_replace_header(base);
        status = pim_heap_open_if_loaded(load());
    }
    pim_heap_end_opening();
    return status;
}

#endif
