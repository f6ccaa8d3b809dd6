/* Which DPU uses which slab. A slab's variables belong to the process, and so does its entry. */
#include "use.h"

#include <stdlib.h>

#define FIRST_ROOM 64u

/* Entries are only ever added, so a reader needs no lock that would hide races from TSan. */
static pim_slab_use_t *newest;

static pim_slab_use_t *entry_of(const pim_slab_state_t *state)
{
    pim_slab_use_t *use = __atomic_load_n(&newest, __ATOMIC_ACQUIRE);
    while (use != NULL && use->state != state) {
        use = use->next;
    }
    return use;
}

static PIM_NORETURN void run_out_of_memory(void)
{
    PIM_NATIVE_FAULT("the host has no memory to record a slab");
}

static void *need(void *memory)
{
    if (memory == NULL) {
        run_out_of_memory();
    }
    return memory;
}

static pim_slab_use_t *add_entry(pim_slab_state_t *state)
{
    pim_slab_use_t *use = need(calloc(1, sizeof *use));
    use->state = state;
    pim_os_mutex_init(&use->lock);
    while (!__atomic_compare_exchange_n(&newest, &use->next, use, false, __ATOMIC_ACQ_REL,
                                        __ATOMIC_ACQUIRE)) {
    }
    return use;
}

static pim_blocks_t *add_record(pim_emu_t *dpu)
{
    pim_blocks_t *blocks = need(pim_blocks_create(dpu));
    while (!__atomic_compare_exchange_n(&dpu->blocks->next, &blocks->next, blocks, false,
                                        __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE)) {
    }
    return blocks;
}

static void empty_queues(pim_slab_use_t *use)
{
    free(use->quarantine.nodes);
    free(use->red_zones.nodes);
    use->quarantine = use->red_zones = (pim_node_queue_t){0};
}

/* Takes a DPU's slabs out of use, as loading a program does by erasing WRAM. */
static void drop_slabs(pim_emu_t *dpu)
{
    for (pim_slab_use_t *use = __atomic_load_n(&newest, __ATOMIC_ACQUIRE); use; use = use->next) {
        if (__atomic_load_n(&use->dpu, __ATOMIC_RELAXED) == dpu) {
            *use->state = (pim_slab_state_t){.carve_bytes = use->state->carve_bytes};
            empty_queues(use);
            __atomic_store_n(&use->dpu, NULL, __ATOMIC_RELAXED);
        }
    }
    while (dpu->blocks != NULL && dpu->blocks->next != NULL) {
        pim_blocks_t *blocks = dpu->blocks->next;
        dpu->blocks->next = blocks->next;
        pim_blocks_destroy(blocks);
    }
}

pim_slab_use_t *pim_slab_use(pim_slab_t *slab)
{
    pim_slab_use_t *use = slab->state->header.magic != 0 ? entry_of(slab->state) : NULL;
    if (use != NULL && use->dpu != pim_native_self()->dpu) {
        PIM_NATIVE_FAULT("another DPU has this slab: detach it, or destroy that DPU, first");
    }
    return use;
}

pim_slab_use_t *pim_slab_begin_use(pim_slab_t *slab)
{
    pim_emu_t *dpu = pim_native_self()->dpu;
    pim_slab_use_t *use = entry_of(slab->state);
    use = use != NULL ? use : add_entry(slab->state);
    if (use->dpu != dpu) {
        use->blocks = dpu->blocks != NULL ? add_record(dpu) : NULL;
        __atomic_store_n(&use->dpu, dpu, __ATOMIC_RELAXED);
    }
    empty_queues(use);
    __atomic_store_n(&dpu->drop_slabs, drop_slabs, __ATOMIC_RELAXED);
    return use;
}

static bool make_room(pim_node_queue_t *queue)
{
    if (queue->count < queue->room) {
        return true;
    }
    uint32_t room = queue->room != 0 ? 2 * queue->room : FIRST_ROOM;
    uint32_t *nodes = malloc(room * sizeof *nodes);
    if (nodes == NULL) {
        return false;
    }
    for (uint32_t index = 0; index < queue->room; index++) {
        nodes[index] = queue->nodes[(queue->first + index) % queue->room];
    }
    free(queue->nodes);
    *queue = (pim_node_queue_t){nodes, room, 0, queue->count};
    return true;
}

void pim_slab_withhold(pim_slab_use_t *use, pim_node_queue_t *queue, uint32_t node)
{
    pim_os_lock(&use->lock);
    bool has_room = make_room(queue);
    if (has_room) {
        queue->nodes[(queue->first + queue->count++) % queue->room] = node;
    }
    pim_os_unlock(&use->lock);
    if (!has_room) {
        run_out_of_memory();
    }
}

uint32_t pim_slab_release(pim_slab_use_t *use, pim_node_queue_t *queue, uint32_t keep)
{
    uint32_t node = 0;
    pim_os_lock(&use->lock);
    if (queue->count > keep) {
        node = queue->nodes[queue->first];
        queue->first = (queue->first + 1) % queue->room;
        queue->count--;
    }
    pim_os_unlock(&use->lock);
    return node;
}
