#include "heap_model.h"

#include <string.h>

#define SYMBOL_MRAM 0x08000000u

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return #condition;                                                                     \
        }                                                                                          \
    } while (0)

static uint32_t round_up(uint32_t bytes)
{
    return (bytes + 7) / 8 * 8;
}

/* Takes a number below `limit` out of a choice. */
static uint32_t pick(uint64_t *choice, uint32_t limit)
{
    uint32_t number = (uint32_t)(*choice % limit);
    *choice /= limit;
    return number;
}

static uint32_t end_of(const heap_model_t *model, uint32_t index)
{
    return model->blocks[index].address + round_up(model->blocks[index].bytes);
}

/* Reads the heap's range on one DPU, without the heap's help. */
static bool read_mram(const heap_model_t *model, uint32_t dpu, uint8_t *bytes)
{
    struct dpu_symbol_t range = {SYMBOL_MRAM + model->base, model->end - model->base};
    return dpu_copy_from_symbol(pim_dpu_part(model->set, dpu, false), range, 0, bytes,
                                range.size) == DPU_OK;
}

const char *heap_model_start(heap_model_t *model, struct dpu_set_t set, uint32_t base,
                             uint32_t bytes)
{
    model->set = set;
    model->heap = pim_host_create(set, base, bytes);
    model->base = round_up(base);
    model->end = (base + bytes) / 8 * 8;
    model->count = 0;
    REQUIRE(model->heap != NULL);
    for (uint32_t dpu = 0; dpu < HEAP_MODEL_DPUS; dpu++) {
        REQUIRE(read_mram(model, dpu, model->mram[dpu]));
    }
    return NULL;
}

static const char *allocate(heap_model_t *model, uint32_t bytes)
{
    uint32_t index = 0;
    uint32_t lowest = model->base;
    for (; index < model->count && lowest + bytes > model->blocks[index].address; index++) {
        lowest = end_of(model, index);
    }
    bool fits = bytes != 0 && lowest + bytes <= model->end;
    REQUIRE(pim_host_malloc(model->heap, bytes) == (fits ? lowest : 0));
    if (fits) {
        memmove(&model->blocks[index + 1], &model->blocks[index],
                (model->count++ - index) * sizeof model->blocks[0]);
        model->blocks[index].address = lowest;
        model->blocks[index].bytes = bytes;
    }
    return NULL;
}

static const char *release(heap_model_t *model, uint32_t address)
{
    uint32_t index = 0;
    while (index < model->count && end_of(model, index) <= address) {
        index++;
    }
    bool in_block = index < model->count && model->blocks[index].address <= address;
    pim_status_t status = pim_host_free(model->heap, address);
    if (address == 0) {
        REQUIRE(status == PIM_OK);
    } else if (address < model->base || address >= model->end) {
        REQUIRE(status == PIM_ERR_FOREIGN_POINTER);
    } else if (!in_block && address % 8 == 0) {
        REQUIRE(status == PIM_ERR_DOUBLE_FREE);
    } else if (!in_block || model->blocks[index].address != address) {
        REQUIRE(status == PIM_ERR_INVALID_POINTER);
    } else {
        REQUIRE(status == PIM_OK);
        memmove(&model->blocks[index], &model->blocks[index + 1],
                (--model->count - index) * sizeof model->blocks[0]);
    }
    return NULL;
}

/* Each part is an allocation of its exact length, so that ASan sees a byte too many. */
typedef struct {
    void *parts[HEAP_MODEL_DPUS];
    size_t bytes[HEAP_MODEL_DPUS];
    uint32_t longest;
} parts_t;

static const char *write_parts(heap_model_t *model, uint32_t index, const parts_t *parts)
{
    uint32_t block = model->blocks[index].address;
    dpu_error_t status =
        pim_host_write(model->heap, block, (const void *const *)parts->parts, parts->bytes);
    bool fits = parts->longest <= model->blocks[index].bytes;
    REQUIRE(status == (fits ? DPU_OK : DPU_ERR_INVALID_SYMBOL_ACCESS));
    for (uint32_t dpu = 0; fits && dpu < HEAP_MODEL_DPUS; dpu++) {
        if (parts->parts[dpu] != NULL) {
            uint8_t *shadow = &model->mram[dpu][block - model->base];
            memset(shadow, 0, round_up(parts->longest));
            memcpy(shadow, parts->parts[dpu], parts->bytes[dpu]);
        }
    }
    return NULL;
}

static const char *read_parts(heap_model_t *model, uint32_t index, const parts_t *parts)
{
    uint32_t block = model->blocks[index].address;
    dpu_error_t status = pim_host_read(model->heap, block, parts->parts, parts->bytes);
    bool fits = parts->longest <= model->blocks[index].bytes;
    REQUIRE(status == (fits ? DPU_OK : DPU_ERR_INVALID_SYMBOL_ACCESS));
    for (uint32_t dpu = 0; fits && dpu < HEAP_MODEL_DPUS; dpu++) {
        const uint8_t *shadow = &model->mram[dpu][block - model->base];
        REQUIRE(parts->parts[dpu] == NULL ||
                memcmp(shadow, parts->parts[dpu], parts->bytes[dpu]) == 0);
    }
    return NULL;
}

/* A part has any length up to one byte more than the block. */
static const char *transfer(heap_model_t *model, uint32_t index, bool writes, uint64_t choice)
{
    parts_t parts = {{NULL}, {0}, 0};
    for (uint32_t dpu = 0; dpu < HEAP_MODEL_DPUS; dpu++) {
        uint32_t bytes = pick(&choice, model->blocks[index].bytes + 2);
        uint8_t *part = bytes != 0 ? malloc(bytes) : NULL;
        for (uint32_t at = 0; part != NULL && at < bytes; at++) {
            part[at] = (uint8_t)(1 + (bytes + dpu + at * 7) % 255);
        }
        parts.parts[dpu] = part;
        parts.bytes[dpu] = bytes;
        parts.longest = bytes > parts.longest ? bytes : parts.longest;
    }
    const char *broken = (writes ? write_parts : read_parts)(model, index, &parts);
    for (uint32_t dpu = 0; dpu < HEAP_MODEL_DPUS; dpu++) {
        free(parts.parts[dpu]);
    }
    return broken;
}

const char *heap_model_step(heap_model_t *model, uint64_t choice)
{
    enum { SMALL, ANOTHER_SMALL, LARGE, FREE_ANYWHERE, FREE, ANOTHER_FREE, WRITE, READ, KINDS };
    enum { MARGIN = 16 };
    uint32_t kind = pick(&choice, KINDS);
    if (kind == FREE_ANYWHERE) {
        uint32_t reach = model->end - model->base + 2 * MARGIN;
        return release(model, model->base - MARGIN + pick(&choice, reach));
    }
    if (kind < FREE_ANYWHERE || model->count == 0) {
        return allocate(model, pick(&choice, kind == LARGE ? HEAP_MODEL_BYTES / 4 : 70));
    }
    uint32_t index = pick(&choice, model->count);
    return kind < WRITE ? release(model, model->blocks[index].address)
                        : transfer(model, index, kind == WRITE, choice);
}

const char *heap_model_finish(heap_model_t *model)
{
    uint32_t bytes = model->end - model->base;
    for (uint32_t dpu = 0; dpu < HEAP_MODEL_DPUS; dpu++) {
        uint8_t mram[HEAP_MODEL_BYTES];
        REQUIRE(read_mram(model, dpu, mram) && memcmp(mram, model->mram[dpu], bytes) == 0);
    }
    const char *broken = NULL;
    while (broken == NULL && model->count != 0) {
        broken = release(model, model->blocks[model->count / 2].address);
    }
    REQUIRE(broken != NULL || pim_host_malloc(model->heap, bytes) == model->base);
    pim_host_destroy(model->heap);
    return broken;
}
