/* Carrying a heap from one program to the next. docs/api.md gives the format. */
#include "size_class.h"

#define CHECKSUM_SEED 0x9e3779b9u
#define CHECKSUM_WORDS 12u /* a DMA: what the stack has room for below a header */

/* One round of Jenkins's one-at-a-time hash, over a word: no multiply, and a bijection of both
 * arguments, so a change to any one word changes the result. */
static uint32_t mix(uint32_t hash, uint32_t word)
{
    hash += word;
    hash += hash << 10;
    return hash ^ (hash >> 6);
}

/* Of the metadata in MRAM that `header` describes, read as detached and with a checksum of 0. */
static PIM_HAL_NOINLINE uint32_t checksum(const pim_header_t *header)
{
    PIM_HAL_DMA_ALIGNED uint32_t words[CHECKSUM_WORDS];
    uint32_t hash = CHECKSUM_SEED;
    for (uint32_t done = 0; done < header->metadata_bytes; done += sizeof words) {
        uint32_t bytes = pim_min(header->metadata_bytes - done, sizeof words);
        pim_hal_read(header->base + done, words, bytes);
        if (done == 0) {
            words[offsetof(pim_header_t, state) / sizeof words[0]] = PIM_HEAP_DETACHED;
            words[offsetof(pim_header_t, checksum) / sizeof words[0]] = 0;
        }
        for (uint32_t index = 0; index < bytes / sizeof words[0]; index++) {
            hash = mix(hash, words[index]);
        }
    }
    return hash;
}

/* One DMA turns the stored heap from attached to detached, so a fault finds it one or the other. */
pim_status_t pim_detach(void)
{
    pim_status_t status = pim_heap_status();
    if (status != PIM_OK) {
        return status;
    }
    pim_design_store();
    uint32_t sum = checksum(&pim_heap);
    pim_design_close();
    pim_heap.checksum = sum;
    pim_heap.state = PIM_HEAP_DETACHED;
    pim_heap_write_header();
    pim_heap_close();
    return PIM_OK;
}

static bool extent_possible(const pim_header_t *header, uint32_t base)
{
    return header->base == base && header->size <= PIM_HAL_BANK_BYTES - base &&
           header->metadata_bytes >= sizeof *header && header->metadata_bytes <= header->size &&
           header->metadata_bytes % PIM_GRAIN_BYTES == 0;
}

static bool classes_possible(const pim_header_t *header)
{
    for (uint32_t index = 1; index < PIM_HEADER_CLASSES; index++) {
        if (header->size_classes[index - 1] == 0 && header->size_classes[index] != 0) {
            return false;
        }
    }
    return pim_size_classes_valid(header->size_classes);
}

/* The design is judged after the checksum, so that damage is not mistaken for another design. */
static pim_status_t judge_header(const pim_header_t *header, uint32_t base, bool recovering)
{
    if (header->magic != PIM_HEAP_MAGIC) {
        return PIM_ERR_HEAP_ABSENT;
    }
    if (header->version > PIM_HEAP_VERSION) {
        return PIM_ERR_HEAP_NEWER;
    }
    bool attached = header->state == PIM_HEAP_ATTACHED;
    if (attached && !recovering) {
        return PIM_ERR_HEAP_NOT_DETACHED;
    }
    if (header->version == 0 || !extent_possible(header, base)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    if (!attached && (header->state != PIM_HEAP_DETACHED || header->checksum != checksum(header))) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    if (header->design != pim_design_id) {
        return PIM_ERR_HEAP_DESIGN;
    }
    if (header->metadata_bytes != pim_design_metadata_bytes(base, header->size) ||
        header->prefill > PIM_PREFILL_OFF || !classes_possible(header)) {
        return PIM_ERR_HEAP_DAMAGED;
    }
    return PIM_OK;
}

/* Replaces pim_heap only with a header that passes. */
static PIM_HAL_NOINLINE pim_status_t read_header(uint32_t base, bool recovering)
{
    pim_header_t header;
    pim_hal_read(base, &header, sizeof header);
    pim_status_t status = judge_header(&header, base, recovering);
    if (status == PIM_OK) {
        pim_heap_close();
        pim_hal_read(base, &pim_heap, sizeof pim_heap);
    }
    return status;
}

static pim_status_t load(void)
{
    pim_status_t status = pim_design_load(pim_heap.state == PIM_HEAP_DETACHED);
    if (status == PIM_OK) {
        pim_design_open();
    } else {
        pim_heap_close();
    }
    return status;
}

static PIM_HAL_SMALL pim_status_t take_over(const pim_config_t *config, bool recovering)
{
    if (!pim_heap_serves_program()) {
        return PIM_ERR_TASKLETS;
    }
    uint32_t start = pim_heap_configured_base(config);
    if (start > PIM_HAL_BANK_BYTES - sizeof pim_heap) {
        return PIM_ERR_HEAP_RANGE;
    }
    pim_heap_begin_opening();
    pim_status_t status = read_header(pim_round_up(start, PIM_GRAIN_BYTES), recovering);
    if (status == PIM_OK) {
        status = load();
    }
    pim_heap_end_opening();
    return status;
}

pim_status_t pim_attach(const pim_config_t *config)
{
    return take_over(config, false);
}

pim_status_t pim_recover(const pim_config_t *config)
{
    return take_over(config, true);
}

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
