/* The heap is units of 32 bytes. The tag of a block's first unit is its order plus 1, with LIVE
 * while it is allocated; every other tag is 0. */
#include <alloc.h>
#include <errno.h>
#include <pim_engine.h>
#include <string.h>

#define UNIT_SHIFT 5u
#define LIVE 0x80u

static uint8_t __atomic_bit lock;
static char *heap;
static uint8_t *tags;
static uint32_t units;

static uint32_t units_of(uint32_t tag)
{
    return 1u << ((tag & ~LIVE) - 1);
}

static void clear(void)
{
    memset(tags, 0, units);
    for (uint32_t unit = 0; unit < units; unit += units_of(tags[unit])) {
        tags[unit] = (uint8_t)(32 - __builtin_clz(units - unit));
    }
}

__weak void buddy_init(size_t bytes)
{
    pim_engine_acquire(&lock);
    if (heap == NULL) {
        heap = mem_alloc(bytes);
        units = (uint32_t)(bytes >> UNIT_SHIFT);
        tags = mem_alloc(units);
        clear();
    }
    pim_engine_release(&lock);
}

__weak void buddy_reset(void)
{
    pim_engine_acquire(&lock);
    if (heap != NULL) {
        clear();
    }
    pim_engine_release(&lock);
}

__weak void *buddy_alloc(size_t size)
{
    pim_engine_acquire(&lock);
    uint32_t best = units;
    for (uint32_t unit = 0; size != 0 && unit < units; unit += units_of(tags[unit])) {
        if (tags[unit] < LIVE && units_of(tags[unit]) << UNIT_SHIFT >= size &&
            (best == units || tags[unit] < tags[best])) {
            best = unit;
        }
    }
    void *block = NULL;
    if (best != units) {
        uint8_t tag = tags[best];
        while (tag > 1 && units_of(tag - 1u) << UNIT_SHIFT >= size) {
            tag--;
            tags[best + units_of(tag)] = tag;
        }
        tags[best] = tag | LIVE;
        block = heap + (best << UNIT_SHIFT);
    }
    pim_engine_release(&lock);
    if (block == NULL) {
        errno = size != 0 ? ENOMEM : EINVAL;
    }
    return block;
}

/* The first unit of a live block; else `units`, with errno set. Called with the lock. */
static uint32_t find(const void *block)
{
    uintptr_t offset = (uintptr_t)block - (uintptr_t)heap;
    uintptr_t unit = offset >> UNIT_SHIFT;
    if (unit < units && unit << UNIT_SHIFT == offset && tags[unit] >= LIVE) {
        return (uint32_t)unit;
    }
    errno = EINVAL;
    return units;
}

__weak void buddy_free(void *block)
{
    pim_engine_acquire(&lock);
    uint32_t unit = block != NULL ? find(block) : units;
    if (unit != units) {
        uint8_t tag = tags[unit] & (uint8_t)~LIVE;
        for (uint32_t span = units_of(tag); (unit ^ span) < units && tags[unit ^ span] == tag;
             span += span, tag++) {
            tags[unit | span] = 0;
            unit &= ~span;
        }
        tags[unit] = tag;
    }
    pim_engine_release(&lock);
}

__weak void *buddy_realloc(void *block, size_t size)
{
    if (block == NULL) {
        return buddy_alloc(size);
    }
    pim_engine_acquire(&lock);
    uint32_t unit = find(block);
    size_t have = unit != units ? units_of(tags[unit]) << UNIT_SHIFT : 0;
    pim_engine_release(&lock);
    if (have == 0 || size == 0) {
        buddy_free(block);
        return NULL;
    }
    void *moved = size <= have ? block : buddy_alloc(size);
    if (moved != block && moved != NULL) {
        memcpy(moved, block, have);
        buddy_free(block);
    }
    return moved;
}
