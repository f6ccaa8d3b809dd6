/* The host's heap. This file is also valid C++, and calls only what UPMEM's host library exports.
 *
 * The heap is cut into *extents*, each a live block or a free range, linked in address order. Two
 * free extents are never neighbours. To find one quickly, the heap is also cut into *zones* of a
 * fixed size: a table gives the first extent that starts in each zone, and a binary tree over the
 * zones gives the longest free extent that starts below each node. So a call walks one zone and one
 * path of the tree, however many blocks there are. */
#include <pim_host.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif
#include <dpu_program.h>
#ifdef __cplusplus
}
#endif

#pragma weak pim_host_observe

#define GRAIN 8u /* of addresses and lengths in MRAM */
#define BANK_BYTES (64u << 20)
#define SYMBOL_MRAM 0x08000000u /* the address that the SDK's symbols give MRAM's first byte */
#define ZONE_BYTES 512u
#define MOST_PADDED_BYTES (256u << 20)

typedef struct extent {
    struct extent *below, *above; /* NULL at the ends of the heap */
    uint32_t address;
    uint32_t span;  /* up to the next extent; a multiple of GRAIN */
    uint32_t asked; /* the bytes that pim_host_malloc was asked for; 0 if the extent is free */
} extent_t;

struct pim_host_heap {
    struct dpu_set_t set;
    uint32_t dpus;
    uint32_t base, end;
    bool overlap_reported;
    uint32_t zones;    /* a power of two, so the last ones may lie beyond `end` */
    extent_t **first;  /* by zone; NULL if no extent starts there */
    uint32_t *longest; /* node 1 is the root, n has children 2n and 2n + 1, zone z is zones + z */
};

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static uint32_t round_down(uint32_t bytes)
{
    return bytes / GRAIN * GRAIN;
}

static uint32_t round_up(uint32_t bytes)
{
    return round_down(bytes + GRAIN - 1);
}

static void announce(const pim_host_heap_t *heap, pim_host_event_t event, uint32_t address,
                     uint32_t bytes)
{
    if (pim_host_observe != NULL) {
        pim_host_observe(heap->set, event, address, bytes);
    }
}

/* ---- Extents and zones ---- */

static uint32_t zone_of(const pim_host_heap_t *heap, uint32_t address)
{
    return (address - heap->base) / ZONE_BYTES;
}

static extent_t *next_in_zone(const pim_host_heap_t *heap, const extent_t *extent)
{
    extent_t *next = extent->above;
    bool same_zone = next != NULL && zone_of(heap, next->address) == zone_of(heap, extent->address);
    return same_zone ? next : NULL;
}

static uint32_t room_in(const extent_t *extent)
{
    return extent->asked == 0 ? extent->span : 0;
}

/* Brings the tree up to date after a change to the extent that starts, or started, at `address`. */
static void update_tree(pim_host_heap_t *heap, uint32_t address)
{
    uint32_t zone = zone_of(heap, address);
    uint32_t longest = 0;
    for (const extent_t *each = heap->first[zone]; each != NULL; each = next_in_zone(heap, each)) {
        longest = larger(longest, room_in(each));
    }
    for (uint32_t node = heap->zones + zone; node != 0; node /= 2) {
        heap->longest[node] = longest;
        longest = larger(longest, heap->longest[node ^ 1]);
    }
}

/* The lowest free extent of at least `span` bytes. The root of the tree says that there is one. */
static extent_t *first_fit(const pim_host_heap_t *heap, uint32_t span)
{
    uint32_t node = 1;
    while (node < heap->zones) {
        node = heap->longest[2 * node] >= span ? 2 * node : 2 * node + 1;
    }
    extent_t *extent = heap->first[node - heap->zones];
    while (room_in(extent) < span) {
        extent = extent->above;
    }
    return extent;
}

/* The extent that holds an address of the heap. Earlier zones are searched only for an address at
 * which none starts. */
static extent_t *extent_around(const pim_host_heap_t *heap, uint32_t address)
{
    uint32_t zone = zone_of(heap, address);
    while (heap->first[zone] == NULL || heap->first[zone]->address > address) {
        zone--;
    }
    extent_t *extent = heap->first[zone];
    while (address - extent->address >= extent->span) {
        extent = extent->above;
    }
    return extent;
}

/* Cuts an extent to `span` bytes, and makes the rest a free one. False if the host has no memory.
 */
static bool split(pim_host_heap_t *heap, extent_t *extent, uint32_t span)
{
    extent_t *rest = (extent_t *)calloc(1, sizeof *rest);
    if (rest == NULL) {
        return false;
    }
    rest->address = extent->address + span;
    rest->span = extent->span - span;
    rest->below = extent;
    rest->above = extent->above;
    if (rest->above != NULL) {
        rest->above->below = rest;
    }
    extent->above = rest;
    extent->span = span;
    if (next_in_zone(heap, extent) == NULL) {
        heap->first[zone_of(heap, rest->address)] = rest;
    }
    update_tree(heap, rest->address);
    return true;
}

static void merge_with_above(pim_host_heap_t *heap, extent_t *extent)
{
    extent_t *gone = extent->above;
    uint32_t zone = zone_of(heap, gone->address);
    if (heap->first[zone] == gone) {
        heap->first[zone] = next_in_zone(heap, gone);
    }
    extent->span += gone->span;
    extent->above = gone->above;
    if (extent->above != NULL) {
        extent->above->below = extent;
    }
    update_tree(heap, gone->address);
    free(gone);
}

/* ---- The heap and the loaded programs ---- */

typedef struct {
    bool loaded;    /* whether any DPU has a program */
    uint32_t start; /* the end of the variables, on the DPU that has the most */
    uint32_t end;
} spare_mram_t;

/* The SDK does not tell of a load, so each call asks again. */
static spare_mram_t find_spare_mram(struct dpu_set_t set)
{
    spare_mram_t spare = {false, 0, BANK_BYTES};
    struct dpu_program_t *previous = NULL;
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        struct dpu_program_t *program = dpu_get_program(each.dpu);
        struct dpu_symbol_t rest;
        if (program != NULL && program != previous &&
            dpu_get_symbol(program, DPU_MRAM_HEAP_POINTER_NAME, &rest) == DPU_OK) {
            spare.loaded = true;
            spare.start = larger(spare.start, rest.address - SYMBOL_MRAM);
            spare.end = smaller(spare.end, rest.address - SYMBOL_MRAM + rest.size);
        }
        previous = program;
    }
    return spare;
}

/* Sets the heap's range. Gives the reason if there can be none, or else NULL. */
static const char *choose_range(pim_host_heap_t *heap, uint32_t base, uint32_t bytes)
{
    if (dpu_get_nr_dpus(heap->set, &heap->dpus) != DPU_OK) {
        return "the set is not allocated";
    }
    spare_mram_t spare = find_spare_mram(heap->set);
    if (base == 0 && !spare.loaded) {
        return "a base of 0 needs a loaded program";
    }
    base = base != 0 ? base : spare.start;
    if (base < spare.start) {
        return "the range starts among the loaded program's MRAM variables";
    }
    if (base > spare.end || bytes > spare.end - base) {
        return "the range goes past the end of MRAM";
    }
    heap->base = larger(round_up(base), GRAIN); /* no block may have the address 0 */
    heap->end = round_down(bytes != 0 ? base + bytes : spare.end);
    return heap->base < heap->end ? NULL : "the range has no room for a block";
}

/* Makes the range one free extent. False if the host has no memory. */
static bool make_records(pim_host_heap_t *heap)
{
    heap->zones = 1;
    while (heap->zones <= zone_of(heap, heap->end - 1)) {
        heap->zones *= 2;
    }
    heap->first = (extent_t **)calloc(heap->zones, sizeof(extent_t *));
    heap->longest = (uint32_t *)calloc(heap->zones, 2 * sizeof(uint32_t));
    extent_t *whole = (extent_t *)calloc(1, sizeof *whole);
    if (heap->first == NULL || heap->longest == NULL || whole == NULL) {
        free(heap->first);
        free(heap->longest);
        free(whole);
        return false;
    }
    whole->address = heap->base;
    whole->span = heap->end - heap->base;
    heap->first[0] = whole;
    update_tree(heap, heap->base);
    return true;
}

pim_host_heap_t *pim_host_create(struct dpu_set_t set, uint32_t base, uint32_t bytes)
{
    const char *refusal = NULL;
    pim_host_heap_t *heap = (pim_host_heap_t *)calloc(1, sizeof *heap);
    if (heap != NULL) {
        heap->set = set;
        refusal = choose_range(heap, base, bytes);
        if (refusal == NULL && make_records(heap)) {
            announce(heap, PIM_HOST_CREATED, heap->base, heap->end - heap->base);
            return heap;
        }
    }
    (void)fprintf(stderr, "pim_host_create: %s\n",
                  refusal != NULL ? refusal : "the host has no memory for the records");
    free(heap);
    return NULL;
}

void pim_host_destroy(pim_host_heap_t *heap)
{
    if (heap == NULL) {
        return;
    }
    announce(heap, PIM_HOST_DESTROYED, heap->base, heap->end - heap->base);
    for (extent_t *extent = heap->first[0]; extent != NULL;) {
        extent_t *above = extent->above;
        free(extent);
        extent = above;
    }
    free(heap->first);
    free(heap->longest);
    free(heap);
}

pim_status_t pim_host_check(pim_host_heap_t *heap)
{
    if (heap == NULL) {
        return PIM_ERR_NO_HEAP;
    }
    uint32_t variables_end = find_spare_mram(heap->set).start;
    bool overlaps = variables_end > heap->base;
    if (overlaps && !heap->overlap_reported) {
        (void)fprintf(stderr,
                      "pim_host: the loaded program's MRAM variables reach into the heap: they end "
                      "at %lu, and it starts at %lu. Give pim_host_create a base that is above "
                      "every program's variables\n",
                      (unsigned long)variables_end, (unsigned long)heap->base);
    }
    heap->overlap_reported = overlaps;
    return overlaps ? PIM_ERR_HEAP_RANGE : PIM_OK;
}

/* ---- Blocks ---- */

uint32_t pim_host_malloc(pim_host_heap_t *heap, size_t bytes)
{
    if (pim_host_check(heap) != PIM_OK || bytes == 0 || bytes > heap->longest[1]) {
        return 0;
    }
    uint32_t span = round_up((uint32_t)bytes);
    extent_t *block = first_fit(heap, span);
    if (block->span > span && !split(heap, block, span)) {
        return 0;
    }
    block->asked = (uint32_t)bytes;
    update_tree(heap, block->address);
    announce(heap, PIM_HOST_ALLOCATED, block->address, block->asked);
    return block->address;
}

static pim_status_t find_block(pim_host_heap_t *heap, uint32_t address, extent_t **block)
{
    pim_status_t status = pim_host_check(heap);
    if (status != PIM_OK) {
        return status;
    }
    if (address < heap->base || address >= heap->end) {
        return PIM_ERR_FOREIGN_POINTER;
    }
    *block = extent_around(heap, address);
    if ((*block)->asked == 0 && address % GRAIN == 0) {
        return PIM_ERR_DOUBLE_FREE;
    }
    return (*block)->address == address ? PIM_OK : PIM_ERR_INVALID_POINTER;
}

pim_status_t pim_host_free(pim_host_heap_t *heap, uint32_t block)
{
    if (block == 0) {
        return PIM_OK;
    }
    extent_t *extent = NULL;
    pim_status_t status = find_block(heap, block, &extent);
    if (status != PIM_OK) {
        return status;
    }
    announce(heap, PIM_HOST_FREED, block, extent->asked);
    extent->asked = 0;
    if (extent->above != NULL && extent->above->asked == 0) {
        merge_with_above(heap, extent);
    }
    if (extent->below != NULL && extent->below->asked == 0) {
        extent = extent->below;
        merge_with_above(heap, extent);
    }
    update_tree(heap, extent->address);
    return PIM_OK;
}

/* ---- Transfers ---- */

typedef struct {
    dpu_xfer_t direction;
    void *const *parts;
    const size_t *bytes;
    struct dpu_symbol_t place; /* the start of the block, as far as the longest part goes */
    uint8_t *padded;           /* room for a padded copy of each part that ends inside a push */
} transfer_t;

/* Judges a transfer of `count` parts, and gives the place in MRAM that it covers. */
static dpu_error_t find_place(pim_host_heap_t *heap, uint32_t address, const void *const parts[],
                              const size_t bytes[], uint32_t count, struct dpu_symbol_t *place)
{
    extent_t *block = NULL;
    if (find_block(heap, address, &block) != PIM_OK) {
        return DPU_ERR_INVALID_MRAM_ACCESS;
    }
    if (parts == NULL || bytes == NULL) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    place->address = SYMBOL_MRAM + address;
    place->size = 0;
    for (uint32_t index = 0; index < count; index++) {
        if (bytes[index] > block->asked) {
            return DPU_ERR_INVALID_SYMBOL_ACCESS;
        }
        if (bytes[index] != 0 && parts[index] == NULL) {
            return DPU_ERR_INVALID_MEMORY_TRANSFER;
        }
        place->size = larger(place->size, round_up((uint32_t)bytes[index]));
    }
    return DPU_OK;
}

/* How much of a part lies in [offset, offset + length). */
static uint32_t bytes_within(size_t part_bytes, uint32_t offset, uint32_t length)
{
    return part_bytes > offset ? smaller((uint32_t)part_bytes - offset, length) : 0;
}

/* Gives each DPU its buffer for a push: the part itself if that fills the length, a padded copy if
 * it ends inside it, or none if it has ended. */
static dpu_error_t prepare(const pim_host_heap_t *heap, const transfer_t *transfer, uint32_t offset,
                           uint32_t length)
{
    uint8_t *copy = transfer->padded;
    struct dpu_set_t each;
    uint32_t index;
    DPU_FOREACH (heap->set, each, index) {
        uint32_t bytes = bytes_within(transfer->bytes[index], offset, length);
        uint8_t *buffer = bytes != 0 ? (uint8_t *)transfer->parts[index] + offset : NULL;
        if (bytes != 0 && bytes < length) {
            if (transfer->direction == DPU_XFER_TO_DPU) {
                memcpy(copy, buffer, bytes);
                memset(copy + bytes, 0, length - bytes);
            }
            buffer = copy;
            copy += length;
        }
        dpu_error_t status = dpu_prepare_xfer(each, buffer);
        if (status != DPU_OK) {
            return status;
        }
    }
    return DPU_OK;
}

/* After a read, moves the padded copies into their parts. */
static void unpad(const pim_host_heap_t *heap, const transfer_t *transfer, uint32_t offset,
                  uint32_t length)
{
    const uint8_t *copy = transfer->padded;
    for (uint32_t index = 0; index < heap->dpus; index++) {
        uint32_t bytes = bytes_within(transfer->bytes[index], offset, length);
        if (bytes != 0 && bytes < length) {
            memcpy((uint8_t *)transfer->parts[index] + offset, copy, bytes);
            copy += length;
        }
    }
}

/* Moves [offset, offset + length) of every part, in one call of the SDK. */
static dpu_error_t push(const pim_host_heap_t *heap, const transfer_t *transfer, uint32_t offset,
                        uint32_t length)
{
    dpu_error_t status = prepare(heap, transfer, offset, length);
    if (status == DPU_OK) {
        status = dpu_push_xfer_symbol(heap->set, transfer->direction, transfer->place, offset,
                                      length, DPU_XFER_DEFAULT);
    }
    if (status != DPU_OK) {
        (void)dpu_prepare_xfer(heap->set, NULL); /* the SDK must not keep the copies' addresses */
    } else if (transfer->direction == DPU_XFER_FROM_DPU) {
        unpad(heap, transfer, offset, length);
    }
    return status;
}

static dpu_error_t move_parts(pim_host_heap_t *heap, uint32_t block, dpu_xfer_t direction,
                              const void *const parts[], const size_t bytes[])
{
    transfer_t transfer = {direction, (void *const *)parts, bytes, {0, 0}, NULL};
    dpu_error_t status =
        find_place(heap, block, parts, bytes, heap != NULL ? heap->dpus : 0, &transfer.place);
    if (status != DPU_OK) {
        return status;
    }
    uint32_t total = transfer.place.size;
    uint32_t short_parts = 0;
    for (uint32_t index = 0; index < heap->dpus; index++) {
        short_parts += bytes[index] != 0 && bytes[index] < total;
    }
    uint32_t step = smaller(total, round_down(MOST_PADDED_BYTES / larger(short_parts, 1)));
    transfer.padded = (uint8_t *)malloc(larger(short_parts * step, 1));
    if (transfer.padded == NULL) {
        return DPU_ERR_SYSTEM;
    }
    for (uint32_t offset = 0; status == DPU_OK && offset < total; offset += step) {
        status = push(heap, &transfer, offset, smaller(step, total - offset));
    }
    free(transfer.padded);
    return status;
}

dpu_error_t pim_host_write(pim_host_heap_t *heap, uint32_t block, const void *const parts[],
                           const size_t bytes[])
{
    return move_parts(heap, block, DPU_XFER_TO_DPU, parts, bytes);
}

dpu_error_t pim_host_read(pim_host_heap_t *heap, uint32_t block, void *const parts[],
                          const size_t bytes[])
{
    return move_parts(heap, block, DPU_XFER_FROM_DPU, (const void *const *)parts, bytes);
}

dpu_error_t pim_host_broadcast(pim_host_heap_t *heap, uint32_t block, const void *part,
                               size_t bytes)
{
    struct dpu_symbol_t place;
    dpu_error_t status = find_place(heap, block, &part, &bytes, 1, &place);
    if (status != DPU_OK || bytes == 0) {
        return status;
    }
    void *padded = NULL;
    if (bytes < place.size) {
        padded = calloc(1, place.size);
        if (padded == NULL) {
            return DPU_ERR_SYSTEM;
        }
        part = memcpy(padded, part, bytes);
    }
    status = dpu_broadcast_to_symbol(heap->set, place, 0, part, place.size, DPU_XFER_DEFAULT);
    free(padded);
    return status;
}
