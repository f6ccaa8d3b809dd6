/* mram_unaligned.h. A word that is written in part has a virtual mutex, which others share. */
#include <mram_unaligned.h>

#define MRAM_WORD_BYTES 8u
#define MAX_DMA_BYTES 2048u
#define WORD_LOCKS 256u

static uint8_t __atomic_bit guard;
static PIM_RUNTIME_STATE uint8_t held[WORD_LOCKS / 8];
static struct vmutex word_locks = {held, &guard, 0};

static inline unsigned int offset_in_word(__mram_ptr const void *place)
{
    return (unsigned int)((uintptr_t)place % MRAM_WORD_BYTES);
}

static inline __mram_ptr char *word_around(__mram_ptr const void *place)
{
    return (__mram_ptr char *)((uintptr_t)place - offset_in_word(place));
}

static inline uint16_t lock_of(__mram_ptr const void *place)
{
    return (uint16_t)((uintptr_t)place / MRAM_WORD_BYTES % WORD_LOCKS);
}

static inline void *open_word(__mram_ptr void *place, pim_mram_word_t *copy)
{
    vmutex_lock(&word_locks, lock_of(place));
    mram_read(word_around(place), copy, MRAM_WORD_BYTES);
    return copy->bytes + offset_in_word(place);
}

static inline void close_word(__mram_ptr void *place, const pim_mram_word_t *copy)
{
    mram_write(copy, word_around(place), MRAM_WORD_BYTES);
    vmutex_unlock(&word_locks, lock_of(place));
}

void *pim_mram_word_open(__mram_ptr void *place, pim_mram_word_t *copy)
{
    return open_word(place, copy);
}

void pim_mram_word_close(__mram_ptr void *place, const pim_mram_word_t *copy)
{
    close_word(place, copy);
}

static inline uintptr_t round_up(uintptr_t number)
{
    return (number + MRAM_WORD_BYTES - 1) & ~(uintptr_t)(MRAM_WORD_BYTES - 1);
}

static inline bool is_one_dma(unsigned int bytes)
{
    return __builtin_expect(bytes - 1 < MAX_DMA_BYTES, 1);
}

static inline unsigned int smaller(unsigned int a, unsigned int b)
{
    return a < b ? a : b;
}

PIM_REPLACEABLE void *mram_read_unaligned(const __mram_ptr void *from, void *buffer,
                                          unsigned int bytes)
{
    char *start = (char *)round_up((uintptr_t)buffer);
    unsigned int whole = (unsigned int)round_up(offset_in_word(from) + bytes);
    if (is_one_dma(whole)) {
        mram_read(word_around(from), start, whole);
        return start + offset_in_word(from);
    }
    for (unsigned int at = 0; at < whole; at += MAX_DMA_BYTES) {
        mram_read(word_around(from) + at, start + at, smaller(whole - at, MAX_DMA_BYTES));
    }
    return start + offset_in_word(from);
}

static inline void write_under_lock(const uint8_t *from, __mram_ptr uint8_t *to, unsigned int bytes)
{
    pim_mram_word_t copy;
    uint8_t *part = open_word(to, &copy);
    for (const uint8_t *end = from + bytes; from != end;) {
        *part++ = *from++;
    }
    close_word(to, &copy);
}

PIM_REPLACEABLE void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned int bytes)
{
    if (((uintptr_t)from | (uintptr_t)to | bytes) % MRAM_WORD_BYTES == 0 && is_one_dma(bytes)) {
        mram_write(from, to, bytes);
        return;
    }
    if ((uintptr_t)from % MRAM_WORD_BYTES != offset_in_word(to)) {
        pim_engine_fault("mram_write_unaligned: the addresses differ modulo 8");
    }
    const uint8_t *source = from;
    __mram_ptr uint8_t *target = to;
    if (offset_in_word(to) != 0 && bytes != 0) {
        unsigned int head = smaller(bytes, MRAM_WORD_BYTES - offset_in_word(to));
        write_under_lock(source, target, head);
        source += head;
        target += head;
        bytes -= head;
    }
    unsigned int body = bytes & (0 - MRAM_WORD_BYTES);
    for (unsigned int at = 0; at < body; at += MAX_DMA_BYTES) {
        mram_write(source + at, target + at, smaller(body - at, MAX_DMA_BYTES));
    }
    if (bytes != body) {
        write_under_lock(source + body, target + body, bytes - body);
    }
}
