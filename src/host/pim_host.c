/* The host's heap. This file is also valid C++, and calls only what UPMEM's host library exports.
 *
 *   grain    8 bytes of the heap. Grains are numbered from its base
 *   extent   a live block or a free range, which ends where the next one starts. Two free extents
 *            are never neighbours, and an empty block marks the end of the heap
 *   zone     64 grains, with a bit for each at which an extent starts
 *
 * A binary tree over the zones gives the longest free extent that starts under each node. So a call
 * looks at a few zones and paths of the tree, however many blocks there are. */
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

#define GRAIN 8u /* the SDK moves only whole ones */
#define BANK_BYTES (64u << 20)
#define SYMBOL_MRAM 0x08000000u /* the address that the SDK's symbols give MRAM's first byte */
#define ZONE_GRAINS 64u
#define MOST_PADDED_BYTES (256u << 20)

typedef struct {
    uint64_t starts;
    uint64_t free_starts;  /* those of `starts` whose extents are free */
    uint32_t below, above; /* if this zone has a start: the nearest other zones that have one */
} zone_t;

struct pim_host_heap {
    struct dpu_set_t set;
    uint32_t dpus;
    uint32_t base, end;
    bool overlap_reported;
    zone_t *zones;
    uint32_t leaves; /* a power of two, and at least the number of zones */
    uint32_t
        *longest; /* in grains. The root is 1, n has children 2n and 2n + 1, zone z is leaves + z */
    uint8_t *slack; /* by a block's first grain: the bytes by which its size was rounded up */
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

/* ---- Extents, each known by its first grain ---- */

static uint64_t bit_of(uint32_t grain)
{
    return (uint64_t)1 << grain % ZONE_GRAINS;
}

static uint32_t lowest_grain(uint32_t zone, uint64_t bits)
{
    return zone * ZONE_GRAINS + (uint32_t)__builtin_ctzll(bits);
}

static uint32_t highest_grain(uint32_t zone, uint64_t bits)
{
    return zone * ZONE_GRAINS + ZONE_GRAINS - 1 - (uint32_t)__builtin_clzll(bits);
}

static bool is_start(const pim_host_heap_t *heap, uint32_t grain)
{
    return (heap->zones[grain / ZONE_GRAINS].starts & bit_of(grain)) != 0;
}

static bool is_free(const pim_host_heap_t *heap, uint32_t extent)
{
    return (heap->zones[extent / ZONE_GRAINS].free_starts & bit_of(extent)) != 0;
}

static uint32_t next_extent(const pim_host_heap_t *heap, uint32_t extent)
{
    const zone_t *zone = &heap->zones[extent / ZONE_GRAINS];
    uint64_t later = zone->starts & ~(2 * bit_of(extent) - 1);
    return later != 0 ? lowest_grain(extent / ZONE_GRAINS, later)
                      : lowest_grain(zone->above, heap->zones[zone->above].starts);
}

/* The last extent that starts before a grain, which is not 0. Only a wrong address can lie in a
 * zone that has no start, and so need a search. */
static uint32_t extent_before(const pim_host_heap_t *heap, uint32_t grain)
{
    uint32_t zone = grain / ZONE_GRAINS;
    uint64_t earlier = heap->zones[zone].starts & (bit_of(grain) - 1);
    while (earlier == 0) {
        zone = heap->zones[zone].starts != 0 ? heap->zones[zone].below : zone - 1;
        earlier = heap->zones[zone].starts;
    }
    return highest_grain(zone, earlier);
}

static uint32_t grains_in(const pim_host_heap_t *heap, uint32_t extent)
{
    return next_extent(heap, extent) - extent;
}

/* Brings the tree up to date after a change to the extent that starts, or started, at a grain. */
static void update_tree(pim_host_heap_t *heap, uint32_t grain)
{
    uint32_t zone = grain / ZONE_GRAINS;
    uint32_t longest = 0;
    for (uint64_t left = heap->zones[zone].free_starts; left != 0; left &= left - 1) {
        longest = larger(longest, grains_in(heap, lowest_grain(zone, left)));
    }
    for (uint32_t node = heap->leaves + zone; node != 0 && heap->longest[node] != longest;
         node /= 2) {
        heap->longest[node] = longest;
        longest = larger(longest, heap->longest[node ^ 1]);
    }
}

static void set_free(pim_host_heap_t *heap, uint32_t extent, bool now_free)
{
    uint64_t *bits = &heap->zones[extent / ZONE_GRAINS].free_starts;
    *bits = now_free ? *bits | bit_of(extent) : *bits & ~bit_of(extent);
    update_tree(heap, extent);
}

/* The lowest free extent that is long enough. The root of the tree says that there is one. */
static uint32_t first_fit(const pim_host_heap_t *heap, uint32_t grains)
{
    uint32_t node = 1;
    while (node < heap->leaves) {
        node = heap->longest[2 * node] >= grains ? 2 * node : 2 * node + 1;
    }
    uint32_t zone = node - heap->leaves;
    uint64_t left = heap->zones[zone].free_starts;
    while (grains_in(heap, lowest_grain(zone, left)) < grains) {
        left &= left - 1;
    }
    return lowest_grain(zone, left);
}

/* Cuts an extent to a length, and makes the rest a free one. */
static void split(pim_host_heap_t *heap, uint32_t extent, uint32_t grains)
{
    uint32_t rest = extent + grains;
    zone_t *zone = &heap->zones[rest / ZONE_GRAINS];
    if (zone->starts == 0) {
        zone->below = extent / ZONE_GRAINS;
        zone->above = heap->zones[zone->below].above;
        heap->zones[zone->below].above = heap->zones[zone->above].below = rest / ZONE_GRAINS;
    }
    zone->starts |= bit_of(rest);
    set_free(heap, rest, true);
}

/* Makes an extent part of the one before it. */
static void dissolve(pim_host_heap_t *heap, uint32_t extent)
{
    zone_t *zone = &heap->zones[extent / ZONE_GRAINS];
    zone->starts &= ~bit_of(extent);
    if (zone->starts == 0) {
        heap->zones[zone->below].above = zone->above;
        heap->zones[zone->above].below = zone->below;
    }
    set_free(heap, extent, false);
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
    uint32_t grains = (heap->end - heap->base) / GRAIN;
    uint32_t last_zone = grains / ZONE_GRAINS;
    heap->leaves = 1;
    while (heap->leaves <= last_zone) {
        heap->leaves *= 2;
    }
    heap->zones = (zone_t *)calloc(last_zone + 1, sizeof(zone_t));
    heap->longest = (uint32_t *)calloc(heap->leaves, 2 * sizeof(uint32_t));
    heap->slack = (uint8_t *)malloc(grains);
    if (heap->zones == NULL || heap->longest == NULL || heap->slack == NULL) {
        return false;
    }
    heap->zones[0].starts = bit_of(0);
    heap->zones[0].above = last_zone;
    heap->zones[last_zone].starts |= bit_of(grains);
    set_free(heap, 0, true);
    return true;
}

static void free_records(pim_host_heap_t *heap)
{
    free(heap->zones);
    free(heap->longest);
    free(heap->slack);
    free(heap);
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
        free_records(heap);
    }
    (void)fprintf(stderr, "pim_host_create: %s\n",
                  refusal != NULL ? refusal : "the host has no memory for the records");
    return NULL;
}

void pim_host_destroy(pim_host_heap_t *heap)
{
    if (heap != NULL) {
        announce(heap, PIM_HOST_DESTROYED, heap->base, heap->end - heap->base);
        free_records(heap);
    }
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
    if (pim_host_check(heap) != PIM_OK || bytes == 0 || bytes > heap->longest[1] * GRAIN) {
        return 0;
    }
    uint32_t grains = round_up((uint32_t)bytes) / GRAIN;
    uint32_t block = first_fit(heap, grains);
    if (grains_in(heap, block) > grains) {
        split(heap, block, grains);
    }
    set_free(heap, block, false);
    heap->slack[block] = (uint8_t)(grains * GRAIN - bytes);
    uint32_t address = heap->base + block * GRAIN;
    announce(heap, PIM_HOST_ALLOCATED, address, (uint32_t)bytes);
    return address;
}

/* The size that pim_host_malloc was given. */
static uint32_t bytes_in(const pim_host_heap_t *heap, uint32_t block)
{
    return grains_in(heap, block) * GRAIN - heap->slack[block];
}

/* Gives the extent of the live block at an address, or why there is none. */
static pim_status_t find_block(pim_host_heap_t *heap, uint32_t address, uint32_t *block)
{
    pim_status_t status = pim_host_check(heap);
    if (status != PIM_OK) {
        return status;
    }
    if (address < heap->base || address >= heap->end) {
        return PIM_ERR_FOREIGN_POINTER;
    }
    if (address % GRAIN != 0) {
        return PIM_ERR_INVALID_POINTER;
    }
    uint32_t grain = (address - heap->base) / GRAIN;
    *block = is_start(heap, grain) ? grain : extent_before(heap, grain);
    if (is_free(heap, *block)) {
        return PIM_ERR_DOUBLE_FREE;
    }
    return *block == grain ? PIM_OK : PIM_ERR_INVALID_POINTER;
}

pim_status_t pim_host_free(pim_host_heap_t *heap, uint32_t block)
{
    if (block == 0) {
        return PIM_OK;
    }
    uint32_t extent = 0;
    pim_status_t status = find_block(heap, block, &extent);
    if (status != PIM_OK) {
        return status;
    }
    uint32_t next = next_extent(heap, extent);
    announce(heap, PIM_HOST_FREED, block, (next - extent) * GRAIN);
    if (is_free(heap, next)) {
        dissolve(heap, next);
    }
    uint32_t previous = extent != 0 ? extent_before(heap, extent) : 0;
    if (is_free(heap, previous)) {
        dissolve(heap, extent);
        extent = previous;
    }
    set_free(heap, extent, true);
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
    uint32_t block = 0;
    if (find_block(heap, address, &block) != PIM_OK) {
        return DPU_ERR_INVALID_MRAM_ACCESS;
    }
    if (parts == NULL || bytes == NULL) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    place->address = SYMBOL_MRAM + address;
    place->size = 0;
    for (uint32_t index = 0; index < count; index++) {
        if (bytes[index] > bytes_in(heap, block)) {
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
    struct dpu_set_t set = heap->set; /* UPMEM's DPU_FOREACH takes no const set */
    struct dpu_set_t each;
    uint32_t index;
    DPU_FOREACH (set, each, index) {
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
