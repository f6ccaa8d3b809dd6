/* Seeded calls of the WRAM buddy allocator. Each block holds its own mark. For one tasklet. */
#include <alloc.h>
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define HEAP_BYTES 2048u
#define SMALLEST 16u
#define SLOTS 16u

static uint8_t *blocks[SLOTS];
static uint32_t sizes[SLOTS];

static void expect_mark(uint32_t slot, uint32_t bytes)
{
    for (uint32_t index = 0; index < bytes; index++) {
        assert(blocks[slot][index] == slot);
    }
}

static void change(uint32_t slot, uint32_t size)
{
    expect_mark(slot, sizes[slot]);
    if (size % 3 == 0) {
        buddy_free(blocks[slot]);
        blocks[slot] = NULL;
        sizes[slot] = 0;
        return;
    }
    uint8_t *block = buddy_realloc(blocks[slot], size);
    if (block != NULL) {
        blocks[slot] = block;
        expect_mark(slot, size < sizes[slot] ? size : sizes[slot]);
        sizes[slot] = size;
        memset(block, (int)slot, size);
    }
}

int main(void)
{
    buddy_init(HEAP_BYTES);
    uint32_t seed = 1;
    for (uint32_t round = 0; round < 2000; round++) {
        seed = seed * 1664525u + 1013904223u;
        change(seed >> 28, (seed >> 16 & 511) >> (seed >> 12 & 3));
    }
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        change(slot, 0);
    }
    void *lone = buddy_alloc(1);
    assert(buddy_realloc(lone, HEAP_BYTES) == lone && buddy_realloc(lone, 1) == lone);
    for (uint32_t count = 1; count < HEAP_BYTES / SMALLEST; count++) {
        assert(buddy_alloc(SMALLEST) != NULL);
    }
    assert(buddy_alloc(1) == NULL);
    puts("done");
    return 0;
}
