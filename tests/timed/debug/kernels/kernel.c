/* A kernel to debug. Each tasklet links three nodes in MRAM, and then makes the mistake that `mode`
 * names, if any. The tests find a line by the mark at its end. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <mutex.h>
#include <mutex_pool.h>
#include <pim_malloc.h>
#include <stdio.h>

enum { SOUND, DIVIDES_BY_ZERO, USES_AFTER_FREE, RACES, DEADLOCKS, NEVER_ENDS };

typedef struct node {
    __mram_ptr struct node *next;
    uint32_t key;
} node_t;

__host volatile uint32_t mode;
__host uint32_t total;
__mram_noinit uint64_t squares[NR_TASKLETS];
static __mram_ptr node_t *lists[NR_TASKLETS];
static volatile uint32_t unguarded;
static volatile uint32_t zero;

BARRIER_INIT(together, NR_TASKLETS);
MUTEX_INIT(total_lock);
MUTEX_POOL_INIT(stripes, 4);

static __noinline void push(uint32_t id, uint32_t key)
{
    __mram_ptr node_t *node = pim_malloc(sizeof *node); /* allocates */
    node->key = key;
    node->next = lists[id];
    lists[id] = node; /* links */
}

static __noinline void add_slowly(uint32_t amount)
{
    mutex_lock(total_lock); /* locks */
    for (volatile int delay = 0; delay < 100; delay++) {
    }
    total += amount;
    mutex_unlock(total_lock);
    mutex_pool_lock(&stripes, 2);
    for (volatile int delay = 0; delay < 300; delay++) {
    }
    mutex_pool_unlock(&stripes, 2);
}

static __noinline void misbehave(uint32_t id)
{
    if (mode == DIVIDES_BY_ZERO && id == 2) {
        unguarded = id / zero; /* divides */
    } else if (mode == USES_AFTER_FREE && id == 1) {
        __mram_ptr node_t *stale = pim_malloc(sizeof *stale);
        pim_free(stale);
        stale->key = 5; /* uses */
    } else if (mode == RACES && id == 0) {
        printf("saw %u\n", unguarded); /* reads */
    } else if (mode == RACES && id == 3) {
        add_slowly(0);
        unguarded = 1;
    } else if (mode == DEADLOCKS) {
        mutex_lock(total_lock);
    }
    while (mode == NEVER_ENDS) {
        if (id == 0 && unguarded++ == 0) {
            printf("looping\n");
        }
    }
}

int main(void)
{
    uint32_t id = me();
    if (id == 0) {
        pim_init(NULL);
        printf("begun\n");
    }
    squares[id] = id * id;
    barrier_wait(&together);
    for (uint32_t key = 1; key <= 3; key++) {
        push(id, 10 * id + key); /* pushes */
    }
    add_slowly(lists[id]->key);
    barrier_wait(&together);
    misbehave(id);
    if (id == 0) {
        printf("total %u\n", total);
    }
    return 0;
}
