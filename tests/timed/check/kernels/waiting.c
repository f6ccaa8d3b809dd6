/* Ways in which tasklets wait for each other, sound and not. */
#include "cases.h"

#include <handshake.h>
#include <mutex.h>
#include <mutex_pool.h>
#include <sem.h>

#define ITEMS 12u
#define ROOM 4u

MUTEX_INIT(mutex);
MUTEX_POOL_INIT(pool, 2);
SEMAPHORE_INIT(filled, 0);
SEMAPHORE_INIT(empty, ROOM);
SEMAPHORE_INIT(writing, 1);

__mram uint64_t mram_flag;
__mram_noinit uint64_t mram_ring[ROOM];
static volatile uint32_t flag, head, tail, wants[2], turn, arrived[NR_TASKLETS];
static uint32_t data, readers, spin_lock, ring[ROOM], work[NR_TASKLETS];

/* In the second launch the flags are set before anybody waits for them. */
static void publish(void)
{
    __dma_aligned uint64_t word = launch + 1;
    dawdle(launch == 0 ? 200 : 0);
    data = launch + 1;
    __asm__ volatile("" ::: "memory");
    flag = launch + 1;
    mram_write(&word, &mram_flag, sizeof word);
}

static bool is_waiter(void)
{
    if (me() == 0) {
        publish();
    } else {
        dawdle(50);
    }
    return me() != 0;
}

static __noinline uint32_t peek(const volatile uint32_t *place)
{
    return *place;
}

static __noinline bool is_published(void)
{
    return peek(&flag) == launch + 1;
}

static __noinline void back_off(void)
{
    dawdle(3);
}

static __noinline void do_work(void)
{
    work[me()]++;
}

static __noinline uint32_t fetch_flag(void)
{
    __dma_aligned uint64_t word;
    mram_read(&mram_flag, &word, sizeof word);
    return (uint32_t)word;
}

/* ---- Flags ---- */

static void ok_flag_through_calls(void)
{
    if (is_waiter()) {
        while (!is_published()) {
        }
        dawdle(data);
    }
}

static void ok_flag_with_back_off(void)
{
    if (is_waiter()) {
        while (flag != launch + 1) {
            back_off();
        }
        dawdle(data);
    }
}

static void ok_flag_by_dma(void)
{
    if (is_waiter()) {
        while (fetch_flag() != launch + 1) {
        }
        dawdle(data);
    }
}

static void ok_work_until_told(void)
{
    if (is_waiter()) {
        while (flag != launch + 1) {
            do_work();
        }
        dawdle(data);
    }
}

/* The call that polls the flag is no excuse where it reads something else. */
static void peek_without_waiting(void)
{
    if (me() == 0) {
        head = launch + 1; /* <- peek_without_waiting */
    } else if (me() == 1) {
        dawdle(50);
        dawdle(peek(&head)); /* <- peek_without_waiting */
        while (peek(&tail) != 0) {
        }
    }
}

static void race_in_work_until_told(void)
{
    if (is_waiter() && me() == 1) {
        while (flag != launch + 1) {
            work[1] = peek(&head) + 1; /* <- race_in_work_until_told */
        }
    } else if (me() == 2) {
        head++; /* <- race_in_work_until_told */
    }
}

static void ok_search_until_one_finds(void)
{
    for (uint32_t tried = 0; tried < 1000 && flag != launch + 1; tried++) {
        do_work();
        if (me() == 2 && tried == 5 * four) {
            *(volatile uint32_t *)&data = tried + launch;
            flag = launch + 1;
        }
    }
    dawdle(*(volatile uint32_t *)&data);
}

static void bound_read_too_early(void)
{
    if (me() == 0) {
        head = ITEMS + launch; /* <- bound_read_too_early */
    }
    for (uint32_t item = 0; item < head + 1; item++) { /* <- bound_read_too_early */
        do_work();
    }
}

static void test_outside_the_lock(void)
{
    while (head < (launch + 1) * ITEMS) { /* <- test_outside_the_lock */
        mutex_lock(mutex);
        head++; /* <- test_outside_the_lock */
        mutex_unlock(mutex);
    }
}

static void ok_ring_of_two_counters(void)
{
    for (uint32_t item = 0; item < ITEMS && me() < 2; item++) {
        if (me() == 0) {
            while (head - tail == ROOM) {
            }
            *(volatile uint32_t *)&ring[head % ROOM] = item;
            head++;
        } else {
            while (head == tail) {
            }
            dawdle(*(volatile uint32_t *)&ring[tail % ROOM]);
            tail++;
        }
    }
}

static void ok_petersons_lock(void)
{
    for (uint32_t round = 0; round < ITEMS && me() < 2; round++) {
        uint32_t other = 1 - me();
        wants[me()] = 1;
        turn = other;
        while (wants[other] != 0 && turn == other) {
        }
        dawdle(++*(volatile uint32_t *)&data % 4);
        wants[me()] = 0;
    }
}

static void ok_barrier_of_flags(void)
{
    *(volatile uint32_t *)&work[me()] = me() + launch;
    arrived[me()] = launch + 1;
    for (uint32_t other = 0; other < NR_TASKLETS; other++) {
        while (arrived[other] != launch + 1) {
        }
    }
    dawdle(*(volatile uint32_t *)&work[(me() + 1) % NR_TASKLETS]);
}

/* ---- The runtime's locks ---- */

static void pass_items(bool waits_for_room)
{
    for (uint32_t item = 0; item < ITEMS && me() < 2; item++) {
        __dma_aligned uint64_t word = item + launch;
        if (me() == 0) {
            if (waits_for_room) {
                sem_take(&empty);
            }
            mram_write(&word, &mram_ring[item % ROOM], sizeof word); /* <- ring_overtaken */
            sem_give(&filled);
        } else {
            sem_take(&filled);
            mram_read(&mram_ring[item % ROOM], &word, sizeof word); /* <- ring_overtaken */
            dawdle((uint32_t)word);
            if (waits_for_room) {
                sem_give(&empty);
            }
        }
    }
}

static void ok_bounded_buffer(void)
{
    pass_items(true);
}

static void ring_overtaken(void)
{
    pass_items(false);
}

static void ok_readers_and_a_writer(void)
{
    for (uint32_t round = 0; round < ITEMS; round++) {
        if (me() == 0) {
            sem_take(&writing);
            data++;
            sem_give(&writing);
            continue;
        }
        mutex_lock(mutex);
        if (readers++ == 0) {
            sem_take(&writing);
        }
        mutex_unlock(mutex);
        dawdle(data + me());
        mutex_lock(mutex);
        if (--readers == 0) {
            sem_give(&writing);
        }
        mutex_unlock(mutex);
        dawdle(40);
    }
}

static void ok_spin_lock_of_atomics(void)
{
    for (uint32_t round = 0; round < ITEMS; round++) {
        while (__sync_lock_test_and_set(&spin_lock, 1) != 0) {
        }
        dawdle(data++ % 4);
        __sync_lock_release(&spin_lock);
    }
}

/* The first value is only a guess, which the swap confirms. */
static void ok_compare_and_swap(void)
{
    for (uint32_t round = 0; round < ITEMS; round++) {
        uint32_t old;
        do {
            old = head;
        } while (!__sync_bool_compare_and_swap(&head, old, old + 2));
    }
}

static void ok_counted_by_atomics(void)
{
    work[me()] = me() + launch;
    __sync_fetch_and_add(&head, 1);
    while (head != (launch + 1) * NR_TASKLETS) {
    }
    __asm__ volatile("" ::: "memory");
    dawdle(work[(me() + 1) % NR_TASKLETS]);
}

static void ok_try_lock(void)
{
    while (!mutex_trylock(mutex)) {
        do_work();
    }
    dawdle(data++);
    mutex_unlock(mutex);
}

static void different_locks_of_a_pool(void)
{
    dawdle(me() * 50);
    mutex_pool_lock(&pool, (uint16_t)me());
    head = me() + 1; /* <- different_locks_of_a_pool */
    mutex_pool_unlock(&pool, (uint16_t)me());
}

static void written_after_notify(void)
{
    if (me() == 0) {
        handshake_notify();
        head++; /* <- written_after_notify */
    } else if (me() == 1) {
        handshake_wait_for(0);
        dawdle(head); /* <- written_after_notify */
    }
}

static const case_t cases[] = {
    TOGETHER(ok_flag_through_calls),
    TOGETHER(ok_flag_with_back_off),
    TOGETHER(ok_flag_by_dma),
    TOGETHER(ok_work_until_told),
    TOGETHER(peek_without_waiting),
    TOGETHER(race_in_work_until_told),
    TOGETHER(ok_search_until_one_finds),
    TOGETHER(bound_read_too_early),
    TOGETHER(test_outside_the_lock),
    TOGETHER(ok_ring_of_two_counters),
    TOGETHER(ok_petersons_lock),
    TOGETHER(ok_barrier_of_flags),
    TOGETHER(ok_bounded_buffer),
    TOGETHER(ring_overtaken),
    TOGETHER(ok_readers_and_a_writer),
    TOGETHER(ok_spin_lock_of_atomics),
    TOGETHER(ok_compare_and_swap),
    TOGETHER(ok_counted_by_atomics),
    TOGETHER(ok_try_lock),
    TOGETHER(different_locks_of_a_pool),
    TOGETHER(written_after_notify),
};

int main(void)
{
    return run_chosen(cases);
}
