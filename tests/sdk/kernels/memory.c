/* MRAM at any address, and the WRAM allocators. For one tasklet. */
#include <alloc.h>
#include <assert.h>
#include <errno.h>
#include <mram_unaligned.h>
#include <seqread.h>
#include <stdio.h>
#include <string.h>

#define BYTES 2304u

typedef struct {
    uint32_t words[40];
} large_t;

static __mram_noinit uint8_t area[BYTES];
static __mram_noinit large_t stored;
static __dma_aligned uint8_t twin[BYTES]; /* what `area` should hold */
static __dma_aligned uint8_t buffer[BYTES];

static __noinline void expect_twins(uint32_t bytes)
{
    for (uint32_t done = 0; done < bytes; done += 64) {
        __dma_aligned uint8_t part[64];
        mram_read(area + done, part, sizeof part);
        assert(memcmp(part, twin + done, sizeof part) == 0);
    }
}

static __noinline void copy_unaligned(uint32_t at, uint32_t bytes)
{
    assert(memcmp(mram_read_unaligned(area + at, buffer + 3, bytes), twin + at, bytes) == 0);
    for (uint32_t index = at; index < at + bytes; index++) {
        twin[index] = (uint8_t)(twin[index] * 5 + index);
    }
    mram_write_unaligned(twin + at, area + at, bytes);
    expect_twins(at + bytes + 8);
}

static __noinline void move(uint32_t to, uint32_t from, uint32_t bytes)
{
    memmove(area + to, area + from, bytes);
    memmove(twin + to, twin + from, bytes);
    memset(area + to + from, (int)bytes, bytes / 3);
    memset(twin + to + from, (int)bytes, bytes / 3);
    expect_twins(128);
    memcpy(buffer + to, area + 200 + from, bytes);
    memcpy(area + from, buffer + to, bytes);
    memcpy(twin + from, twin + 200 + from, bytes);
    expect_twins(128);
}

static __noinline void read_in_order(void)
{
    seqreader_t reader;
    /* Through 32 bits, as programs do. */
    uint8_t *at = seqread_init(
        seqread_alloc(), (__mram_ptr void *)(uintptr_t)(uint32_t)(uintptr_t)(area + 5), &reader);
    for (uint32_t index = 5; index < BYTES - 12; index += 12) {
        assert(memcmp(at, twin + index, 12) == 0);
        assert((uint32_t)(uintptr_t)seqread_tell(at, &reader) ==
               (uint32_t)(uintptr_t)(area + index));
        at = seqread_get(at, 12, &reader);
    }
    assert(*(uint8_t *)seqread_seek(area + 77, &reader) == twin[77]);
    __mram_ptr uint8_t *last = (__mram_ptr uint8_t *)(uintptr_t)DPU_MRAM_HEAP_POINTER;
    *last = 9;
    assert(*(uint8_t *)seqread_seek(last, &reader) == 9);
}

static __noinline void use_wram(void)
{
    fsb_allocator_t blocks = fsb_alloc(12, 2);
    char *first = fsb_get(blocks);
    char *second = fsb_get(blocks);
    assert(first != NULL && second >= first + 12 && fsb_get(blocks) == NULL);
    fsb_free(blocks, first);
    assert(fsb_get(blocks) == first);

    buddy_init(1024);
    buddy_init(4096);
    assert(buddy_alloc(1025) == NULL && errno == EINVAL);
    first = buddy_alloc(33);
    second = buddy_alloc(20);
    memcpy(first, "kept", 5);
    assert(second == first + 64 && buddy_realloc(first, 64) == first);
    first = buddy_realloc(first, 512);
    assert(strcmp(first, "kept") == 0 && buddy_alloc(512) == NULL && errno == ENOMEM);
    buddy_free(second + 1);
    assert(errno == EINVAL);
    buddy_free(second);
    buddy_free(first);
    assert(buddy_alloc(1024) != NULL && buddy_alloc(1) == NULL);
    buddy_reset();
    assert(buddy_alloc(1024) != NULL);
}

int main(void)
{
    copy_unaligned(0, 2048);
    copy_unaligned(2040, 250);
    copy_unaligned(7, 2048);
    for (uint32_t at = 0; at < 9; at++) {
        for (uint32_t bytes = 0; bytes < 27; bytes++) {
            copy_unaligned(at, bytes);
            move(at, 4, bytes);
        }
    }
    read_in_order();
    use_wram();
    static large_t large = {{[39] = 7}};
    stored = large;
    stored.words[0] = 8;
    large = stored;
    assert(large.words[0] == 8 && *(volatile uint32_t *)&large.words[39] == 7);
    puts("done");
    return 0;
}
