/* Blocks of pim_new in a heap that one program suspends and the next resumes. */
#include "cases.h"

#include <assert.h>
#include <pim_malloc.h>

#define NODES 40u

typedef struct node {
    __mram_ptr struct node *volatile next;
    volatile uint64_t number;
} node_t;

typedef __mram_ptr node_t *node_ptr;

static __noinline node_ptr new_node(node_ptr next)
{
    node_ptr node = pim_new(node_t);
    node->next = next;
    node->number = four;
    return node;
}

static __noinline node_ptr root(void)
{
    return pim_root();
}

/* The tasklets take turns to put their lists before the root's. */
static void share_list(void)
{
    node_ptr last = new_node(NULL);
    node_ptr first = last;
    for (uint32_t count = 1; count < NODES; count++) {
        first = new_node(first);
        pim_delete(new_node(NULL));
    }
    for (uint32_t turn = 0; turn < NR_TASKLETS; turn++) {
        if (turn == me()) {
            last->next = root()->next;
            root()->next = first;
        }
        barrier_wait(&everyone);
    }
}

/* In the second program each tasklet frees the nodes of another, and makes new ones. */
static void ok_lists(void)
{
    if (launch == 1) {
        node_ptr node = root()->next;
        for (uint32_t skipped = 0; skipped < me() * NODES; skipped++) {
            node = node->next;
        }
        barrier_wait(&everyone);
        for (uint32_t count = 0; count < NODES; count++) {
            node_ptr next = node->next;
            assert(node->number == 4 && pim_delete(node) == PIM_OK);
            node = next;
        }
        if (me() == 0) {
            root()->next = NULL;
        }
    }
    share_list();
}

static void deleted_before_suspend(void)
{
    if (launch == 0) {
        root()->next = new_node(NULL);
        pim_delete(root()->next); /* <- deleted_before_suspend */
    } else {
        root()->next->number = 1; /* <- deleted_before_suspend */
    }
}

static void deleted_in_both(void)
{
    if (launch == 0) {
        root()->next = new_node(NULL);
    }
    pim_delete(root()->next); /* <- deleted_in_both */
}

static void overflow_of_the_root(void)
{
    root()[launch].number = 1; /* <- overflow_of_the_root */
}

static void lost_before_suspend(void)
{
    root()->next = new_node(NULL); /* <- lost_before_suspend */
    if (launch == 0) {
        root()->next = NULL;
    }
}

static void count_without_a_lock(void)
{
    dawdle(me() * 2000);
    pim_delete(new_node(NULL));
    result = me() + 1; /* <- count_without_a_lock */
}

static const case_t cases[] = {
    TOGETHER(ok_lists),          ALONE(deleted_before_suspend), ALONE(deleted_in_both),
    ALONE(overflow_of_the_root), ALONE(lost_before_suspend),    TOGETHER(count_without_a_lock),
};

int main(void)
{
    const pim_config_t config = {.base = (__mram_ptr char *)DPU_MRAM_HEAP_POINTER + 4096,
                                 .size = 1u << 20};
    if (me() == 0) {
        pim_status_t status = launch == 0 ? pim_init(&config) : pim_resume(&config);
        assert(status == PIM_OK);
        if (launch == 0) {
            pim_set_root(new_node(NULL));
        }
    }
    barrier_wait(&everyone);
    run_chosen(cases);
    barrier_wait(&everyone);
    return me() == 0 && pim_suspend() != PIM_OK;
}
