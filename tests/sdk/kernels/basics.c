/* Each SDK header at work. The output is the same on both engines. */
#include <alloc.h>
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <perfcounter.h>
#include <sem.h>
#include <stdio.h>
#include <string.h>

BARRIER_INIT(together, NR_TASKLETS);
MUTEX_INIT(mutex);
SEMAPHORE_INIT(one_at_a_time, 1);
__mram uint64_t total = 1000;
__host int64_t dividend = -1234567890123;

static void add_to_total(uint64_t *buffer)
{
    mram_read(&total, buffer, sizeof *buffer);
    *buffer += me();
    mram_write(buffer, &total, sizeof *buffer);
}

static void print_results(void)
{
    char *text = mem_alloc(8);
    memcpy(text, "abcd", 5);
    memmove(text + 1, text, 5);
    assert(strcmp(text, "aabcd") == 0 && mem_reset() <= (void *)text);
    assert(mutex_trylock(mutex) && !mutex_trylock(mutex));
    __dma_aligned uint64_t word = total;
    mram_write(&word, (__mram_ptr void *)(uintptr_t)(uint32_t)(uintptr_t)DPU_MRAM_HEAP_POINTER, 8);
    printf("%-6s|%5.2f|%lld %lld|%04x|%c%%|%llu\n", text, 2.5, (long long)(dividend / 1000),
           (long long)(dividend % 1000), 255, 'z',
           (unsigned long long)*(__mram_ptr uint64_t *)DPU_MRAM_HEAP_POINTER);
}

int main(void)
{
    if (me() == 0) {
        perfcounter_config(COUNT_CYCLES, true);
    }
    uint64_t *buffer = mem_alloc(sizeof *buffer);
    mutex_lock(mutex);
    add_to_total(buffer);
    mutex_unlock(mutex);
    barrier_wait(&together);
    sem_take(&one_at_a_time);
    add_to_total(buffer);
    sem_give(&one_at_a_time);
    barrier_wait(&together);
    if (me() == 0) {
        print_results();
#ifdef __DPU__
        assert(perfcounter_get() >=
               (perfcounter_t)NR_TASKLETS * 2 * (81 + 65)); /* the DMAs, one after another */
#endif
    }
    return 0;
}
