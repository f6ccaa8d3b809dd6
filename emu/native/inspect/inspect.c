/* The allocator itself reads a copy of the metadata, on a DPU of the native engine. So there is one
 * reader of the stored format, not two. */
#include "core/size_class.h"
#include "platform/thread.h"
#include "reader.h"

#include <pim_emu.h>
#include <pim_inspect.h>
#include <stdlib.h>
#include <string.h>

extern const pim_reader_t pim_copy_of_fast_reader, pim_copy_of_strawman_reader,
    pim_copy_of_sw_reader, pim_copy_of_sw_lru_reader, pim_copy_of_hwsw_reader;

static const pim_reader_t *const readers[] = {
    [PIM_DESIGN_FAST] = &pim_copy_of_fast_reader,
    [PIM_DESIGN_STRAWMAN] = &pim_copy_of_strawman_reader,
    [PIM_DESIGN_SW] = &pim_copy_of_sw_reader,
    [PIM_DESIGN_SW_LRU] = &pim_copy_of_sw_lru_reader,
    [PIM_DESIGN_HWSW] = &pim_copy_of_hwsw_reader,
};

typedef struct {
    pim_inspection_t *out;
    const uint8_t *bank;
    bool out_of_memory;
} tally_t;

static bool known_design(uint32_t design)
{
    return design >= PIM_DESIGN_FAST && design <= PIM_DESIGN_HWSW;
}

/* Zeros stand for what the dump leaves out. */
static pim_header_t header_at(const void *heap, size_t bytes)
{
    pim_header_t header = {0};
    if (bytes != 0) {
        memcpy(&header, heap, bytes < sizeof header ? bytes : sizeof header);
    }
    return header;
}

/* A block may hold the magic number too. A header with one field damaged still counts. */
bool pim_find_heap(const void *dump, size_t bytes, size_t *offset)
{
    static const uint32_t magic = PIM_HEAP_MAGIC;
    for (size_t at = *offset + (0 - *offset) % PIM_GRAIN_BYTES;
         at >= *offset && at < bytes && bytes - at >= sizeof magic; at += PIM_GRAIN_BYTES) {
        const uint8_t *place = (const uint8_t *)dump + at;
        if (memcmp(place, &magic, sizeof magic) != 0) {
            continue;
        }
        pim_header_t header = header_at(place, bytes - at);
        if ((header.version >= PIM_HEAP_VERSION && header.version <= PIM_SUSPENDED_VERSION) +
                known_design(header.design) +
                (header.state >= PIM_HEAP_ATTACHED && header.state <= PIM_HEAP_SUSPENDED) +
                (header.base == at) >=
            2) {
            *offset = at;
            return true;
        }
    }
    return false;
}

static bool count_size(pim_inspection_t *out, uint32_t size)
{
    uint32_t index = 0;
    while (index < out->size_count && out->sizes[index].usable_size < size) {
        index++;
    }
    if (index == out->size_count || out->sizes[index].usable_size != size) {
        pim_size_use_t *sizes = realloc(out->sizes, (out->size_count + 1) * sizeof *sizes);
        if (sizes == NULL) {
            return false;
        }
        memmove(sizes + index + 1, sizes + index, (out->size_count++ - index) * sizeof *sizes);
        sizes[index] = (pim_size_use_t){size, 0};
        out->sizes = sizes;
    }
    out->sizes[index].blocks++;
    return true;
}

static int count_block(void *block, size_t usable_size, void *context)
{
    tally_t *tally = context;
    pim_inspection_t *out = tally->out;
    uint32_t start = (uint32_t)((const uint8_t *)block - tally->bank);
    uint32_t end = start + (uint32_t)usable_size;
    for (uint32_t next; start < end; start = next) {
        next = pim_min(end, (start | (PIM_PAGE_BYTES - 1)) + 1);
        uint16_t *live = &out->page_live_bytes[start / PIM_PAGE_BYTES - out->base / PIM_PAGE_BYTES];
        *live = (uint16_t)(*live + next - start);
    }
    tally->out_of_memory = !count_size(out, (uint32_t)usable_size);
    return tally->out_of_memory;
}

static pim_status_t read_copy(uint8_t *bank, const pim_header_t *header, pim_inspection_t *out)
{
    static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT; /* over the copies' variables */
    const pim_reader_t *reader =
        readers[known_design(header->design) ? header->design : PIM_DESIGN_FAST];
    tally_t tally = {out, bank, false};
    pim_os_lock(&lock);
    pim_status_t status = reader->read(bank + out->base, count_block, &tally, &out->stats);
    pim_os_unlock(&lock);
    out->design = reader->design;
    out->version = header->version;
    out->detached = header->state != PIM_HEAP_ATTACHED;
    out->root = header->root;
    out->page_count =
        (out->base % PIM_PAGE_BYTES + header->size + PIM_PAGE_BYTES - 1) / PIM_PAGE_BYTES;
    return tally.out_of_memory ? PIM_ERR_NO_HEAP : status;
}

pim_status_t pim_inspect(const void *heap, size_t bytes, pim_inspection_t *out)
{
    pim_header_t header = header_at(heap, bytes);
    /* A header with an impossible base is put at 0, where pim_attach finds it out of place. */
    bool placeable =
        header.base % PIM_GRAIN_BYTES == 0 && header.base <= PIM_EMU_MRAM_BYTES - sizeof header;
    *out = (pim_inspection_t){.base = placeable ? header.base : 0,
                              .page_live_bytes =
                                  calloc(PIM_EMU_MRAM_BYTES / PIM_PAGE_BYTES, sizeof(uint16_t))};
    pim_emu_t *dpu = pim_emu_create(NULL);
    pim_status_t status = PIM_ERR_NO_HEAP;
    if (dpu != NULL && out->page_live_bytes != NULL) {
        uint8_t *place = pim_emu_mram(dpu) + out->base;
        size_t metadata = pim_min(header.metadata_bytes, PIM_EMU_MRAM_BYTES - out->base);
        memcpy(place, &header, sizeof header);
        if (metadata != 0) {
            memcpy(place, heap, bytes < metadata ? bytes : metadata);
        }
        status = read_copy(pim_emu_mram(dpu), &header, out);
    }
    pim_emu_destroy(dpu);
    if (status != PIM_OK) {
        pim_inspection_free(out);
    }
    return status;
}

void pim_inspection_free(pim_inspection_t *inspection)
{
    free(inspection->sizes);
    free(inspection->page_live_bytes);
    *inspection = (pim_inspection_t){0};
}
