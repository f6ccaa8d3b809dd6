/* The SDK's macros and constant expressions, as public programs write them. For one tasklet. */
#include <alloc.h>
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <dpuruntime.h>
#include <inttypes.h>
#include <memmram_utils.h>
#include <mram_unaligned.h>
#include <mutex_pool.h>
#include <perfcounter.h>
#include <profiling.h>
#include <sem.h>
#include <seqread.h>
#include <soft_cache.h>
#include <stdio.h>
#include <string.h>

#define GUARD __CONCAT(table, _guard)
#define PLUS(number) +(number) /* NOLINT: a term of a sum */

/* clang-format off */
STDOUT_BUFFER_INIT(4096);
MUTEX_POOL_INIT(with_semicolon, 2);
MUTEX_POOL_INIT(without_semicolon, 2)
VMUTEX_INIT(many, 16, 1)
BARRIER_INIT(barrier, 1)
SEMAPHORE_INIT(semaphore, 1)
MUTEX_INIT(GUARD);
/* clang-format on */
PROFILING_INIT(section);
ATOMIC_BIT_INIT(by_number);
ATOMIC_BIT_EXTERN(mutex_table_guard);
ATOMIC_BIT_EXTERN(__heap_pointer);
void *mem_alloc_nolock(size_t size);

__lower_data("low") uint32_t low = 3;
__keep uint32_t kept = 4;
__mram_keep int counters[2] = {10, 20};

static __mram_ptr char *inbox = (__mram_ptr char *)DPU_MRAM_HEAP_POINTER + 64;

static void use_constants(void)
{
    enum { THREAD_SUM = 0 __FOR_EACH_THREAD(PLUS), FIRST_THREE = 0 __REPEAT_3(PLUS) };
    assert(THREAD_SUM == 23 * 24 / 2 && FIRST_THREE == 3);
    assert(strcmp(__STR(DPU_NR_THREADS) __STR(__FAULT_HALT__), "244") == 0);
    assert(DMA_ALIGNED(9) == 16 && DMA_ALIGNED(8) == 8 && ALIGN(33, 32) == 64 && MIN(2, 1) == 1);
    assert(inbox - 64 == DPU_MRAM_HEAP_POINTER && low + kept == 7);
    assert(count_leading_zeros(low) == 30 && likely(count_population(low) == 2));
    assert((int)__builtin_log2(32) == 5 && (int)__builtin_sqrt(49) == 7); /* with no libm */
    assert(imaxdiv(imaxabs(-7), 2).quot == 3 && imaxdiv(7, 2).rem == 1);
    assert((thread_id_t)__builtin_dpu_tid() == me());
    profiling_start(&section);
    profiling_stop(&section);
    assert(section.start[DPU_NR_THREADS - 1] == PROFILING_RESET_VALUE && section.count[0] == 0);
}

static void add(int *value, void *amount)
{
    *value += *(int *)amount;
}

static void use_locks(void)
{
    ATOMIC_BIT_ACQUIRE(mutex_table_guard);
    assert(!mutex_trylock(MUTEX_GET(table_guard)));
    ATOMIC_BIT_RELEASE(mutex_table_guard);

    mutex_pool_lock(&without_semicolon, 3);
    assert(!mutex_trylock(&without_semicolon.hw_mutexes[without_semicolon.hw_mutexes_mask]));
    vmutex_lock(&many, 9);
    assert(many.vm[1] == 2);

    uintptr_t number = (uintptr_t)ATOMIC_BIT_INDEX(by_number);
    __ATOMIC_BIT_ACQUIRE(number, 0);
    assert(!mutex_trylock((mutex_id_t)number));
    __ATOMIC_BIT_RELEASE(number, 0);

    sem_t by_hand = {.wait_queue = __EMPTY_WAIT_QUEUE, .count = 1, .lock = (uint8_t)number};
    sem_give(&by_hand);
    sem_take(&by_hand);
    assert(by_hand.count == 1);

    int five = 5;
    mram_update_int_atomic(&counters[1], &add, &five);
    assert(counters[0] == 10 && counters[1] == 25);
}

static void use_the_wram_heap(void)
{
    ATOMIC_BIT_ACQUIRE(__heap_pointer);
    char *first = mem_alloc_nolock(12);
    assert(__HEAP_POINTER == (uintptr_t)first + 12);
    ATOMIC_BIT_RELEASE(__heap_pointer);
    assert(mem_alloc(1) == first + 16);
    assert(seqread_alloc() % SEQREAD_CACHE_SIZE == 0);
    assert(mem_reset() == first);
}

#ifdef __DPU__
/* Programs find a reader's place from the low bits of its pointer, and fill its window by hand. */
static void read_in_pages(void)
{
    seqreader_t reader;
    uintptr_t start = (uintptr_t)inbox + SEQREAD_CACHE_SIZE + 12;
    char *at = seqread_init(seqread_alloc(), (__mram_ptr void *)start, &reader);
    for (uintptr_t place = start; place < start + 3 * SEQREAD_CACHE_SIZE; place += 20) {
        assert(reader.mram_addr == place - place % SEQREAD_CACHE_SIZE);
        assert((uintptr_t)at == reader.wram_cache + place % SEQREAD_CACHE_SIZE);
        at = seqread_get(at, 20, &reader);
    }
}

static void count_cycles(void)
{
    perfcounter_config(COUNT_CYCLES, true);
    read_in_pages();
    perfcounter_t so_far = perfcounter_get();
    assert(perfcounter_config(COUNT_SAME, true) >= so_far && perfcounter_get() < so_far);
}
#endif

int main(void)
{
    use_constants();
    use_locks();
    use_the_wram_heap();
#ifdef __DPU__
    count_cycles();
#endif
    assert(check_stack() > 512 && check_stack() <= 1024);
    puts("done");
    return 0;
}
