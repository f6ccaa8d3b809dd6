/* memcpy, memmove and memset in MRAM. They cost what UPMEM's do: a DMA for each 8-byte word that is
 * read or written, and both for a word that is changed in part. No lock guards that change. */
#include "pim_memory.h"
#include <mram.h>
#include <string.h>

#define WORD_BYTES 8u

typedef __mram_ptr char *mram_t;

/* A range, cut at the bounds of words. */
typedef struct {
    size_t head; /* the bytes before the first whole word */
    size_t body;
    size_t tail;
} parts_t;

static inline size_t offset_of(__mram_ptr const void *place)
{
    return (uintptr_t)place % WORD_BYTES;
}

static inline mram_t word_of(__mram_ptr const void *place)
{
    return (mram_t)place - offset_of(place);
}

static inline parts_t cut(__mram_ptr const void *start, size_t bytes)
{
    size_t gap = (0 - (uintptr_t)start) % WORD_BYTES;
    size_t head = gap < bytes ? gap : bytes;
    size_t tail = (bytes - head) % WORD_BYTES;
    return (parts_t){head, bytes - head - tail, tail};
}

static inline void copy_bytes(char *to, const char *from, size_t bytes)
{
    for (const char *end = from + bytes; from != end;) {
        *to++ = *from++;
    }
}

/* Writes a part of one word. */
static __noinline void write_part(mram_t to, const char *from, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    mram_read(word_of(to), word, WORD_BYTES);
    copy_bytes(word + offset_of(to), from, bytes);
    mram_write(word, word_of(to), WORD_BYTES);
}

/* Reads a part of one word. */
static __noinline void read_part(char *to, mram_t from, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    mram_read(word_of(from), word, WORD_BYTES);
    copy_bytes(to, word + offset_of(from), bytes);
}

void __memcpy_mw(__mram_ptr void *to, const void *from, size_t bytes)
{
    parts_t parts = cut(to, bytes);
    mram_t target = to;
    const char *source = from;
    if (parts.head != 0) {
        write_part(target, source, parts.head);
    }
    size_t at = parts.head;
    size_t end = bytes - parts.tail;
    if ((uintptr_t)from % WORD_BYTES == offset_of(to)) {
        for (; at < end; at += WORD_BYTES) {
            mram_write(source + at, target + at, WORD_BYTES);
        }
    }
    for (; at < end; at += WORD_BYTES) {
        __dma_aligned char word[WORD_BYTES];
        memcpy(word, source + at, WORD_BYTES);
        mram_write(word, target + at, WORD_BYTES);
    }
    if (parts.tail != 0) {
        write_part(target + end, source + end, parts.tail);
    }
}

void __memcpy_wm(void *to, __mram_ptr const void *from, size_t bytes)
{
    parts_t parts = cut(from, bytes);
    char *target = to;
    mram_t source = (mram_t)from;
    if (parts.head != 0) {
        read_part(target, source, parts.head);
    }
    size_t at = parts.head;
    size_t end = bytes - parts.tail;
    if ((uintptr_t)to % WORD_BYTES == offset_of(from)) {
        for (; at < end; at += WORD_BYTES) {
            mram_read(source + at, target + at, WORD_BYTES);
        }
    }
    for (; at < end; at += WORD_BYTES) {
        __dma_aligned char word[WORD_BYTES];
        mram_read(source + at, word, WORD_BYTES);
#pragma unroll
        for (size_t index = 0; index < WORD_BYTES; index++) {
            target[at + index] = word[index];
        }
    }
    if (parts.tail != 0) {
        read_part(target + end, source + end, parts.tail);
    }
}

/* Fills a part of one word, from bytes that may lie in two. */
static __noinline void move_part(mram_t to, mram_t from, size_t bytes)
{
    __dma_aligned char source[2 * WORD_BYTES];
    __dma_aligned char word[WORD_BYTES];
    mram_read(word_of(from), source, WORD_BYTES);
    if (offset_of(from) + bytes > WORD_BYTES) {
        mram_read(word_of(from) + WORD_BYTES, source + WORD_BYTES, WORD_BYTES);
    }
    mram_read(word_of(to), word, WORD_BYTES);
    copy_bytes(word + offset_of(to), source + offset_of(from), bytes);
    mram_write(word, word_of(to), WORD_BYTES);
}

/* As move_words, when each word takes its low bytes from one word and the rest from the next. */
static __noinline void move_skewed_words(mram_t to, mram_t from, mram_t end, int step)
{
    __dma_aligned char source[WORD_BYTES];
    __dma_aligned char word[WORD_BYTES];
    size_t skew = offset_of(from);
    const struct {
        size_t to, from, bytes;
    } low = {0, skew, WORD_BYTES - skew}, high = {WORD_BYTES - skew, 0, skew},
      first = step > 0 ? low : high, second = step > 0 ? high : low;
    from = word_of(from) + (step > 0 ? 0 : WORD_BYTES);
    mram_read(from, source, WORD_BYTES);
    for (; to != end; to += step) {
        memcpy(word + first.to, source + first.from, first.bytes);
        from += step;
        mram_read(from, source, WORD_BYTES);
        memcpy(word + second.to, source + second.from, second.bytes);
        mram_write(word, to, WORD_BYTES);
    }
}

/* Fills the words from `to` on, a `step` of 8 or -8 at a time, and stops before `end`. */
static inline void move_words(mram_t to, mram_t from, mram_t end, int step)
{
    if (offset_of(from) != 0) {
        move_skewed_words(to, from, end, step);
        return;
    }
    for (; to != end; to += step, from += step) {
        __dma_aligned char word[WORD_BYTES];
        mram_read(from, word, WORD_BYTES);
        mram_write(word, to, WORD_BYTES);
    }
}

/* Copies upwards, which __memmove_mm relies on. */
void __memcpy_mm(__mram_ptr void *to, __mram_ptr const void *from, size_t bytes)
{
    parts_t parts = cut(to, bytes);
    mram_t target = (mram_t)to + parts.head;
    mram_t source = (mram_t)from + parts.head;
    if (parts.head != 0) {
        move_part(to, (mram_t)from, parts.head);
    }
    if (parts.body != 0) {
        move_words(target, source, target + parts.body, WORD_BYTES);
    }
    if (parts.tail != 0) {
        move_part(target + parts.body, source + parts.body, parts.tail);
    }
}

void __memmove_mm(__mram_ptr void *to, __mram_ptr const void *from, size_t bytes)
{
    if ((uintptr_t)to - (uintptr_t)from >= bytes) {
        __memcpy_mm(to, from, bytes);
        return;
    }
    parts_t parts = cut(to, bytes);
    mram_t target = (mram_t)to + bytes - parts.tail;
    mram_t source = (mram_t)from + bytes - parts.tail;
    if (parts.tail != 0) {
        move_part(target, source, parts.tail);
    }
    if (parts.body != 0) {
        target -= WORD_BYTES;
        move_words(target, source - WORD_BYTES, target - parts.body, -(int)WORD_BYTES);
    }
    if (parts.head != 0) {
        move_part(to, (mram_t)from, parts.head);
    }
}

static inline void set_words(mram_t to, int value, size_t bytes)
{
    uint32_t half = pim_each_byte(value);
    __dma_aligned uint32_t word[2] = {half, half};
    for (size_t at = 0; at < bytes; at += WORD_BYTES) {
        mram_write(word, to + at, WORD_BYTES);
    }
}

static inline void set_part(mram_t to, int value, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    mram_read(word_of(to), word, WORD_BYTES);
    for (char *byte = word + offset_of(to), *end = byte + bytes; byte != end; byte++) {
        *byte = (char)value;
    }
    mram_write(word, word_of(to), WORD_BYTES);
}

void __memset_mram_8align(__mram_ptr void *to, int value, size_t bytes)
{
    set_words(to, value, bytes);
}

void __memset_mram(__mram_ptr void *to, int value, size_t bytes)
{
    parts_t parts = cut(to, bytes);
    if (parts.head != 0) {
        set_part(to, value, parts.head);
    }
    set_words((mram_t)to + parts.head, value, parts.body);
    if (parts.tail != 0) {
        set_part((mram_t)to + bytes - parts.tail, value, parts.tail);
    }
}
