/* The second program: takes over the heap, and reads and frees the tree in order. */
#include "tree.h"

#include <defs.h>
#include <stdio.h>

/* Rotates left children up until the top is the smallest key, so it needs no stack. */
static uint32_t count_in_order(void)
{
    uint32_t in_order = 0;
    __mram_ptr node_t *top = node_at(0);
    while (top != NULL) {
        int32_t left = top->children[0];
        int32_t right = top->children[1];
        if (left != NO_CHILD) {
            top->children[0] = node_at(left)->children[1];
            node_at(left)->children[1] = link_to(top);
            top = node_at(left);
        } else {
            in_order += top->key == in_order;
            pim_free(top);
            top = right != NO_CHILD ? node_at(right) : NULL;
        }
    }
    return in_order;
}

int main(void)
{
    if (me() != 0) {
        return 0;
    }
    pim_status_t status = pim_attach(&(pim_config_t){.base = HEAP_BASE});
    if (status != PIM_OK) {
        printf("%s\n", pim_status_name(status));
        return 1;
    }
    uint32_t keys = count_in_order();
    pim_set_root(NULL);
    pim_stats_t stats;
    pim_stats(&stats);
    printf("read %u keys in order, %u blocks left\n", keys, stats.live_blocks);
    return (int)pim_detach();
}
