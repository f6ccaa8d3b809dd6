/* Every way for tasklets to wait for each other. Each guards a count that a race would get wrong.
 */
#include <assert.h>
#include <atomic_bit.h>
#include <barrier.h>
#include <defs.h>
#include <errno.h>
#include <handshake.h>
#include <mram.h>
#include <mram_unaligned.h>
#include <mutex_pool.h>
#include <sem.h>
#include <stdio.h>
#include <stdlib.h>
#include <vmutex.h>

#define ROUNDS 8u

enum { BY_POOL, BY_VMUTEX, BY_SEMAPHORE, BY_NULL_MUTEX, BY_BIT, COUNTS };

BARRIER_INIT(together, NR_TASKLETS);
MUTEX_POOL_INIT(pool, 4);
VMUTEX_INIT(many, 64, 2);
SEMAPHORE_INIT(turn, 1);
ATOMIC_BIT_INIT(bits)[2];
ATOMIC_BIT_INIT(single);

static barrier_t by_hand;
static __mram_noinit uint64_t counts[COUNTS];
static __mram_noinit uint8_t neighbours[32];
static __mram_noinit int shared_int[2];
static uint32_t fetched;
static uint32_t chain[NR_TASKLETS];
static int verdicts[2];

static void count(uint32_t which)
{
    __dma_aligned uint64_t value;
    mram_read(&counts[which], &value, sizeof value);
    value++;
    mram_write(&value, &counts[which], sizeof value);
}

static void add(int *value, void *amount)
{
    *value += *(int *)amount;
}

static void count_under_each_lock(uint16_t round)
{
    int three = 3;
    mutex_pool_lock(&pool, (uint16_t)(4 * round + 1)); /* other ids, the same mutex */
    count(BY_POOL);
    mutex_pool_unlock(&pool, (uint16_t)(4 * round + 1));
    vmutex_lock(&many, 41);
    vmutex_lock(&many, 42);
    count(BY_VMUTEX);
    vmutex_unlock(&many, 41);
    vmutex_unlock(&many, 42);
    sem_take(&turn);
    count(BY_SEMAPHORE);
    sem_give(&turn);
    mutex_lock(NULL);
    count(BY_NULL_MUTEX);
    mutex_unlock(NULL);
    ATOMIC_BIT_ACQUIRE(single);
    count(BY_BIT);
    ATOMIC_BIT_RELEASE(single);
    mram_update_int_atomic(&shared_int[1], add, &three);
    __sync_fetch_and_add(&fetched, 2);
}

/* Of two that wait for tasklet 0, the later is refused, and tells it to go on. */
static void wait_twice(void)
{
    if (me() == 0) {
        sem_take(&turn);
        sem_take(&turn);
        handshake_notify();
    } else if (me() < 3) {
        verdicts[me() - 1] = handshake_wait_for(0);
        if (verdicts[me() - 1] != 0) {
            assert(errno == EALREADY);
            sem_give(&turn);
        }
    }
}

int main(void)
{
    if (me() == 0) {
        by_hand.wait_queue = 0xff;
        by_hand.count = by_hand.initial_count = NR_TASKLETS;
        by_hand.lock = (uint8_t)(uintptr_t)&ATOMIC_BIT_GET(bits)[1];
    }
    barrier_wait(&together);
    for (uint16_t round = 0; round < ROUNDS; round++) {
        count_under_each_lock(round);
    }
    mram_write_byte_atomic(&neighbours[me()], me() + 1);
    if (me() != 0) {
        handshake_wait_for(me() - 1);
    }
    chain[me()] = me() != 0 ? chain[me() - 1] + 1 : 1;
    if (me() != NR_TASKLETS - 1) {
        handshake_notify();
    }
    barrier_wait(&by_hand);
    wait_twice();
    barrier_wait(&by_hand);
    if (me() != 0) {
        exit(0); /* ends this tasklet alone */
    }
    for (uint32_t which = 0; which < COUNTS; which++) {
        assert(counts[which] == ROUNDS * NR_TASKLETS);
    }
    for (uint32_t id = 0; id < NR_TASKLETS; id++) {
        assert(neighbours[id] == id + 1 && chain[id] == id + 1);
    }
    assert(shared_int[1] == 3 * ROUNDS * NR_TASKLETS && fetched == 2 * ROUNDS * NR_TASKLETS);
    assert(__sync_bool_compare_and_swap(&chain[0], 1, 5) &&
           __sync_val_compare_and_swap(&chain[0], 1, 6) == 5);
    assert(verdicts[0] + verdicts[1] == EALREADY);
    puts("done");
    return 0;
}
