#include <mram_unaligned.h>
#include <vmutex.h>

#define WORD_BYTES 8u
#define MAX_DMA_BYTES 2048u
#define WORD_LOCKS 256u

VMUTEX_INIT(pim_word_locks, WORD_LOCKS, 1);

static __mram_ptr void *word_of(__mram_ptr const void *place)
{
    return (__mram_ptr void *)((uintptr_t)place & ~(uintptr_t)(WORD_BYTES - 1));
}

static uint16_t lock_of(__mram_ptr const void *place)
{
    return (uint16_t)((uintptr_t)place / WORD_BYTES % WORD_LOCKS);
}

static unsigned int smaller(unsigned int a, unsigned int b)
{
    return a < b ? a : b;
}

void *pim_mram_word_open(__mram_ptr void *place, pim_mram_word_t *copy)
{
    vmutex_lock(&pim_word_locks, lock_of(place));
    mram_read(word_of(place), copy, WORD_BYTES);
    return copy->bytes + (uintptr_t)place % WORD_BYTES;
}

void pim_mram_word_close(__mram_ptr void *place, const pim_mram_word_t *copy)
{
    mram_write(copy, word_of(place), WORD_BYTES);
    vmutex_unlock(&pim_word_locks, lock_of(place));
}

__weak void *mram_read_unaligned(const __mram_ptr void *from, void *buffer, unsigned int bytes)
{
    char *start = (char *)buffer + (0 - (uintptr_t)buffer) % WORD_BYTES;
    unsigned int skipped = (uintptr_t)from % WORD_BYTES;
    unsigned int whole = (skipped + bytes + WORD_BYTES - 1) & ~(WORD_BYTES - 1);
    for (unsigned int done = 0; done < whole; done += MAX_DMA_BYTES) {
        mram_read((__mram_ptr char *)word_of(from) + done, start + done,
                  smaller(whole - done, MAX_DMA_BYTES));
    }
    return start + skipped;
}

__weak void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned int bytes)
{
    if (((uintptr_t)from ^ (uintptr_t)to) % WORD_BYTES != 0) {
        pim_engine_fault("mram_write_unaligned: the addresses differ modulo 8");
    }
    for (unsigned int done = 0, step; done < bytes; done += step) {
        const uint8_t *source = (const uint8_t *)from + done;
        __mram_ptr uint8_t *place = (__mram_ptr uint8_t *)to + done;
        step = smaller(bytes - done, WORD_BYTES - (unsigned int)((uintptr_t)place % WORD_BYTES));
        if (step == WORD_BYTES) {
            step = smaller((bytes - done) & ~(WORD_BYTES - 1), MAX_DMA_BYTES);
            mram_write(source, place, step);
        } else {
            pim_mram_word_t copy;
            uint8_t *part = pim_mram_word_open(place, &copy);
            for (unsigned int index = 0; index < step; index++) {
                part[index] = source[index];
            }
            pim_mram_word_close(place, &copy);
        }
    }
}
