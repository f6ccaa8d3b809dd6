/* The mem* functions. */
#include <mram.h>
#include <string.h>

#define WORD_BYTES 8u

typedef uint32_t __attribute__((may_alias)) word_t;

/* Copies upwards, which memmove relies on. */
static __noinline void *copy_up(void *to, const void *from, size_t bytes)
{
    if (((uintptr_t)to | (uintptr_t)from | bytes) % sizeof(word_t) == 0) {
        for (size_t index = 0; index != bytes / sizeof(word_t); index++) {
            ((word_t *)to)[index] = ((const word_t *)from)[index];
        }
        return to;
    }
    for (size_t index = 0; index != bytes; index++) {
        ((char *)to)[index] = ((const char *)from)[index];
    }
    return to;
}

__weak void *memcpy(void *to, const void *from, size_t bytes)
{
    return copy_up(to, from, bytes);
}

__weak void *memmove(void *to, const void *from, size_t bytes)
{
    if ((size_t)to - (size_t)from >= bytes) {
        return copy_up(to, from, bytes);
    }
    while (bytes-- != 0) {
        ((char *)to)[bytes] = ((const char *)from)[bytes];
    }
    return to;
}

__weak void *memset(void *to, int value, size_t bytes)
{
    for (char *byte = to; bytes != 0; bytes--) {
        *byte++ = (char)value;
    }
    return to;
}

__weak int memcmp(const void *a, const void *b, size_t bytes)
{
    int difference = 0;
    for (size_t index = 0; index != bytes && difference == 0; index++) {
        difference = ((const unsigned char *)a)[index] - ((const unsigned char *)b)[index];
    }
    return difference;
}

__weak void *memchr(const void *area, int value, size_t bytes)
{
    for (const unsigned char *byte = area; bytes != 0; bytes--, byte++) {
        if (*byte == (unsigned char)value) {
            return (void *)byte;
        }
    }
    return NULL;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Stores bytes that lie in one word of either memory. */
static __noinline void put(uintptr_t to, const void *from, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    __mram_ptr void *place = (__mram_ptr void *)(to - to % WORD_BYTES);
    if (to >= PIM_ABI_MRAM_BYTES) {
        copy_up((void *)to, from, bytes);
        return;
    }
    if (bytes != WORD_BYTES) {
        mram_read(place, word, WORD_BYTES);
    }
    copy_up(word + to % WORD_BYTES, from, bytes);
    mram_write(word, place, WORD_BYTES);
}

void pim_memory_move(uintptr_t to, uintptr_t from, size_t bytes)
{
    int downwards = to - from < bytes;
    for (size_t left = bytes, step; left != 0; left -= step) {
        step = smaller(left, downwards ? (to + left - 1) % WORD_BYTES + 1
                                       : WORD_BYTES - (to + bytes - left) % WORD_BYTES);
        size_t at = downwards ? left - step : bytes - left;
        __dma_aligned char words[2 * WORD_BYTES];
        const char *source = (const char *)(from + at);
        if (from < PIM_ABI_MRAM_BYTES) {
            size_t skipped = (from + at) % WORD_BYTES;
            mram_read((__mram_ptr void *)(from + at - skipped), words,
                      skipped + step > WORD_BYTES ? 2 * WORD_BYTES : WORD_BYTES);
            source = words + skipped;
        }
        put(to + at, source, step);
    }
}

void pim_memory_set(uintptr_t to, int value, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    memset(word, value, sizeof word);
    for (size_t step; bytes != 0; bytes -= step, to += step) {
        step = smaller(bytes, WORD_BYTES - to % WORD_BYTES);
        put(to, word, step);
    }
}
