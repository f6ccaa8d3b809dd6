/* Detaching, attaching and recovering, and the root. */
#include "persist.h"
#include "size_class.h"

#define CHECKSUM_DMA_BYTES 48u /* what the stack has room for below a header */

/* One round of Jenkins's one-at-a-time hash for each word. It needs no multiply, and is a bijection
 * of the word and of the sum so far, so a change to any one word changes the result. */
PIM_HAL_SMALL uint32_t pim_heap_mix(uint32_t checksum, const void *words, uint32_t bytes)
{
    typedef uint32_t __attribute__((may_alias)) any_word_t;
    const any_word_t *word = words;
    const any_word_t *end = word + bytes / sizeof *word;
    do {
        checksum += *word;
        checksum += checksum << 10;
        checksum ^= checksum >> 6;
    } while (++word != end);
    return checksum;
}

PIM_HAL_SMALL uint32_t pim_heap_mix_metadata(uint32_t checksum, const pim_header_t *header)
{
    PIM_HAL_DMA_ALIGNED uint32_t words[CHECKSUM_DMA_BYTES / sizeof(uint32_t)];
    for (uint32_t done = sizeof *header; done < header->metadata_bytes; done += sizeof words) {
        uint32_t bytes = pim_min(header->metadata_bytes - done, sizeof words);
        pim_hal_read(header->base + done, words, bytes);
        checksum = pim_heap_mix(checksum, words, bytes);
    }
    return checksum;
}

/* One DMA changes the stored state, so a fault finds the old one or the new. */
pim_status_t pim_detach(void)
{
    pim_status_t status = pim_heap_status();
    if (status == PIM_OK) {
        pim_design_store();
        pim_design_close();
        pim_heap.state = PIM_HEAP_DETACHED;
        pim_heap.checksum = pim_heap_mix_metadata(pim_header_checksum(&pim_heap), &pim_heap);
        pim_heap_write_header();
        pim_hal_store(&pim_heap.magic, 0);
    }
    return status;
}

/* ---- Attaching and recovering, which trust nothing ---- */

PIM_INLINE bool extent_possible(const pim_header_t *header)
{
    return header->size <= PIM_HAL_BANK_BYTES - header->base &&
           header->metadata_bytes >= sizeof *header && header->metadata_bytes <= header->size &&
           header->metadata_bytes % PIM_GRAIN_BYTES == 0;
}

PIM_INLINE bool checksum_right(pim_header_t *header)
{
    uint32_t stored = header->checksum;
    header->checksum = 0;
    uint32_t checksum = pim_header_checksum(header);
    if (header->state == PIM_HEAP_DETACHED) {
        return stored == pim_heap_mix_metadata(checksum, header);
    }
    return header->state == PIM_HEAP_SUSPENDED && stored == checksum;
}

PIM_INLINE bool classes_possible(const pim_header_t *header)
{
    for (uint32_t index = 1; index < PIM_HEADER_CLASSES; index++) {
        if (header->size_classes[index - 1] == 0 && header->size_classes[index] != 0) {
            return false;
        }
    }
    return pim_size_classes_valid(header->size_classes);
}

/* The design is judged after the checksum, so that damage is not mistaken for another design. Out
 * of line, so that the header is off the stack when the design loads its metadata. */
static PIM_HAL_SMALL pim_status_t judge_in_full(uint32_t base, bool recovering)
{
    pim_header_t header;
    pim_status_t status = pim_header_read(base, &header, recovering);
    if (status != PIM_ERR_HEAP_ABSENT && header.version > PIM_HEAP_VERSION &&
        header.state != PIM_HEAP_SUSPENDED) {
        return PIM_ERR_HEAP_NEWER; /* this release gives a later version only to a suspended heap */
    }
    if (status != PIM_OK) {
        return status;
    }
    if (header.version == 0 || !extent_possible(&header) ||
        (header.state != PIM_HEAP_ATTACHED && !checksum_right(&header))) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    if (header.design != pim_design_id) {
        return PIM_ERR_HEAP_DESIGN;
    }
    if (header.metadata_bytes != pim_design_metadata_bytes(base, header.size) ||
        header.prefill > PIM_PREFILL_OFF || !classes_possible(&header)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    return PIM_OK;
}

PIM_INLINE pim_status_t take_over_in_full(const pim_config_t *config, bool recovering)
{
    uint32_t base;
    pim_status_t status = pim_heap_begin_take_over(config, &base);
    if (status != PIM_OK) {
        return status;
    }
    status = judge_in_full(base, recovering);
    if (status == PIM_OK) {
        pim_heap_replace_header(base);
        status = pim_heap_open_if_loaded(pim_design_load());
    }
    pim_heap_end_opening();
    return status;
}

PIM_HAL_SMALL pim_status_t pim_attach(const pim_config_t *config)
{
    return take_over_in_full(config, false);
}

PIM_HAL_SMALL pim_status_t pim_recover(const pim_config_t *config)
{
    return take_over_in_full(config, true);
}

/* ---- The root ---- */

/* Written through, since the root is how a program finds its data after pim_recover. */
void pim_set_root(__mram_ptr void *block)
{
    if (pim_has_heap() && pim_heap.state == PIM_HEAP_ATTACHED) {
        pim_heap.root = pim_hal_offset(block);
        pim_heap_write_header();
    }
}

__mram_ptr void *pim_root(void)
{
    return pim_has_heap() && pim_heap.root < PIM_HAL_BANK_BYTES ? pim_hal_pointer(pim_heap.root)
                                                                : NULL;
}
