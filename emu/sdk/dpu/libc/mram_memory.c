/* memcpy, memmove and memset in MRAM. They cost what UPMEM's do: a DMA for each 8-byte word that is
 * read or written, and both for a word that is changed in part. No lock guards that change. */
#include <mram.h>
#include <pim_memory.h>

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

/* Between any two addresses. */
static inline void copy_word(char *to, const char *from)
{
#pragma unroll
    for (size_t index = 0; index < WORD_BYTES; index++) {
        to[index] = from[index];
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

/* Reads fewer than 8 bytes, which may lie in two words. */
static __noinline void read_part(char *to, mram_t from, size_t bytes)
{
    __dma_aligned char words[2 * WORD_BYTES];
    mram_read(word_of(from), words, WORD_BYTES);
    if (offset_of(from) + bytes > WORD_BYTES) {
        mram_read(word_of(from) + WORD_BYTES, words + WORD_BYTES, WORD_BYTES);
    }
    copy_bytes(to, words + offset_of(from), bytes);
}

void __memcpy_mw(__mram_ptr void *to, const void *from, size_t bytes)
{
    parts_t parts = cut(to, bytes);
    if (parts.head != 0) {
        write_part(to, from, parts.head);
    }
    mram_t target = (mram_t)to + parts.head;
    const char *source = (const char *)from + parts.head;
    mram_t end = target + parts.body;
    if ((uintptr_t)source % WORD_BYTES == 0) {
        for (; target != end; target += WORD_BYTES, source += WORD_BYTES) {
            mram_write(source, target, WORD_BYTES);
        }
    }
    for (; target != end; target += WORD_BYTES, source += WORD_BYTES) {
        __dma_aligned char word[WORD_BYTES];
        copy_word(word, source);
        mram_write(word, target, WORD_BYTES);
    }
    if (parts.tail != 0) {
        write_part(target, source, parts.tail);
    }
}

void __memcpy_wm(void *to, __mram_ptr const void *from, size_t bytes)
{
    parts_t parts = cut(from, bytes);
    if (parts.head != 0) {
        read_part(to, (mram_t)from, parts.head);
    }
    char *target = (char *)to + parts.head;
    mram_t source = (mram_t)from + parts.head;
    mram_t end = source + parts.body;
    if ((uintptr_t)target % WORD_BYTES == 0) {
        for (; source != end; target += WORD_BYTES, source += WORD_BYTES) {
            mram_read(source, target, WORD_BYTES);
        }
    }
    for (; source != end; target += WORD_BYTES, source += WORD_BYTES) {
        __dma_aligned char word[WORD_BYTES];
        mram_read(source, word, WORD_BYTES);
        copy_word(target, word);
    }
    if (parts.tail != 0) {
        read_part(target, source, parts.tail);
    }
}

static __noinline void move_part(mram_t to, mram_t from, size_t bytes)
{
    char part[WORD_BYTES];
    read_part(part, from, bytes);
    write_part(to, part, bytes);
}

/* Fills the words from `to` on, a `step` of 8 or -8 at a time, and stops before `end`. */
static __noinline void move_words(mram_t to, mram_t from, mram_t end, int step)
{
    __dma_aligned char word[WORD_BYTES];
    size_t skew = offset_of(from);
    if (skew == 0) {
        for (; to != end; to += step, from += step) {
            mram_read(from, word, WORD_BYTES);
            mram_write(word, to, WORD_BYTES);
        }
        return;
    }
    /* Each word comes from two. The one that is read last is kept for the next round. */
    uint64_t pair[2];
    uint64_t *fresh = &pair[step > 0];
    uint64_t *kept = &pair[step < 0];
    mram_t source = word_of(from) + (step > 0 ? 0 : WORD_BYTES);
    mram_read(source, fresh, WORD_BYTES);
    for (; to != end; to += step) {
        *kept = *fresh;
        source += step;
        mram_read(source, fresh, WORD_BYTES);
        copy_word(word, (char *)pair + skew);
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

static inline void fill(mram_t to, const char *word, size_t bytes)
{
    for (mram_t end = to + bytes; to != end; to += WORD_BYTES) {
        mram_write(word, to, WORD_BYTES);
    }
}

void __memset_mram_8align(__mram_ptr void *to, int value, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    __memset_wram_4align(word, value, WORD_BYTES);
    fill(to, word, bytes);
}

void __memset_mram(__mram_ptr void *to, int value, size_t bytes)
{
    __dma_aligned char word[WORD_BYTES];
    __memset_wram_4align(word, value, WORD_BYTES);
    parts_t parts = cut(to, bytes);
    if (parts.head != 0) {
        write_part(to, word, parts.head);
    }
    fill((mram_t)to + parts.head, word, parts.body);
    if (parts.tail != 0) {
        write_part((mram_t)to + bytes - parts.tail, word, parts.tail);
    }
}
