/* mram_unaligned.h. A word that is written in part has a virtual mutex, which others share. */
#include <mram_unaligned.h>

#define WORD_BYTES 8u
#define MAX_DMA_BYTES 2048u
#define WORD_LOCKS 256u

static uint8_t __atomic_bit guard;
static PIM_RUNTIME_STATE uint8_t held[WORD_LOCKS / 8];
static struct vmutex word_locks = {held, &guard, 0};

static inline unsigned int offset_of(__mram_ptr const void *place)
{
    return (unsigned int)((uintptr_t)place % WORD_BYTES);
}

static inline __mram_ptr char *word_of(__mram_ptr const void *place)
{
    return (__mram_ptr char *)((uintptr_t)place - offset_of(place));
}

static inline uint16_t lock_of(__mram_ptr const void *place)
{
    return (uint16_t)((uintptr_t)place / WORD_BYTES % WORD_LOCKS);
}

static inline void *open_word(__mram_ptr void *place, pim_mram_word_t *copy)
{
    vmutex_lock(&word_locks, lock_of(place));
    mram_read(word_of(place), copy, WORD_BYTES);
    return copy->bytes + offset_of(place);
}

static inline void close_word(__mram_ptr void *place, const pim_mram_word_t *copy)
{
    mram_write(copy, word_of(place), WORD_BYTES);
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
    return (number + WORD_BYTES - 1) & ~(uintptr_t)(WORD_BYTES - 1);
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
    unsigned int whole = (unsigned int)round_up(offset_of(from) + bytes);
    if (is_one_dma(whole)) {
        mram_read(word_of(from), start, whole);
        return start + offset_of(from);
    }
    for (unsigned int at = 0; at < whole; at += MAX_DMA_BYTES) {
        mram_read(word_of(from) + at, start + at, smaller(whole - at, MAX_DMA_BYTES));
    }
    return start + offset_of(from);
}

static inline void write_part(const uint8_t *from, __mram_ptr uint8_t *to, unsigned int bytes)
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
    if (((uintptr_t)from | (uintptr_t)to | bytes) % WORD_BYTES == 0 && is_one_dma(bytes)) {
        mram_write(from, to, bytes);
        return;
    }
    if ((uintptr_t)from % WORD_BYTES != offset_of(to)) {
        pim_engine_fault("mram_write_unaligned: the addresses differ modulo 8");
    }
    const uint8_t *source = from;
    __mram_ptr uint8_t *target = to;
    if (offset_of(to) != 0 && bytes != 0) {
        unsigned int head = smaller(bytes, WORD_BYTES - offset_of(to));
        write_part(source, target, head);
        source += head;
        target += head;
        bytes -= head;
    }
    unsigned int body = bytes & (0 - WORD_BYTES);
    for (unsigned int at = 0; at < body; at += MAX_DMA_BYTES) {
        mram_write(source + at, target + at, smaller(body - at, MAX_DMA_BYTES));
    }
    if (bytes != body) {
        write_part(source + body, target + body, bytes - body);
    }
}
