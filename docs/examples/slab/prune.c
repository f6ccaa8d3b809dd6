/* The second program: attaches the slab, frees the keys below the root's, and detaches again. */
#include "tree.h"

#include <defs.h>
#include <stdio.h>

#define MOST_WAITING 64u

/* Frees a subtree, and gives the number of its nodes. It keeps a list of the nodes that wait, since
 * a tasklet's stack is too small for recursion. */
static uint32_t free_subtree(int32_t top)
{
    int32_t waiting[MOST_WAITING] = {top};
    uint32_t count = top != NO_CHILD;
    uint32_t freed = 0;
    for (; count != 0; freed++) {
        node_t copy;
        __mram_ptr node_t *node = node_at(waiting[--count]);
        mram_read(node, &copy, sizeof copy); /* before the free, which may overwrite the node */
        pim_slab_free(&nodes, node);
        for (int side = 0; side < 2 && count < MOST_WAITING; side++) {
            if (copy.children[side] != NO_CHILD) {
                waiting[count++] = copy.children[side];
            }
        }
    }
    return freed;
}

int main(void)
{
    if (me() != 0) {
        return 0;
    }
    pim_status_t status = pim_slab_attach(&nodes, SLAB_BASE);
    if (status != PIM_OK) {
        printf("no tree: %s\n", pim_status_name(status));
        return 1;
    }
    __mram_ptr node_t *root = pim_slab_root(&nodes);
    printf("freed %u keys below %u\n", free_subtree(root->children[0]), root->key);
    root->children[0] = NO_CHILD;
    return (int)pim_slab_detach(&nodes);
}
