#include "model.h"

#include <string.h>

#define WORD_BYTES 8u

/* Other values allocate into an empty slot with pim_malloc, or free a full one. */
enum { CALLOC, ALIGNED, REALLOC, INTERIOR, TRIM };

static bool require(model_t *model, bool kept, const char *promise)
{
    const char *none = NULL;
    if (!kept) {
        (void)__atomic_compare_exchange_n(&model->broken, &none, promise, false, __ATOMIC_RELAXED,
                                          __ATOMIC_RELAXED);
    }
    return kept;
}

static const char *verdict(const model_t *model)
{
    return __atomic_load_n(&model->broken, __ATOMIC_RELAXED);
}

static bool all_are(const uint8_t *bytes, uint8_t value, size_t count)
{
    return count == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, count - 1) == 0);
}

static uint8_t *words_of(model_t *model, const uint8_t *block)
{
    return (uint8_t *)&model->in_use[(size_t)(block - (uint8_t *)model->config.base) / WORD_BYTES];
}

void model_start(model_t *model, pim_emu_t *dpu, const pim_config_t *config, uint32_t slot_count)
{
    model->mram = pim_emu_mram(dpu);
    model->config = *config;
    model->slot_count = slot_count;
    model->broken = NULL;
    memset(model->slots, 0, slot_count * sizeof model->slots[0]);
    memset(model->in_use, 0, config->size / WORD_BYTES + 1);
}

/* Records what an allocation gave, which may be NULL. */
static void adopt(model_t *model, model_slot_t *slot, uint8_t *block, size_t size, uint8_t fill)
{
    slot->block = NULL;
    if (block == NULL) {
        return;
    }
    const uint8_t *base = model->config.base;
    size_t usable = pim_usable_size(block);
    if (require(model, usable >= size && usable % WORD_BYTES == 0, "the usable size is enough") &&
        require(model, (size_t)(block - model->mram) % WORD_BYTES == 0, "a block is 8-aligned") &&
        require(model, block > base && block + usable <= base + model->config.size,
                "a block lies inside the heap") &&
        require(model, all_are(words_of(model, block), false, usable / WORD_BYTES),
                "live blocks do not overlap")) {
        memset(words_of(model, block), true, usable / WORD_BYTES);
        memset(block, fill, usable);
        slot->block = block;
        slot->usable = (uint32_t)usable;
        slot->fill = fill;
    }
}

static void check_contents(model_t *model, const model_slot_t *slot)
{
    (void)require(model, all_are(slot->block, slot->fill, slot->usable), "a block keeps its bytes");
}

/* Before the call that may hand the block's memory to another tasklet. */
static uint8_t *disown(model_t *model, model_slot_t *slot)
{
    uint8_t *block = slot->block;
    if (block != NULL) {
        check_contents(model, slot);
        memset(words_of(model, block), false, slot->usable / WORD_BYTES);
        slot->block = NULL;
    }
    return block;
}

static void release(model_t *model, model_slot_t *slot)
{
    (void)require(model, pim_free(disown(model, slot)) == PIM_OK, "a live block can be freed");
}

static void resize(model_t *model, model_slot_t *slot, size_t size, uint8_t fill)
{
    uint8_t *old = disown(model, slot);
    size_t old_size = old != NULL ? slot->usable : 0;
    uint8_t *block = pim_realloc(old, size);
    if (block == NULL) {
        (void)require(model, size > old_size, "shrinking never fails");
        block = old;
        size = old_size;
    }
    (void)require(model, all_are(block, slot->fill, size < old_size ? size : old_size),
                  "pim_realloc keeps the contents");
    adopt(model, slot, block, size, fill);
}

static void allocate(model_t *model, model_slot_t *slot, uint32_t how, size_t size, uint8_t fill)
{
    size_t alignment = how == ALIGNED ? (size_t)1 << fill % 15 : 1;
    uint8_t *block = how == CALLOC    ? pim_calloc(size, 1)
                     : how == ALIGNED ? pim_aligned_alloc(alignment, size)
                                      : pim_malloc(size);
    if (block != NULL) {
        (void)require(model, how != CALLOC || all_are(block, 0, size), "pim_calloc zeroes");
        (void)require(model, (size_t)(block - model->mram) % alignment == 0, "alignment is kept");
    }
    adopt(model, slot, block, size, fill);
}

static void free_interior(model_t *model, const model_slot_t *slot, uint32_t where)
{
    if (slot->block != NULL) {
        uint8_t *inside = slot->block + 1 + where % (slot->usable - 1);
        (void)require(model, pim_free(inside) == PIM_ERR_INVALID_POINTER,
                      "an interior pointer is refused");
    }
}

/* Removes `count` bits from `choice` and gives them. */
static uint32_t draw(uint64_t *choice, uint32_t count)
{
    uint32_t bits = (uint32_t)*choice & ((1u << count) - 1);
    *choice >>= count;
    return bits;
}

const char *model_step(model_t *model, uint64_t choice)
{
    static const uint32_t size_limits[] = {16, 16, 64, 64, 512, 2048, 8192, 32768};
    uint32_t operation = draw(&choice, 4);
    model_slot_t *slot = &model->slots[draw(&choice, 10) % model->slot_count];
    uint32_t limit = size_limits[draw(&choice, 3)];
    uint32_t number = draw(&choice, 15);
    uint8_t fill = (uint8_t)draw(&choice, 8);
    if (__atomic_test_and_set(&slot->busy, __ATOMIC_ACQUIRE)) {
        return verdict(model);
    }
    if (operation == TRIM && fill % 8 == 0) {
        pim_trim();
    } else if (operation == INTERIOR) {
        free_interior(model, slot, number);
    } else if (operation == REALLOC) {
        resize(model, slot, 1 + number % limit, fill);
    } else if (slot->block != NULL) {
        release(model, slot);
    } else {
        allocate(model, slot, operation, 1 + number % limit, fill);
    }
    __atomic_clear(&slot->busy, __ATOMIC_RELEASE);
    return verdict(model);
}

static int check_walked(void *block, size_t usable_size, void *context)
{
    model_t *model = context;
    return !require(model, all_are(words_of(model, block), true, usable_size / WORD_BYTES),
                    "pim_walk visits only live blocks");
}

const char *model_audit(model_t *model)
{
    pim_stats_t expected = {0};
    for (model_slot_t *slot = model->slots; slot < model->slots + model->slot_count; slot++) {
        if (slot->block != NULL) {
            check_contents(model, slot);
            expected.live_blocks++;
            expected.live_bytes += slot->usable;
        }
    }
    pim_stats_t stats;
    pim_stats(&stats);
    (void)require(model, pim_check() == PIM_OK, "pim_check passes");
    (void)require(
        model, stats.live_blocks == expected.live_blocks && stats.live_bytes == expected.live_bytes,
        "pim_stats counts the live blocks");
    (void)pim_walk(check_walked, model);
    return verdict(model);
}

typedef struct {
    model_t *model;
    void *blocks[MODEL_MAX_HEAP_BYTES / 16];
    size_t count;
    uint32_t bytes;
} strays_t;

static int note_stray(void *block, size_t usable_size, void *context)
{
    strays_t *strays = context;
    if (all_are(words_of(strays->model, block), false, usable_size / WORD_BYTES)) {
        strays->blocks[strays->count++] = block;
        strays->bytes += (uint32_t)usable_size;
    }
    return 0;
}

const char *model_recover(model_t *model, uint32_t *stranded)
{
    static strays_t strays;
    if (!require(model, pim_recover(&model->config) == PIM_OK, "pim_recover takes the heap")) {
        return verdict(model);
    }
    for (model_slot_t *slot = model->slots; slot < model->slots + model->slot_count; slot++) {
        __atomic_clear(&slot->busy, __ATOMIC_RELAXED);
        (void)require(model, slot->block == NULL || pim_usable_size(slot->block) == slot->usable,
                      "a live block is still live after pim_recover");
    }
    strays.model = model;
    strays.count = strays.bytes = 0;
    (void)pim_walk(note_stray, &strays);
    while (strays.count != 0) {
        (void)require(model, pim_free(strays.blocks[--strays.count]) == PIM_OK,
                      "a stranded block can be freed");
    }
    *stranded += strays.bytes;
    return model_audit(model);
}

const char *model_finish(model_t *model)
{
    for (model_slot_t *slot = model->slots; slot < model->slots + model->slot_count; slot++) {
        release(model, slot);
    }
    pim_trim_all();
    pim_stats_t stats;
    pim_stats(&stats);
    (void)require(model, stats.footprint_bytes == 0, "all memory goes back to the pool");
    return model_audit(model);
}
