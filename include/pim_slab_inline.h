/* The part of a slab that is compiled into its user: its variables, and the hit in a cache.
 * Include pim_slab.h instead. All of this may change, except the stored form (docs/internals.md).
 *
 *   node    an address is a node's offset in the bank, and never 0
 *   cache   a tasklet's stack of the addresses of free nodes, in WRAM
 *   batch   free nodes that move between a cache and MRAM in one DMA. One of them, the carrier,
 *           holds the addresses of the others, and then a link to the next batch
 *   list    a chain of batches under a lock. There are several, so that tasklets seldom wait
 *   fresh   the nodes at the end of the range that were never handed out
 *
 * A free node is in one cache, in one batch, or fresh. Every step takes a node out of one place
 * before it shows it in the next, so a fault may lose free nodes but never doubles one. */
#ifndef PIM_SLAB_INLINE_H
#define PIM_SLAB_INLINE_H

#include <pim_malloc.h>
#include <stdbool.h>

#ifdef __DPU__
#include <defs.h>
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define PIM_SLAB_MAX_TASKLETS 24u
#define PIM_SLAB_LISTS 4u
#define PIM_SLAB_SLOT_BYTES 4u /* an address, in a cache or a carrier */

/* The start of the range in MRAM. While the slab is in use, the copy in WRAM is the true one. */
typedef struct __attribute__((aligned(8))) {
    uint32_t magic; /* in WRAM, 0 while the slab is out of use */
    uint32_t version;
    uint32_t node_bytes;
    uint32_t batch_bytes; /* the most that a carrier holds; a multiple of 8 */
    uint32_t base;
    uint32_t end;
    uint32_t fresh; /* the first fresh node, or `end` */
    uint32_t root;
    uint32_t lists[PIM_SLAB_LISTS]; /* a link to the first batch, or 0 */
    uint32_t detached;              /* 1 or 0 */
    uint32_t checksum;              /* of the words above, if detached */
} pim_slab_header_t;

typedef struct {
    /* Each tasklet's first unused slot. A cache is aligned to its size, a power of two, and is
     * never left full. So it is empty when the low bits of its top are 0. */
    uint32_t *volatile tops[PIM_SLAB_MAX_TASKLETS];
    pim_slab_header_t header;
    uint32_t carve_bytes; /* constant: the fresh nodes that fill a cache */
} pim_slab_state_t;

/* Constant, so that the compiler can fold it into the calls. */
typedef const struct {
    pim_slab_state_t *state;
    uint32_t *slots; /* a cache for each tasklet, and room to align them */
    uint32_t tasklets;
    uint32_t node_bytes;
    uint32_t cache_bytes; /* of one tasklet */
    uint32_t batch_bytes; /* for a new slab; 0 if a size is impossible */
} pim_slab_t;

#ifdef __DPU__
#define PIM_SLAB_TASKLETS NR_TASKLETS
#define PIM_SLAB_CALL static inline
#else
#define PIM_SLAB_TASKLETS PIM_SLAB_MAX_TASKLETS
#define PIM_SLAB_CALL
#endif

/* ---- The geometry, worked out by the compiler ---- */

#define PIM_SLAB_BANK_BYTES (64u << 20)
#define PIM_SLAB_MIN(a, b) ((a) < (b) ? (a) : (b))
#define PIM_SLAB_POSSIBLE_NODE(bytes)                                                              \
    ((bytes) > 0 && (bytes) % 8 == 0 && (bytes) < PIM_SLAB_BANK_BYTES)
#define PIM_SLAB_POSSIBLE_CACHE(cache)                                                             \
    ((cache) >= 2 && (cache) <= 64 && ((cache) & ((cache)-1)) == 0)
#define PIM_SLAB_POSSIBLE(node_bytes, cache)                                                       \
    (PIM_SLAB_POSSIBLE_NODE(node_bytes) && PIM_SLAB_POSSIBLE_CACHE(cache))

#define PIM_SLAB_RANGE_BYTES(node_bytes, nodes, cache)                                             \
    (PIM_SLAB_HEADER_BYTES + (node_bytes) * ((nodes) + PIM_SLAB_MAX_TASKLETS * (cache)))

/* Whether that range fits in MRAM, worked out in 64 bits so that it cannot wrap. */
#define PIM_SLAB_FITS(node_bytes, nodes, cache)                                                    \
    (PIM_SLAB_RANGE_BYTES(node_bytes, 0ull + (nodes), cache) <= PIM_SLAB_BANK_BYTES)

/* PIM_SLAB_REQUIRE is the constant 0. If `condition` is a constant and false, it is a compile error
 * that names `mistake`; the condition is never evaluated.
 *
 * A constant 0 that is cast to `void *` is a null pointer constant, and any other value is not. So
 * only then does the ?: take the type of its other side, a pointer to a structure that is never
 * defined, which sizeof refuses. Every name is followed by a + or *, so that the text is arithmetic
 * to the preprocessor too, and PIM_SLAB_BYTES can stand in an #if. C++ has no such rule. */
#ifdef __cplusplus
#define PIM_SLAB_REQUIRE(condition, mistake) 0
#else
typedef void *pim_slab_any_t;
typedef struct pim_slab_node_size_must_be_a_multiple_of_8_below_64_MiB *pim_slab_bad_node_t;
typedef struct pim_slab_cache_must_be_a_power_of_two_from_2_to_64 *pim_slab_bad_cache_t;
typedef struct pim_slab_range_exceeds_MRAM_so_use_fewer_nodes_or_a_smaller_cache
    *pim_slab_bad_range_t;
/* clang-format off */
#define PIM_SLAB_REQUIRE(condition, mistake)                                                       \
    (0 * !(__extension__ +sizeof *(1 ? (pim_slab_any_t)+(uintptr_t)+(condition) : (mistake)+0)))
/* clang-format on */
#endif

#define PIM_SLAB_REQUIRE_SHAPE(node_bytes, cache)                                                  \
    (PIM_SLAB_REQUIRE(PIM_SLAB_POSSIBLE_NODE(0ull + (node_bytes)), pim_slab_bad_node_t) +          \
     PIM_SLAB_REQUIRE(PIM_SLAB_POSSIBLE_CACHE(cache), pim_slab_bad_cache_t))
#define PIM_SLAB_REQUIRE_RANGE(node_bytes, nodes, cache)                                           \
    PIM_SLAB_REQUIRE(PIM_SLAB_FITS(node_bytes, nodes, cache), pim_slab_bad_range_t)

/* A batch is three quarters of a cache, so that a few calls of either kind are hits after one has
 * moved; but no more than a carrier can hold, or a link can count. */
#define PIM_SLAB_MAX_BATCH_BYTES 120u
#define PIM_SLAB_BATCH_BYTES(node_bytes, cache)                                                    \
    PIM_SLAB_MIN(PIM_SLAB_MIN(node_bytes, PIM_SLAB_MAX_BATCH_BYTES),                               \
                 ((cache)*PIM_SLAB_SLOT_BYTES * 3 / 4 + 2) / 8 * 8)

#define PIM_SLAB_GEOMETRY(node_bytes, cache)                                                       \
    PIM_SLAB_TASKLETS, node_bytes, (cache)*PIM_SLAB_SLOT_BYTES,                                    \
        PIM_SLAB_POSSIBLE(node_bytes, cache) ? PIM_SLAB_BATCH_BYTES(node_bytes, cache) : 0

#define PIM_SLAB_CARVE_BYTES(node_bytes, cache)                                                    \
    (uint32_t) PIM_SLAB_MIN((uint64_t)(node_bytes) * (cache), PIM_SLAB_BANK_BYTES)

#define PIM_SLAB_SLOTS(cache) ((PIM_SLAB_TASKLETS + 1) * (cache))

#ifdef __cplusplus
#define PIM_SLAB_VARIABLES(name, node_bytes, cache)                                                \
    static pim_slab_state_t name##_state = {{}, {}, PIM_SLAB_CARVE_BYTES(node_bytes, cache)};      \
    static uint32_t name##_slots[PIM_SLAB_SLOTS(cache)];                                           \
    extern pim_slab_t name;                                                                        \
    pim_slab_t name = {&name##_state, name##_slots, PIM_SLAB_GEOMETRY(node_bytes, cache)}
#else
#define PIM_SLAB_VARIABLES(name, node_bytes, cache)                                                \
    pim_slab_t name = {                                                                            \
        &(pim_slab_state_t){.carve_bytes = PIM_SLAB_CARVE_BYTES(node_bytes, cache)},               \
        (uint32_t[PIM_SLAB_SLOTS(cache)]){0}, PIM_SLAB_GEOMETRY(node_bytes, cache)}
#endif

/* ---- The library, by bank offsets ---- */

pim_status_t pim_slab_format(pim_slab_t *slab, uint32_t base, uint32_t bytes);
pim_status_t pim_slab_load(pim_slab_t *slab, uint32_t base);
pim_status_t pim_slab_store(pim_slab_t *slab);

/* For a caller whose cache is empty: gives a node and puts more into the cache, or gives 0. */
uint32_t pim_slab_refill(pim_slab_state_t *state);

/* For a node that would fill the caller's cache: moves it to a list, with more from the cache. */
void pim_slab_spill(pim_slab_state_t *state, uint32_t node);

/* Writes zeros over a node. */
void pim_slab_zero(uint32_t node, uint32_t bytes);

/* Moves all that a tasklet has cached to a list. */
void pim_slab_flush(pim_slab_t *slab, uint32_t tasklet);

/* These two check the slab's sizes inline. Where the compiler sees the definition, the check then
 * takes no instructions. */
static inline pim_status_t pim_slab_init_at(pim_slab_t *slab, uint32_t base, uint32_t bytes)
{
    return slab->batch_bytes != 0 ? pim_slab_format(slab, base, bytes) : PIM_ERR_SLAB_SIZE;
}

static inline pim_status_t pim_slab_attach_at(pim_slab_t *slab, uint32_t base)
{
    return slab->batch_bytes != 0 ? pim_slab_load(slab, base) : PIM_ERR_SLAB_SIZE;
}

/* ---- A hit in the cache: five or six instructions, no lock and no DMA ---- */

static inline bool pim_slab_starts_cache(pim_slab_t *slab, const uint32_t *slot)
{
    return ((uintptr_t)slot & (slab->cache_bytes - 1)) == 0;
}

/* The store is volatile, so it stays before the store that raises the cache's top. A launch that
 * stops between the two then never leaves a slot counted but unset. */
static inline void pim_slab_set(volatile uint32_t *slot, uint32_t node)
{
    *slot = node;
}

/* The empty assembly keeps the address in a register. Without it, each branch works it out anew. */
static inline uint32_t *volatile *pim_slab_top(pim_slab_t *slab, uint32_t tasklet)
{
    uint32_t *volatile *top = &slab->state->tops[tasklet];
    __asm__("" : "+r"(top));
    return top;
}

static inline uint32_t pim_slab_take(pim_slab_t *slab, uint32_t tasklet)
{
    uint32_t *volatile *top = pim_slab_top(slab, tasklet);
    uint32_t *slot = *top;
    if (__builtin_expect(pim_slab_starts_cache(slab, slot), 0)) {
        return pim_slab_refill(slab->state);
    }
    *top = --slot;
    if (*slot == 0) {
        __builtin_unreachable(); /* so a hit skips the caller's test for NULL */
    }
    return *slot;
}

static inline void pim_slab_put(pim_slab_t *slab, uint32_t tasklet, uint32_t node)
{
    uint32_t *volatile *top = pim_slab_top(slab, tasklet);
    if (__builtin_expect(node == 0, 0)) {
        return;
    }
    uint32_t *slot = *top;
    if (__builtin_expect(pim_slab_starts_cache(slab, slot + 1), 0)) {
        pim_slab_spill(slab->state, node);
        return;
    }
    pim_slab_set(slot, node);
    *top = slot + 1;
}

static inline bool pim_slab_holds(const pim_slab_header_t *header, uint32_t offset)
{
    return offset >= header->base + sizeof *header && offset < header->end;
}

#ifdef __cplusplus
}
#endif

#endif
