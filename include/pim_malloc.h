/* pim-malloc: malloc for the MRAM bank of an UPMEM DPU.
 *
 * One tasklet calls pim_init or pim_attach, and the others wait for it at a barrier. After that
 * any tasklet may allocate, and may free any block. The heap stays usable from one launch to the
 * next. The allocator touches no MRAM outside [base, base + size), and keeps no metadata inside
 * or between blocks.
 *
 * Calls marked "exclusive" are made by one tasklet while no other is inside the allocator. Two
 * tasklets that make or open a heap at the same time stop the program.
 *
 * Without a heap, allocation gives NULL and calls with a status give PIM_ERR_NO_HEAP.
 *
 * After a fault a DPU must be reset and loaded again, and pim_recover then takes the heap over. The
 * emulator also allows a launch with no reset. If a tasklet was inside the allocator at the fault,
 * allocation then gives NULL and calls give PIM_ERR_INTERRUPTED, until pim_recover. */
#ifndef PIM_MALLOC_H
#define PIM_MALLOC_H

#include <stddef.h>
#include <stdint.h>

#if defined(__DPU__)
#include <attributes.h>
#elif !defined(__mram_ptr)
#define __mram_ptr
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define PIM_PAGE_BYTES 4096u
#define PIM_DEFAULT_HEAP_BYTES (32u << 20)
#define PIM_MAX_SIZE_CLASSES 20u
#define PIM_MAX_CLASS_BYTES 2048u

/* The numbers are stable. */
typedef enum {
    PIM_OK = 0,
    PIM_ERR_NO_HEAP = 1,         /* no pim_init or pim_attach has succeeded */
    PIM_ERR_HEAP_TOO_SMALL = 2,  /* no room for the metadata and one page */
    PIM_ERR_HEAP_RANGE = 3,      /* the heap would not lie inside the bank */
    PIM_ERR_SIZE_CLASSES = 4,    /* not ascending multiples of 8, too large or too many */
    PIM_ERR_CONFIG = 5,          /* prefill is none of its three values */
    PIM_ERR_TASKLETS = 6,        /* the library was built for fewer tasklets than the program */
    PIM_ERR_FOREIGN_POINTER = 7, /* outside the part of the heap that holds blocks */
    PIM_ERR_INVALID_POINTER = 8, /* inside it, but not where a block starts */
    PIM_ERR_DOUBLE_FREE = 9,     /* points at free memory */
    PIM_ERR_CORRUPT = 10,        /* pim_check found a broken invariant */
    PIM_ERR_HEAP_ABSENT = 11,    /* pim_attach: nothing is stored at this base */
    PIM_ERR_HEAP_DAMAGED = 12,   /* pim_attach: wrong checksum or impossible contents */
    PIM_ERR_HEAP_NEWER = 13,     /* pim_attach: stored in a later format */
    PIM_ERR_HEAP_DESIGN = 14,    /* pim_attach: stored by another design */
    PIM_ERR_HEAP_NOT_DETACHED =
        15,                     /* pim_attach: its last user neither detached nor suspended it */
    PIM_ERR_HEAP_DETACHED = 17, /* pim_resume: it was detached, so it needs pim_attach */

    /* After a fault */
    PIM_ERR_INTERRUPTED = 20,     /* an earlier launch stopped inside a call: use pim_recover */
    PIM_ERR_NOT_RECOVERABLE = 21, /* pim_recover: this design keeps too little in MRAM */

    /* Of pim_slab.h */
    PIM_ERR_SLAB_SIZE = 30,         /* an impossible node size or cache size */
    PIM_ERR_SLAB_RANGE = 31,        /* not 8-aligned, outside the bank, or no room for a node */
    PIM_ERR_NO_SLAB = 32,           /* no pim_slab_init or pim_slab_attach has succeeded */
    PIM_ERR_SLAB_ABSENT = 33,       /* pim_slab_attach: nothing is stored at this base */
    PIM_ERR_SLAB_DAMAGED = 34,      /* pim_slab_attach: impossible contents */
    PIM_ERR_SLAB_NEWER = 35,        /* pim_slab_attach: stored in a later format */
    PIM_ERR_SLAB_OTHER_SIZE = 36,   /* pim_slab_attach: stored with another node size */
    PIM_ERR_SLAB_NOT_DETACHED = 37, /* pim_slab_attach: its last user never detached it */
    PIM_ERR_SLAB_CACHE = 38         /* pim_slab_attach: stored in batches too long for this cache */
} pim_status_t;

/* Whether pim_init gives every tasklet a page for each size class. The default is off for `fast`
 * and on for the paper's designs. A small heap is prefilled only in part. */
typedef enum { PIM_PREFILL_DEFAULT = 0, PIM_PREFILL_ON, PIM_PREFILL_OFF } pim_prefill_t;

typedef struct {
    __mram_ptr void *base;        /* NULL: DPU_MRAM_HEAP_POINTER; any alignment */
    uint32_t size;                /* bytes, metadata included; 0: PIM_DEFAULT_HEAP_BYTES */
    const uint16_t *size_classes; /* ascending multiples of 8, ends with 0; NULL: the design's */
    pim_prefill_t prefill;
} pim_config_t;

typedef struct {
    uint32_t heap_bytes;           /* as configured */
    uint32_t metadata_bytes;       /* fixed MRAM metadata */
    uint32_t free_bytes;           /* in the shared pool, usable for any size */
    uint32_t largest_free_bytes;   /* the largest block that the pool could give */
    uint32_t footprint_bytes;      /* out of the pool: live, cached or in partly used pages */
    uint32_t peak_footprint_bytes; /* since the heap was last made, reset or opened */
    uint32_t live_blocks;
    uint32_t live_bytes;    /* the sum of their usable sizes */
    uint32_t backend_calls; /* requests that reached the pool, over the same span */
} pim_stats_t;

/* Exclusive. Makes an empty heap; NULL means all defaults. On an error nothing is written, and
 * a heap already in use stays as it was. */
pim_status_t pim_init(const pim_config_t *config);

/* The bytes from `base` to the end of the bank, for config.size. NULL is DPU_MRAM_HEAP_POINTER. A
 * base at or beyond the end gives a size that pim_init refuses. */
uint32_t pim_rest_of_mram(__mram_ptr const void *base);

/* An 8-aligned block. NULL for size 0, and when there is no room; the heap stays usable. Before it
 * gives NULL, `fast` takes back every tasklet's caches, and tries the blocks of every larger size.
 */
__mram_ptr void *pim_malloc(size_t size);

/* As pim_malloc, zeroed. NULL if count * size overflows. */
__mram_ptr void *pim_calloc(size_t count, size_t size);

/* Resizes a block, which may move: also when it shrinks, to give memory back. A NULL block
 * allocates; size 0 frees and gives NULL. Shrinking never fails. On failure, or for a pointer that
 * is not a live block, gives NULL and changes nothing. A block of pim_aligned_alloc that moves is
 * only 8-aligned afterwards. */
__mram_ptr void *pim_realloc(__mram_ptr void *block, size_t size);

/* As pim_malloc, at a multiple of `alignment`. NULL unless that is a power of two. */
__mram_ptr void *pim_aligned_alloc(size_t alignment, size_t size);

/* Frees a block, from any tasklet; NULL is PIM_OK. Anything but a live block gives
 * PIM_ERR_FOREIGN_POINTER, PIM_ERR_INVALID_POINTER or PIM_ERR_DOUBLE_FREE and changes nothing.
 * A stale pointer whose address was handed out again is the new block, and frees it. */
pim_status_t pim_free(__mram_ptr void *block);

/* pim_malloc(sizeof(T)) as a pointer to T, and pim_free. For a type of up to 2,048 bytes the usual
 * case is inline, which is quicker but costs instructions at each use. pim_delete checks as much as
 * pim_free, and either takes the blocks of both pim_new and pim_malloc.
 *
 *   __mram_ptr T *pim_new(T);
 *   pim_status_t pim_delete(__mram_ptr T *block);
 *
 * With -O0, with -DPIM_CHECK and on the native engine, they are those two calls and nothing more.
 */
#if defined(__DPU__) && defined(__OPTIMIZE__) && !defined(PIM_CHECK)
#define pim_new(T) ((__mram_ptr __typeof__(T) *)pim_new_inline(sizeof(T)))
#define pim_delete(block) pim_delete_inline(block, sizeof *(block))
#else
#define pim_new(T) ((__mram_ptr __typeof__(T) *)pim_malloc(sizeof(T)))
#define pim_delete(block) pim_free(block)
#endif

/* The bytes that the caller may use, a multiple of 8; 0 for anything but a live block. */
size_t pim_usable_size(__mram_ptr const void *block);

/* Gives back the calling tasklet's caches. Safe at any time. */
void pim_trim(void);

/* Exclusive. Gives back the caches of every tasklet. */
void pim_trim_all(void);

/* Exclusive. Frees every block at once and clears the root. */
void pim_reset(void);

/* Exclusive. Checks every invariant: PIM_OK or PIM_ERR_CORRUPT. Changes no block. */
pim_status_t pim_check(void);

/* Exclusive. Walks the heap, so it is slow. All zero without a usable heap. */
void pim_stats(pim_stats_t *out);

/* Exclusive. Calls `visit` for each live block in address order, until it returns non-zero.
 * `visit` must not call the allocator. */
typedef int (*pim_visitor_t)(__mram_ptr void *block, size_t usable_size, void *context);
pim_status_t pim_walk(pim_visitor_t visit, void *context);

/* Exclusive. Leaves the whole state in MRAM; the program then has no heap. */
pim_status_t pim_detach(void);

/* Exclusive. Takes over the heap that was detached or suspended at config->base, and checks all of
 * its records. Its size and classes are the stored ones, and the other fields are ignored. A
 * refusal writes nothing to MRAM. Detach a heap that is in use first: pim_attach may drop it even
 * when it refuses. */
pim_status_t pim_attach(const pim_config_t *config);

/* Exclusive. A quick pim_detach, for a program that hands the heap to the next one. It needs no
 * free memory. Only what it moves from WRAM to MRAM gets a checksum. */
pim_status_t pim_suspend(void);

/* Exclusive. A quick and small pim_attach, for a heap that pim_suspend left, with any number of
 * tasklets. It trusts the records of the blocks, which pim_check can test afterwards. A detached
 * heap gives PIM_ERR_HEAP_DETACHED, and one that was still in use PIM_ERR_HEAP_NOT_DETACHED. */
pim_status_t pim_resume(const pim_config_t *config);

/* Exclusive. As pim_attach, but also takes a heap that was never detached, wherever a fault stopped
 * its last user. It needs MRAM alone, so it works after a reset, and in another program. Every
 * block that was live is still live, except one that was inside pim_free or pim_realloc. What the
 * tasklets had cached stays taken, and counts as live: docs/allocator.md gives the bound. Only
 * `fast` can do this; other designs give PIM_ERR_NOT_RECOVERABLE. */
pim_status_t pim_recover(const pim_config_t *config);

/* One pointer that is stored with the heap, to find the data again after pim_attach. It starts
 * as NULL, and freeing the block does not clear it. */
void pim_set_root(__mram_ptr void *block);
__mram_ptr void *pim_root(void);

/* The enumerator's name, such as "PIM_ERR_DOUBLE_FREE"; "unknown status" for other numbers. */
const char *pim_status_name(pim_status_t status);

#ifdef __DPU__
#include "pim_malloc_inline.h"
#endif

#ifdef __cplusplus
}
#endif

#endif
