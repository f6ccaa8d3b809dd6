/* What a careful DPU programmer writes for nodes of NODE_BYTES: an unchecked free list through the
 * nodes, and a bump pointer for when that is empty. It is inline, and makes one DMA a call.
 *
 * With -DOWN_LIST each tasklet has a list, and a fixed share of the range. A node that another
 * tasklet frees stays with that one. With -DLOCKED_LIST all share one list behind a mutex. */
#ifndef PIM_KERNELS_FREE_LISTS_H
#define PIM_KERNELS_FREE_LISTS_H

#include "words.h"

#include <defs.h>
#include <mutex.h>
#include <pim_malloc.h>

#ifdef LOCKED_LIST
#define LISTS 1u
#define MY_LIST 0u
MUTEX_INIT(list_mutex);
#else
#define LISTS NR_TASKLETS
#define MY_LIST me()
#endif

#define LIST_SHARE_BYTES (PIM_DEFAULT_HEAP_BYTES / LISTS / NODE_BYTES * NODE_BYTES)

typedef struct {
    uint32_t next;
    uint32_t unused; /* a DMA moves 8 bytes */
} list_link_t;

static uint32_t list_heads[LISTS];
static uint32_t list_fresh[LISTS];
static uint32_t list_ends[LISTS];

/* UPMEM's mutex is no barrier to its compiler, so each of these has one. */
static inline void lock_list(void)
{
#ifdef LOCKED_LIST
    mutex_lock(list_mutex);
    __asm__ volatile("" ::: "memory");
#endif
}

static inline void unlock_list(void)
{
#ifdef LOCKED_LIST
    __asm__ volatile("" ::: "memory");
    mutex_unlock(list_mutex);
#endif
}

static inline void lists_init(void)
{
    uint32_t next = (uint32_t)DPU_MRAM_HEAP_POINTER + 8; /* no node at offset 0 */
#pragma nounroll
    for (uint32_t list = 0; list < LISTS; list++) {
        list_heads[list] = 0;
        list_fresh[list] = next;
        next += LIST_SHARE_BYTES;
        list_ends[list] = next;
    }
}

static inline uint32_t lists_take(void)
{
    lock_list();
    uint32_t node = list_heads[MY_LIST];
    if (node != 0) {
        __dma_aligned list_link_t link;
        mram_read(at(node), &link, sizeof link);
        list_heads[MY_LIST] = link.next;
    } else if (list_fresh[MY_LIST] != list_ends[MY_LIST]) {
        node = list_fresh[MY_LIST];
        list_fresh[MY_LIST] = node + NODE_BYTES;
    }
    unlock_list();
    return node;
}

static inline void lists_give(uint32_t node)
{
    __dma_aligned list_link_t link;
    lock_list();
    link.next = list_heads[MY_LIST];
    mram_write(&link, at(node), sizeof link);
    list_heads[MY_LIST] = node;
    unlock_list();
}

#endif
