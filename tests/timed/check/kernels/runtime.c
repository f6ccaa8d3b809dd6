/* Sound uses of the SDK's runtime, all at once. */
#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mram_unaligned.h>
#include <mutex_pool.h>
#include <seqread.h>
#include <stdio.h>
#include <string.h>
#include <vmutex.h>

#define LETTERS 301u

BARRIER_INIT(everyone, NR_TASKLETS);
MUTEX_POOL_INIT(pool, 2);
VMUTEX_INIT(locks, 16, 2);

__mram_noinit char before_text[24], text[LETTERS], copies[NR_TASKLETS][32];
__mram int halves[NR_TASKLETS];
__host uint32_t sums[NR_TASKLETS];
static uint32_t by_pool[2], by_vmutex[4], atomic_count;
static fsb_allocator_t fixed;

static void use_locks(void)
{
    for (uint16_t round = 0; round < 8; round++) {
        mutex_pool_lock(&pool, round);
        by_pool[round % 2]++;
        mutex_pool_unlock(&pool, round);
        vmutex_lock(&locks, round % 4);
        by_vmutex[round % 4]++;
        vmutex_unlock(&locks, round % 4);
        __atomic_fetch_add(&atomic_count, 1, __ATOMIC_SEQ_CST);
    }
    mram_write_int_atomic(&halves[me()], me() + 1);
}

static void use_allocators(void)
{
    for (uint32_t round = 0; round < 8; round++) {
        volatile uint32_t *block = round % 2 != 0 ? buddy_alloc(24) : fsb_get(fixed);
        block[1] = me() + round;
        sums[me()] += block[1] > 2;
        round % 2 != 0 ? buddy_free((void *)block) : fsb_free(fixed, (void *)block);
    }
}

/* The reader's pages begin before the text and end after it. */
static void read_text(void)
{
    seqreader_t reader;
    const char *letter = seqread_init(seqread_alloc(), text, &reader);
    for (uint32_t index = 0; index < LETTERS; index++) {
        sums[me()] += *letter == 'a' ? 1 : by_pool[0];
        letter = seqread_get(letter, 1, &reader);
    }
    char word[14];
    memcpy(word, text + LETTERS - 13 - me(), 13);
    word[13] = '\0';
    memcpy(copies[me()] + 1 + me(), word, strlen(word));
}

/* Half of these floats are unwritten, and the result of those is never looked at. */
static void scale_floats(void)
{
    volatile float *numbers = mem_alloc(4 * sizeof(float));
    numbers[0] = numbers[1] = (float)me();
    for (uint32_t index = 0; index < 4; index++) {
        numbers[index] = numbers[index] * 1.5f + 1;
    }
    if (numbers[1] > 5) {
        printf("%u %f\n", me(), numbers[0]);
    }
}

int main(void)
{
    if (me() == 0) {
        mem_reset();
        buddy_init(2048);
        fixed = fsb_alloc(16, NR_TASKLETS);
        memset(text, 'a', LETTERS);
    }
    barrier_wait(&everyone);
    use_locks();
    use_allocators();
    barrier_wait(&everyone);
    read_text();
    scale_floats();
    return 0;
}
