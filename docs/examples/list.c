/* Each tasklet builds a linked list in MRAM. Tasklet 0 then adds them all up and frees them. */
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdio.h>

typedef struct node {
    __mram_ptr struct node *next;
    uint32_t value;
} node_t;

BARRIER_INIT(together, NR_TASKLETS);
static __mram_ptr node_t *lists[NR_TASKLETS];

static int build_list(void)
{
    for (uint32_t value = 1; value <= 100; value++) {
        __mram_ptr node_t *block = pim_malloc(sizeof(node_t));
        if (block == NULL) {
            return 1;
        }
        __dma_aligned node_t node = {lists[me()], value};
        mram_write(&node, block, sizeof node);
        lists[me()] = block;
    }
    return 0;
}

static uint32_t consume_list(__mram_ptr node_t *block)
{
    uint32_t sum = 0;
    while (block != NULL) {
        __dma_aligned node_t node;
        mram_read(block, &node, sizeof node);
        sum += node.value;
        pim_free(block);
        block = node.next;
    }
    return sum;
}

int main(void)
{
    if (me() == 0) {
        pim_init(NULL); /* 32 MiB; if this fails, pim_malloc gives NULL */
    }
    barrier_wait(&together);
    int failed = build_list();
    barrier_wait(&together);
    if (me() == 0) {
        uint32_t sum = 0;
        for (uint32_t id = 0; id < NR_TASKLETS; id++) {
            sum += consume_list(lists[id]);
        }
        printf("sum %u, heap %s\n", sum, pim_status_name(pim_check()));
    }
    return failed;
}
