/* A list that outlasts a fault. Its nodes come from a slab, whose range is a block of the heap.
 *
 * After a fault only MRAM is left. pim_recover gets the heap back from that. A slab's live nodes
 * keep their data, but its record of the free ones was in WRAM, so the list moves to a new slab. */
#include "recover.h"

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_slab.h>

#define RANGE_BYTES PIM_SLAB_BYTES(sizeof(node_t), 1000)

typedef struct node {
    __dma_aligned __mram_ptr struct node *next;
    uint32_t value;
} node_t;

/* The heap's root. It has 8 bytes, so one DMA changes it, and no fault can come in between. A
 * slab's own root would not do: only pim_slab_detach stores that. */
typedef struct {
    __dma_aligned __mram_ptr void *range;
    __mram_ptr node_t *head;
} list_t;

__host request_t request;
__host answer_t answer;

PIM_SLAB_DEFINE(nodes, sizeof(node_t));
BARRIER_INIT(all_made, NR_TASKLETS);
static __mram_ptr node_t *made[BATCH];

static __mram_ptr node_t *make_node(uint32_t value, __mram_ptr node_t *next)
{
    __mram_ptr node_t *node = pim_slab_alloc(&nodes);
    if (node == NULL) {
        halt();
    }
    *node = (node_t){next, value};
    return node;
}

static list_t stored_list(void)
{
    list_t list;
    mram_read(pim_root(), &list, sizeof list);
    return list;
}

/* Copies a list, in reverse, into a new slab. The old one stays whole until the root has changed.
 */
static pim_status_t move_to_new_slab(list_t old)
{
    list_t list = {pim_malloc(RANGE_BYTES), NULL};
    pim_status_t status =
        list.range != NULL ? pim_slab_init(&nodes, list.range, RANGE_BYTES) : PIM_ERR_SLAB_RANGE;
    if (status != PIM_OK) {
        return status;
    }
    for (__mram_ptr node_t *node = old.head; node != NULL; node = node->next) {
        list.head = make_node(node->value, list.head);
    }
    mram_write(&list, pim_root(), sizeof list);
    return pim_free(old.range);
}

static pim_status_t create(void)
{
    pim_status_t status = pim_init(NULL);
    if (status != PIM_OK) {
        return status;
    }
    pim_set_root(pim_malloc(sizeof(list_t)));
    return move_to_new_slab((list_t){NULL, NULL});
}

static pim_status_t recover(void)
{
    pim_status_t status = pim_recover(NULL); /* with the same base as at pim_init */
    return status == PIM_OK ? move_to_new_slab(stored_list()) : status;
}

/* A divisor of 0 is a fault, which comes while other tasklets wait at the barrier. The batch joins
 * the list only after the barrier, so it is added whole or not at all. */
static void add_batch(void)
{
    for (uint32_t index = me(); index < BATCH; index += NR_TASKLETS) {
        made[index] = make_node(DIVIDEND / request.divisors[index], NULL);
    }
    barrier_wait(&all_made);
    if (me() == 0) {
        list_t list = stored_list();
        for (uint32_t index = 0; index < BATCH; index++) {
            made[index]->next = list.head;
            list.head = made[index];
        }
        mram_write(&list, pim_root(), sizeof list);
    }
}

int main(void)
{
    if (request.command == ADD) {
        add_batch();
    } else if (me() == 0) {
        answer.status = request.command == CREATE ? create() : recover();
    }
    if (me() == 0 && answer.status == PIM_OK) {
        answer.sum = 0;
        for (__mram_ptr node_t *node = stored_list().head; node != NULL; node = node->next) {
            answer.sum += node->value;
        }
    }
    return 0;
}
