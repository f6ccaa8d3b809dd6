/* What the native engine knows of a slab: whose MRAM its variables describe, and with
 * config.check_blocks which of its nodes the user may touch. */
#ifndef PIM_NATIVE_SLAB_USE_H
#define PIM_NATIVE_SLAB_USE_H

#include "../blocks.h"
#include "slab/slab.h"

/* Free nodes that are kept from the slab for now, oldest first. */
typedef struct {
    uint32_t *nodes; /* a ring */
    uint32_t room;
    uint32_t first;
    uint32_t count;
} pim_node_queue_t;

typedef struct pim_slab_use {
    pim_slab_state_t *state;
    pim_emu_t *dpu;       /* the last to use the slab; NULL once that has loaded another program */
    pim_blocks_t *blocks; /* NULL without checks */
    pim_os_mutex_t lock;  /* of the queues */
    pim_node_queue_t quarantine; /* freed lately */
    pim_node_queue_t red_zones;  /* every second node, so that an overflow meets no live one */
    struct pim_slab_use *next;
} pim_slab_use_t;

/* ---- use.c ---- */

/* NULL unless the slab is in use. Faults if another DPU is using it. */
pim_slab_use_t *pim_slab_use(pim_slab_t *slab);

/* Records that the slab has just been initialised or attached on the calling tasklet's DPU. */
pim_slab_use_t *pim_slab_begin_use(pim_slab_t *slab);

/* The first adds a node to a queue. The second takes the oldest out, or gives 0 if the queue has no
 * more than `keep` nodes. Any tasklet may call them. */
void pim_slab_withhold(pim_slab_use_t *use, pim_node_queue_t *queue, uint32_t node);
uint32_t pim_slab_release(pim_slab_use_t *use, pim_node_queue_t *queue, uint32_t keep);

/* ---- checks.c: for a slab whose `blocks` is not NULL ---- */

/* Starts to guard the range. Every node that is neither fresh nor on a list is live. */
void pim_slab_guard(pim_slab_use_t *use);

uint32_t pim_slab_take_checked(pim_slab_t *slab, pim_slab_use_t *use);
void pim_slab_put_checked(pim_slab_t *slab, pim_slab_use_t *use, uint32_t node);

/* Gives the slab every node that was kept from it. */
void pim_slab_return_withheld(pim_slab_t *slab, pim_slab_use_t *use);

#endif
