/* Bounds, unwritten memory and races. */
#include "cases.h"

#include <handshake.h>
#include <mutex.h>
#include <sem.h>
#include <stdio.h>

MUTEX_INIT(mutex);
SEMAPHORE_INIT(ready, 0);

__mram_noinit uint64_t table[4], after_table[4], slots[NR_TASKLETS + 1];
__mram_noinit volatile uint8_t marks[8];
__mram volatile uint64_t mram_flag;
__mram_noinit uint64_t from_host[2]; /* the host writes the first */
__dma_aligned uint8_t small[16], large[64];
static volatile uint32_t shared, flag, counts[NR_TASKLETS];
static volatile uint8_t bytes[NR_TASKLETS];

/* ---- Bounds ---- */

static void dma_past_variable(void)
{
    mram_read(table, small, 8 * four); /* <- dma_past_variable */
}

static void dma_past_mram_array(void)
{
    mram_write(large, &table[1], 8 * four); /* <- dma_past_mram_array */
}

static __noinline void fetch(void *buffer)
{
    mram_read(table, buffer, 8 * four); /* <- dma_past_local */
}

static void dma_past_local(void)
{
    __dma_aligned uint8_t spare[3][32];
    __dma_aligned uint16_t pairs[6][2];
    fetch(spare);
    fetch(pairs); /* <- dma_past_local */
    fetch(spare[2]);
}

static void memset_past_block(void)
{
    char *block = mem_alloc(24); /* <- memset_past_block */
    mem_alloc(24);
    memset(block, 1, 8 * four); /* <- memset_past_block */
}

static void overread_decides(void)
{
    __dma_aligned uint64_t copy[5];
    after_table[0] = 1;
    mram_read(table, copy, sizeof copy); /* <- overread_decides */
    dawdle((uint32_t)copy[four]);
}

/* ---- Unwritten memory ---- */

static void unwritten_index(void)
{
    volatile uint8_t *block = mem_alloc(8);
    large[block[1] % 8] = 1; /* <- unwritten_index */
}

static void unwritten_dma_size(void)
{
    uint32_t words = (uint32_t)from_host[1] % 2 + 1; /* <- unwritten_dma_size */
    mram_read(table, large, 8 * words);              /* <- unwritten_dma_size */
}

static __noinline void write_if(volatile uint32_t *place, uint32_t asked)
{
    if (asked) {
        *place = 1;
    }
}

static __noinline void decide_by_local(uint32_t written)
{
    volatile uint32_t local;
    write_if(&local, written);
    /* NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): that is the mistake */
    dawdle(local); /* <- unwritten_in_reused_frame */
}

static void unwritten_in_reused_frame(void)
{
    decide_by_local(four);
    decide_by_local(four - 4);
}

static void unwritten_through_mram(void)
{
    if (launch == 0) {
        mram_read(&from_host[1], small, 8); /* <- unwritten_through_mram */
        mram_write(small, table, 8);
    } else {
        dawdle((uint32_t)table[0]);
    }
}

typedef struct {
    uint8_t letter;
    uint32_t low : 3, unset : 5, high : 9;
    uint64_t number;
} padded_t;

static void ok_padding_and_bit_fields(void)
{
    volatile padded_t *item = mem_alloc(sizeof *item);
    item->letter = 1;
    item->low = four % 8;
    item->high = four % 8;
    mram_write((void *)item, table, sizeof *item);
    mram_read(table, large, sizeof *item);
    item = (volatile padded_t *)(void *)large;
    dawdle(item->letter + item->low + item->high + (uint32_t)from_host[0]);
}

/* ---- Races ---- */

static void write_then_read(void)
{
    if (me() == 0) {
        shared = 3; /* <- write_then_read */
    } else if (me() == 1) {
        dawdle(100);
        dawdle(shared); /* <- write_then_read */
    }
}

static void read_then_write(void)
{
    if (me() == 0) {
        slots[0] = shared; /* <- read_then_write */
    } else if (me() == 1) {
        dawdle(100);
        shared += 3; /* <- read_then_write */
    }
}

static void dma_read_then_write(void)
{
    __dma_aligned uint64_t word = 7 + launch;
    if (me() == 0) {
        mram_read(from_host, &word, sizeof word); /* <- dma_read_then_write */
        printf("%u\n", (uint32_t)word);
    } else if (me() == 1) {
        dawdle(100);
        mram_write(&word, from_host, sizeof word); /* <- dma_read_then_write */
    }
}

static void lock_on_one_side(void)
{
    if (me() == 0) {
        mutex_lock(mutex);
        shared = 1; /* <- lock_on_one_side */
        mutex_unlock(mutex);
    } else if (me() == 1) {
        dawdle(100);
        shared = 2; /* <- lock_on_one_side */
    }
}

static void bytes_of_one_word(void)
{
    marks[me()] = 1; /* <- bytes_of_one_word */
}

static void late_reset(void)
{
    if (me() == 0) {
        dawdle(100);
        mem_reset(); /* <- late_reset */
    }
    dawdle(me() == 1 ? 0 : 200);
    *(volatile uint32_t *)mem_alloc(8) = me() + 1; /* <- late_reset */
}

static void ok_mutex_and_barriers(void)
{
    for (uint32_t round = 0; round < 3; round++) {
        mutex_lock(mutex);
        shared++;
        mutex_unlock(mutex);
        barrier_wait(&everyone);
        counts[me()] = shared;
        barrier_wait(&everyone);
    }
}

static void ok_handshakes(void)
{
    if (me() != 0) {
        handshake_wait_for(me() - 1);
    }
    shared++;
    if (me() != NR_TASKLETS - 1) {
        handshake_notify();
    }
}

static void ok_semaphore(void)
{
    if (me() == 0) {
        dawdle(launch * 100);
        shared++;
        sem_give(&ready);
    } else if (me() == 1) {
        dawdle(50);
        sem_take(&ready);
        dawdle(shared);
    }
}

static void ok_bytes_of_a_wram_word(void)
{
    for (uint32_t round = 0; round < 3; round++) {
        bytes[me()]++;
        dawdle(bytes[me()]);
    }
}

/* In the second launch the flag is set before anybody waits for it. */
static void ok_flags(void)
{
    if (me() == 0) {
        dawdle(launch == 0 ? 100 : 0);
        shared++;
        flag = launch + 1;
        counts[0]++;
        mram_flag = launch + 1;
    } else if (me() == 1) {
        dawdle(50);
        uint32_t spins = 0;
        for (uint32_t awaited = launch + 1; flag != awaited;) {
            spins++;
        }
        dawdle(shared + spins % 2);
    } else {
        while (mram_flag != launch + 1) {
        }
        dawdle(counts[0]);
    }
}

static void ok_neighbour_read_and_dropped(void)
{
    __dma_aligned uint64_t pair[2];
    slots[me()] = me() + launch;
    barrier_wait(&everyone);
    mram_read(&slots[me()], pair, sizeof pair);
    dawdle(me() * 10);
    pair[0]++;
    mram_write(pair, &slots[me()], sizeof pair[0]);
}

static const case_t cases[] = {
    ALONE(dma_past_variable),
    ALONE(dma_past_mram_array),
    ALONE(dma_past_local),
    ALONE(memset_past_block),
    ALONE(overread_decides),
    ALONE(unwritten_index),
    ALONE(unwritten_dma_size),
    ALONE(unwritten_in_reused_frame),
    ALONE(unwritten_through_mram),
    ALONE(ok_padding_and_bit_fields),
    TOGETHER(write_then_read),
    TOGETHER(read_then_write),
    TOGETHER(dma_read_then_write),
    TOGETHER(lock_on_one_side),
    TOGETHER(bytes_of_one_word),
    TOGETHER(late_reset),
    TOGETHER(ok_handshakes),
    TOGETHER(ok_mutex_and_barriers),
    TOGETHER(ok_semaphore),
    TOGETHER(ok_bytes_of_a_wram_word),
    TOGETHER(ok_flags),
    TOGETHER(ok_neighbour_read_and_dropped),
};

int main(void)
{
    return run_chosen(cases);
}
