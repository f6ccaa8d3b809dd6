/* Slabs: nodes of one size, from one range of an UPMEM DPU's MRAM.
 *
 *     PIM_SLAB_DEFINE(nodes, 136);
 *     __mram_noinit uint8_t range[PIM_SLAB_BYTES(136, 10000)];
 *
 *     pim_slab_init(&nodes, range, sizeof range);      one tasklet; the others wait at a barrier
 *     __mram_ptr void *node = pim_slab_alloc(&nodes);  any tasklet
 *     pim_slab_free(&nodes, node);                     any tasklet
 *
 * A slab needs no heap and links none. It stays usable from one launch to the next, and touches no
 * MRAM outside its range. A node has no header; while it is free, the slab may overwrite it.
 *
 * On a DPU a slab trusts its caller: a wrong free is not noticed. The native engine's block checks
 * report it. Calls marked "exclusive" are made by one tasklet while no other is using that slab. */
#ifndef PIM_SLAB_H
#define PIM_SLAB_H

#include <pim_malloc.h>
#include <pim_slab_inline.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each tasklet caches the addresses of free nodes in WRAM, 4 bytes each. It always holds fewer than
 * this many, and those are out of the other tasklets' reach. */
#define PIM_SLAB_DEFAULT_CACHE 16u

/* At file scope: defines `pim_slab_t name`, for nodes whose size is a multiple of 8. Other files
 * declare `extern pim_slab_t name;`. The calls are shortest in the file that has the definition.
 *
 * In C, this and the next three macros do not compile if they are given constants with which no
 * slab can work. Otherwise, and in C++, it is pim_slab_init that refuses. */
#define PIM_SLAB_DEFINE(name, node_bytes)                                                          \
    PIM_SLAB_DEFINE_WITH_CACHE(name, node_bytes, PIM_SLAB_DEFAULT_CACHE)

/* The same with another cache, a power of two from 2 to 64. A smaller one is slower. */
#define PIM_SLAB_DEFINE_WITH_CACHE(name, node_bytes, cache)                                        \
    PIM_SLAB_VARIABLES(name, (uint32_t)((node_bytes) + PIM_SLAB_REQUIRE_SHAPE(node_bytes, cache)), \
                       (uint32_t)(cache))

/* A range starts with a header, and the rest is nodes. */
#define PIM_SLAB_HEADER_BYTES 56u

/* A range in which `nodes` nodes can always be live at once, whatever default caches hold. It is
 * the same for any number of tasklets, so that programs which share a range agree on it. It is
 * plain arithmetic, so with values that are not constant it may overflow. */
#define PIM_SLAB_BYTES(node_bytes, nodes)                                                          \
    (PIM_SLAB_RANGE_BYTES(node_bytes, nodes, PIM_SLAB_DEFAULT_CACHE) +                             \
     PIM_SLAB_REQUIRE_RANGE(node_bytes, nodes, PIM_SLAB_DEFAULT_CACHE))

/* The same for PIM_SLAB_DEFINE_WITH_CACHE. Large nodes need a small cache: 64 nodes of 256 KB take
 * 112 MiB with the default one, and 28 MiB with a cache of 2. Values that are not constant and do
 * not fit in MRAM give 0, which pim_slab_init refuses. Arguments must have no side effects. */
#define PIM_SLAB_BYTES_WITH_CACHE(node_bytes, nodes, cache)                                        \
    ((uint32_t)(PIM_SLAB_FITS(node_bytes, nodes, cache)                                            \
                    ? PIM_SLAB_RANGE_BYTES(node_bytes, nodes, cache)                               \
                    : 0) +                                                                         \
     PIM_SLAB_REQUIRE_SHAPE(node_bytes, cache) + PIM_SLAB_REQUIRE_RANGE(node_bytes, nodes, cache))

/* Exclusive. Makes an empty slab in [base, base + bytes), in constant time; only the header is
 * written. `base` is 8-aligned, and may be offset 0. On an error nothing changes:
 * PIM_ERR_SLAB_SIZE, PIM_ERR_SLAB_RANGE or PIM_ERR_TASKLETS. */
PIM_SLAB_CALL pim_status_t pim_slab_init(pim_slab_t *slab, __mram_ptr void *base, uint32_t bytes);

/* An 8-aligned node, with any contents. NULL when every node is live or in another tasklet's cache,
 * and while the slab is neither initialised nor attached. */
PIM_SLAB_CALL __mram_ptr void *pim_slab_alloc(pim_slab_t *slab);

/* As pim_slab_alloc, with every byte of the node 0. */
PIM_SLAB_CALL __mram_ptr void *pim_slab_calloc(pim_slab_t *slab);

/* Frees a live node of this slab, from any tasklet. NULL is ignored. */
PIM_SLAB_CALL void pim_slab_free(pim_slab_t *slab, __mram_ptr void *node);

/* Whether the pointer is into this slab's nodes, live or free. */
PIM_SLAB_CALL bool pim_slab_owns(const pim_slab_t *slab, __mram_ptr const void *pointer);

/* Puts the nodes in the calling tasklet's cache within reach of all. Safe at any time. */
PIM_SLAB_CALL void pim_slab_trim(pim_slab_t *slab);

/* Exclusive. Leaves the whole state in MRAM, and the slab out of use. Gives PIM_ERR_NO_SLAB if it
 * was not in use. */
PIM_SLAB_CALL pim_status_t pim_slab_detach(pim_slab_t *slab);

/* Exclusive. Takes over the slab that was detached at `base`, by any program with any number of
 * tasklets. A refusal changes nothing: the errors of pim_slab_init, or PIM_ERR_SLAB_ABSENT, _NEWER,
 * _NOT_DETACHED, _DAMAGED, _OTHER_SIZE or _CACHE. */
PIM_SLAB_CALL pim_status_t pim_slab_attach(pim_slab_t *slab, __mram_ptr void *base);

/* One pointer that is stored with the slab, to find the data again after pim_slab_attach. It starts
 * as NULL, and freeing the node does not clear it. Tasklets that share it need their own lock. */
PIM_SLAB_CALL void pim_slab_set_root(pim_slab_t *slab, __mram_ptr void *node);
PIM_SLAB_CALL __mram_ptr void *pim_slab_root(const pim_slab_t *slab);

/* ---- On a DPU the calls are inline. The native engine has its own, with checks. ---- */

#ifdef __DPU__
PIM_SLAB_CALL pim_status_t pim_slab_init(pim_slab_t *slab, __mram_ptr void *base, uint32_t bytes)
{
    return pim_slab_init_at(slab, (uintptr_t)base, bytes);
}

PIM_SLAB_CALL __mram_ptr void *pim_slab_alloc(pim_slab_t *slab)
{
    return (__mram_ptr void *)pim_slab_take(slab, me());
}

PIM_SLAB_CALL __mram_ptr void *pim_slab_calloc(pim_slab_t *slab)
{
    __mram_ptr void *node = pim_slab_alloc(slab);
    if (node != NULL) {
        pim_slab_zero((uintptr_t)node, slab->node_bytes);
    }
    return node;
}

PIM_SLAB_CALL void pim_slab_free(pim_slab_t *slab, __mram_ptr void *node)
{
    pim_slab_put(slab, me(), (uintptr_t)node);
}

PIM_SLAB_CALL bool pim_slab_owns(const pim_slab_t *slab, __mram_ptr const void *pointer)
{
    return pim_slab_holds(&slab->state->header, (uintptr_t)pointer);
}

PIM_SLAB_CALL void pim_slab_trim(pim_slab_t *slab)
{
    pim_slab_flush(slab, me());
}

PIM_SLAB_CALL pim_status_t pim_slab_detach(pim_slab_t *slab)
{
    return pim_slab_store(slab);
}

PIM_SLAB_CALL pim_status_t pim_slab_attach(pim_slab_t *slab, __mram_ptr void *base)
{
    return pim_slab_attach_at(slab, (uintptr_t)base);
}

PIM_SLAB_CALL void pim_slab_set_root(pim_slab_t *slab, __mram_ptr void *node)
{
    slab->state->header.root = (uintptr_t)node;
}

PIM_SLAB_CALL __mram_ptr void *pim_slab_root(const pim_slab_t *slab)
{
    return (__mram_ptr void *)slab->state->header.root;
}
#endif

#ifdef __cplusplus
}
#endif

#endif
