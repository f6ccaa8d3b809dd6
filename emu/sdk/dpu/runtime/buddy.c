/* The heap is units of 16 bytes, and a block of order n has 2^n of them. Two bitmaps mark the first
 * unit of each block, and of each live block. A free block is in a list for its order. */
#include <alloc.h>
#include <errno.h>
#include <pim_engine.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define UNIT_SHIFT 4u
#define ORDERS 13u
#define NONE UINT16_MAX

/* The start of a free block. */
typedef struct {
    uint16_t previous;
    uint16_t next;
    uint16_t order;
} free_t;

static uint8_t __atomic_bit buddy_lock;

static PIM_RUNTIME_STATE struct {
    char *heap;
    uint8_t *starts;
    uint8_t *lives;
    uint32_t units;
    uint16_t lists[ORDERS];
} buddy;

static bool bit(const uint8_t *map, uint32_t unit)
{
    return (map[unit / 8] >> unit % 8 & 1) != 0;
}

static void flip(uint8_t *map, uint32_t unit)
{
    map[unit / 8] ^= (uint8_t)(1u << unit % 8);
}

static void *block_at(uint32_t unit)
{
    return buddy.heap + (unit << UNIT_SHIFT);
}

static free_t *free_at(uint32_t unit)
{
    return block_at(unit);
}

static void enlist(uint32_t unit, uint32_t order)
{
    uint16_t next = buddy.lists[order];
    *free_at(unit) = (free_t){NONE, next, (uint16_t)order};
    if (next != NONE) {
        free_at(next)->previous = (uint16_t)unit;
    }
    buddy.lists[order] = (uint16_t)unit;
}

static void delist(uint32_t unit)
{
    const free_t *block = free_at(unit);
    *(block->previous != NONE ? &free_at(block->previous)->next : &buddy.lists[block->order]) =
        block->next;
    if (block->next != NONE) {
        free_at(block->next)->previous = block->previous;
    }
}

static uint32_t map_bytes(void)
{
    return (buddy.units + 7) / 8;
}

static void clear(void)
{
    memset(buddy.starts, 0, 2 * (size_t)map_bytes());
    memset(buddy.lists, UINT8_MAX, sizeof buddy.lists);
    for (uint32_t unit = 0, order; unit < buddy.units; unit += 1u << order) {
        order = 31 - (uint32_t)__builtin_clz(buddy.units - unit);
        flip(buddy.starts, unit);
        enlist(unit, order);
    }
}

PIM_REPLACEABLE void buddy_init(size_t bytes)
{
    pim_engine_acquire(&buddy_lock);
    if (buddy.heap == NULL) {
        buddy.heap = mem_alloc(bytes);
        buddy.units = (uint32_t)(bytes >> UNIT_SHIFT);
        buddy.starts = mem_alloc(2 * (size_t)map_bytes());
        buddy.lives = buddy.starts + map_bytes();
        clear();
    }
    pim_engine_release(&buddy_lock);
}

PIM_REPLACEABLE void buddy_reset(void)
{
    pim_engine_acquire(&buddy_lock);
    if (buddy.heap != NULL) {
        clear();
    }
    pim_engine_release(&buddy_lock);
}

static uint32_t order_for(size_t size)
{
    uint32_t last_unit = (uint32_t)((size - 1) >> UNIT_SHIFT);
    return last_unit != 0 ? 32 - (uint32_t)__builtin_clz(last_unit) : 0;
}

/* Leaves the first 2^wanted units of a block, and frees the rest. Called with the lock. */
static void split(uint32_t unit, uint32_t order, uint32_t wanted)
{
    while (order > wanted) {
        uint32_t half = unit + (1u << --order);
        flip(buddy.starts, half);
        enlist(half, order);
    }
}

PIM_REPLACEABLE void *buddy_alloc(size_t size)
{
    if (size == 0 || size > buddy.units << UNIT_SHIFT) {
        errno = EINVAL;
        return NULL;
    }
    uint32_t wanted = order_for(size);
    pim_engine_acquire(&buddy_lock);
    for (uint32_t order = wanted; order < ORDERS; order++) {
        uint32_t unit = buddy.lists[order];
        if (unit != NONE) {
            delist(unit);
            split(unit, order, wanted);
            flip(buddy.lives, unit);
            pim_engine_release(&buddy_lock);
            return block_at(unit);
        }
    }
    pim_engine_release(&buddy_lock);
    errno = ENOMEM;
    return NULL;
}

/* The first unit of a live block; else NONE, with errno set. Called with the lock. */
static uint32_t find(const void *block)
{
    uintptr_t offset = (uintptr_t)block - (uintptr_t)buddy.heap;
    uintptr_t unit = offset >> UNIT_SHIFT;
    if (unit < buddy.units && unit << UNIT_SHIFT == offset && bit(buddy.lives, (uint32_t)unit)) {
        return (uint32_t)unit;
    }
    errno = EINVAL;
    return NONE;
}

/* A block ends where the next one starts. */
static uint32_t order_of(uint32_t unit)
{
    uint32_t order = 0;
    while (unit + (1u << order) < buddy.units && !bit(buddy.starts, unit + (1u << order))) {
        order++;
    }
    return order;
}

static bool is_free(uint32_t unit, uint32_t order)
{
    return unit < buddy.units && !bit(buddy.lives, unit) && free_at(unit)->order == order;
}

PIM_REPLACEABLE void buddy_free(void *block)
{
    pim_engine_acquire(&buddy_lock);
    uint32_t unit = block != NULL ? find(block) : NONE;
    if (unit != NONE) {
        uint32_t order = order_of(unit);
        flip(buddy.lives, unit);
        for (uint32_t span = 1u << order; is_free(unit ^ span, order); span += span, order++) {
            delist(unit ^ span);
            flip(buddy.starts, unit | span);
            unit &= ~span;
        }
        enlist(unit, order);
    }
    pim_engine_release(&buddy_lock);
}

/* Makes a live block grow over the free buddies that follow it, or shrink. Called with the lock. */
static bool resize_in_place(uint32_t unit, uint32_t order, uint32_t wanted)
{
    uint32_t reached = order;
    while (reached < wanted && (unit >> reached) % 2 == 0 &&
           is_free(unit + (1u << reached), reached)) {
        uint32_t next = unit + (1u << reached++);
        delist(next);
        flip(buddy.starts, next);
    }
    split(unit, reached, reached >= wanted ? wanted : order);
    return reached >= wanted;
}

PIM_REPLACEABLE void *buddy_realloc(void *block, size_t size)
{
    if (block == NULL) {
        return buddy_alloc(size);
    }
    if (size == 0) {
        buddy_free(block);
        return NULL;
    }
    pim_engine_acquire(&buddy_lock);
    uint32_t unit = find(block);
    if (unit == NONE) {
        pim_engine_release(&buddy_lock);
        return NULL;
    }
    uint32_t order = order_of(unit);
    bool stays = resize_in_place(unit, order, order_for(size));
    pim_engine_release(&buddy_lock);
    void *moved = stays ? block : buddy_alloc(size);
    if (!stays && moved != NULL) {
        memcpy(moved, block, (size_t)1 << (order + UNIT_SHIFT));
        buddy_free(block);
    }
    return moved;
}
