/* The arenas of the `fast` heap, and the steps of a malloc and a free that need no DMA. src/fast is
 * built on them, and pim_new and pim_delete compile them into a kernel. Include pim_malloc.h
 * instead; nothing here is a promise. docs/internals.md has a picture.
 *
 *   grain      8 bytes. Every block starts on one.
 *   span       pages that are cut into the equal slots of one kind. MRAM holds its descriptor.
 *   arena      a tasklet's share of the heap. It owns the spans that it made.
 *   door       the lock of an arena. It covers the arena and the descriptors of its spans.
 *   run        an arena's neighbouring free slots of one kind, which malloc takes in order.
 *   open span  an arena's copy of one of its descriptors. A free changes only this copy.
 *   list       an arena's spans of one kind whose descriptors in MRAM show a free slot. */
#ifndef PIM_MALLOC_INLINE_H
#define PIM_MALLOC_INLINE_H

#include "pim_malloc.h"

/* ---- What this file needs of src/hal.h, on a DPU. Any other port is included before it. ---- */

#ifdef __DPU__
#include <defs.h>

#define PIM_HAL_STATE
#define PIM_HAL_DMA_ALIGNED __attribute__((aligned(8)))
#define PIM_HAL_RARELY(condition) __builtin_expect((condition), 0)

/* The DPU has no cache and keeps each tasklet in order, so only the compiler could reorder. */
#define PIM_HAL_BARRIER() __asm__ volatile("" ::: "memory")
#define pim_hal_peek(variable) (*(const volatile __typeof__(*(variable)) *)(variable))
#define pim_hal_poke(variable, value)                                                              \
    ((void)(*(volatile __typeof__(*(variable)) *)(variable) = (value)))
#define pim_hal_load(variable) pim_hal_then_barrier(pim_hal_peek(variable))
#define pim_hal_store(variable, value)                                                             \
    do {                                                                                           \
        PIM_HAL_BARRIER();                                                                         \
        pim_hal_poke(variable, value);                                                             \
    } while (0)

typedef uint8_t pim_hal_flag_t;

static __inline__ uint32_t pim_hal_then_barrier(uint32_t value)
{
    PIM_HAL_BARRIER();
    return value;
}

static __inline__ uint32_t pim_hal_tasklet(void)
{
    return me();
}
#endif

#ifdef PIM_HAL_STATE /* a host program has no port, and no use for the rest */

#define PIM_HAL_USUALLY(condition) (!PIM_HAL_RARELY(!(condition)))

/* On a DPU, each level of calls costs 10 to 20 instructions. */
#ifdef __DPU__
#define PIM_INLINE static __inline__ __attribute__((always_inline))
#else
#define PIM_INLINE static inline
#endif

/* ---- Doors. The paper's designs use them too. ---- */

/* An arena's own tasklet needs no hardware lock. It raises `owner` and then reads `guest`, while
 * any other tasklet raises `guest` and then waits for `owner` to fall. WRAM is sequentially
 * consistent, so at least one of the two sees the other's flag. src/core/door.h has the guest. */
typedef struct {
    pim_hal_flag_t owner; /* PIM_AWAY or PIM_RAISED */
    pim_hal_flag_t guest; /* also PIM_INSIDE, once the owner has been seen to be away */
} pim_door_t;

enum { PIM_AWAY, PIM_RAISED, PIM_INSIDE };

PIM_INLINE void pim_leave_as_owner(pim_door_t *door)
{
    pim_hal_store(&door->owner, PIM_AWAY);
}

/* Gives 0, and stays outside, if a guest is inside or is waiting. */
PIM_INLINE int pim_enter_as_owner(pim_door_t *door)
{
    pim_hal_store(&door->owner, PIM_RAISED);
    if (PIM_HAL_RARELY(pim_hal_load(&door->guest) != PIM_AWAY)) {
        pim_leave_as_owner(door);
        return 0;
    }
    return 1;
}

/* ---- Kinds of span ---- */

#define PIM_GRAIN_BYTES 8u
#define PIM_WORD_BITS 32u
#define PIM_MIN_SLOT_BYTES 16u
#define PIM_MAX_SLOTS (PIM_PAGE_BYTES / PIM_MIN_SLOT_BYTES)

/* The numbers are stored in descriptors. Without the two kinds around PIM_KIND_PAGE, rounding up to
 * pages would waste up to half of a block of 2 to 6 KB. */
enum {
    PIM_KIND_NONE,            /* no span starts at this page */
    PIM_KIND_LARGE,           /* 1 slot of any number of pages */
    PIM_KIND_TWO_THIRDS,      /* 3 slots in 2 pages */
    PIM_KIND_PAGE,            /* 1 slot in 1 page */
    PIM_KIND_PAGE_AND_A_HALF, /* 2 slots in 3 pages */
    PIM_KIND_FIRST_CLASS,     /* the size classes follow in order, each with spans of 1 page */

    /* The powers of two above the last class are classes too. A list of the most classes ends at
     * 160 or above, which leaves four of them. */
    PIM_KINDS = PIM_KIND_FIRST_CLASS + PIM_MAX_SIZE_CLASSES + 4
};

/* Powers of two, the sizes that DPU programs are known to ask for (24, 56, 136, 288), and in the
 * gaps sizes that leave little of a page over. Each class in use costs every arena a page. */
/* clang-format off */
#define PIM_EACH_DEFAULT_CLASS(DO)                                                                 \
    DO(16) DO(24) DO(32) DO(56) DO(64) DO(96) DO(128) DO(136) DO(160) DO(192) DO(256) DO(288)      \
    DO(408) DO(512) DO(680) DO(1024) DO(1360) DO(2048)
/* clang-format on */

/* How a span of one kind is cut into slots. */
typedef struct {
    uint16_t grains; /* of a slot */
    uint16_t reach;  /* the offset of the last slot, plus 1 */
    uint8_t last_slot;
    uint8_t pages;
    uint8_t shift;   /* a slot's size in bytes is an odd number times 2^shift */
    uint8_t inverse; /* of that odd number, modulo 256 */
} pim_shape_t;

PIM_INLINE uint8_t pim_inverse_of(uint8_t odd)
{
    uint8_t near = (uint8_t)(3 * odd ^ 2); /* right in 5 bits; a step of Newton's doubles that */
    return (uint8_t)(near * (uint8_t)(2 - odd * near));
}

/* The slot that starts `offset` bytes into a span, if one does. A DPU has no division, but an exact
 * quotient below 256 is the product with the divisor's inverse modulo 256. */
PIM_INLINE uint32_t pim_slot_at(const pim_shape_t *shape, uint32_t offset)
{
    return (uint8_t)((uint8_t)(offset >> shape->shift) * shape->inverse);
}

/* Whether that slot does start there. The rotation divides by 8, and leaves any remainder in the
 * top bits, where it matches no product. */
PIM_INLINE int pim_slot_starts_at(const pim_shape_t *shape, uint32_t slot, uint32_t offset)
{
    return (uint32_t)(uint8_t)slot * shape->grains == (offset >> 3 | offset << (PIM_WORD_BITS - 3));
}

/* ---- Arenas ---- */

/* The first 8 bytes of a descriptor. */
typedef struct {
    PIM_HAL_DMA_ALIGNED uint8_t kind;
    uint8_t owner;
    uint16_t pages;
    uint16_t free_slots; /* the set bits in the span's bitmap */
    uint16_t next;       /* while the span is listed: the next one's page, or 0 */
} pim_span_head_t;

typedef struct {
    pim_span_head_t head;
    uint32_t bits[PIM_MAX_SLOTS / PIM_WORD_BITS]; /* 1: free. The slots of a run are 0 here */
} pim_span_t;

/* An arena's run and list of one kind. */
typedef struct {
    uint16_t run_grains; /* the run's length; 0: it is empty */
    uint16_t list;       /* the page of the first listed span, or 0 */
    uint32_t run_last;   /* the address of the run's last slot */
} pim_bin_t;

typedef struct {
    pim_door_t door; /* first, where the emulator looks for it after a fault */
    uint8_t id;      /* its own tasklet's */

    /* How it takes pages; src/fast/take.c and pool.c explain. */
    uint8_t recent_kind; /* of the span that it made last */
    uint8_t batch;       /* the most spans of that kind that it makes at once next time */
    uint8_t lanes;       /* how many it skips; 0 unless it has lost a race for pages */
    uint16_t next_page;  /* where it looks first */

    /* Beside `open`, whose head is as in MRAM. */
    uint32_t open_start; /* the open span's address */
    uint16_t open_reach; /* as in its shape; 0: no span is open */
    uint8_t freed;       /* the bits that frees have set since it was opened or stored */
    uint8_t freeable;    /* what `freed` is when only one of its slots is still taken */

    pim_bin_t bins[PIM_KINDS - PIM_KIND_TWO_THIRDS]; /* large blocks have neither run nor list */
    pim_span_t open;
} pim_arena_t;

/* Both are NULL without a usable heap, which turns every call away. */
typedef struct {
    pim_arena_t *own;           /* also NULL if the heap is too small to give the tasklet one */
    pim_arena_t *last_freed_in; /* where its next free looks first */
} pim_tasklet_arenas_t;

/* For as many tasklets as a DPU has, since a program may have more than its library serves. The
 * arenas are those of the first tasklets, and one more entry ends every loop over them. */
extern PIM_HAL_STATE pim_tasklet_arenas_t pim_arenas_of[24 + 1];

/* The same as &arena->bins[kind - PIM_KIND_TWO_THIRDS]. On a DPU the fields before the bins are as
 * long as the two bins that are missing, so in this form the address takes one instruction. */
PIM_INLINE pim_bin_t *pim_bin_of(pim_arena_t *arena, uint32_t kind)
{
    size_t bin_0 = offsetof(pim_arena_t, bins) - PIM_KIND_TWO_THIRDS * sizeof(pim_bin_t);
    return (pim_bin_t *)(void *)((char *)arena + bin_0) + kind;
}

/* ---- For a caller that is inside the arena ---- */

/* Takes the run's first slot as `*block`, or gives 0 if the run is empty. A kind that the heap's
 * classes leave unused has slots of no length at address 0, so it sets `*block` to 0. */
PIM_INLINE int pim_take_from_run(pim_bin_t *bin, const pim_shape_t *shape, uint32_t *block)
{
    int32_t rest = bin->run_grains - shape->grains;
    if (PIM_HAL_RARELY(rest < 0)) {
        return 0;
    }
    bin->run_grains = (uint16_t)rest;
    *block = bin->run_last - (uint32_t)rest * PIM_GRAIN_BYTES;
    return 1;
}

/* Whether a slot of the open span could start at `address`. */
PIM_INLINE int pim_open_span_reaches(const pim_arena_t *arena, uint32_t address)
{
    return address - arena->open_start < arena->open_reach;
}

/* A slot of a span, with the bin and the shape of its kind. */
typedef struct {
    uint32_t address;
    uint32_t number;
    pim_bin_t *bin;
    const pim_shape_t *shape;
} pim_slot_t;

/* Less than the run's length for a slot in the run, and equal to it for the slot just before. */
PIM_INLINE uint32_t pim_grains_to_run_last(const pim_slot_t *slot)
{
    return (slot->bin->run_last - slot->address) / PIM_GRAIN_BYTES;
}

PIM_INLINE int pim_slot_is_free(const pim_span_t *span, const pim_slot_t *slot)
{
    uint32_t bit = 1u << slot->number % PIM_WORD_BITS;
    return PIM_HAL_RARELY((span->bits[slot->number / PIM_WORD_BITS] & bit) != 0) ||
           PIM_HAL_RARELY(pim_grains_to_run_last(slot) < slot->bin->run_grains);
}

/* Frees a live slot of the open span. If it can, the slot joins the run, where the next malloc
 * finds it with no DMA, and so keeps its span out of the pool. The last slot of a span never joins
 * a run that starts in the next span, since only a batch may lie across spans. Gives 0, and changes
 * nothing, if setting the slot's bit would leave the span with no taken slot. */
PIM_INLINE int pim_free_slot(pim_arena_t *arena, const pim_slot_t *slot)
{
    pim_bin_t *bin = slot->bin;
    if (bin->run_grains == 0) {
        bin->run_last = slot->address;
        bin->run_grains = slot->shape->grains;
        return 1;
    }
    if (PIM_HAL_RARELY(pim_grains_to_run_last(slot) == bin->run_grains) &&
        slot->number != slot->shape->last_slot) {
        bin->run_grains = (uint16_t)(bin->run_grains + slot->shape->grains);
        return 1;
    }
    if (PIM_HAL_RARELY(arena->freed == arena->freeable)) {
        return 0;
    }
    arena->open.bits[slot->number / PIM_WORD_BITS] |= 1u << slot->number % PIM_WORD_BITS;
    arena->freed++;
    return 1;
}

/* ---- What the macros of pim_malloc.h stand for on a DPU ---- */

extern const uint16_t pim_design_size_classes[]; /* the defaults; ends with 0 */

/* pim_init, for a size that is not 0, and classes and a prefill setting that are known to be valid.
 * It leaves out the prefill of `fast`. */
pim_status_t pim_init_unfilled(__mram_ptr void *base, uint32_t size, const uint16_t *classes,
                               pim_prefill_t prefill);

#ifdef __DPU__
/* Where the compiler can see that a program sets neither classes nor prefill, it links no code for
 * them. */
PIM_INLINE pim_status_t pim_init_inline(const pim_config_t *config)
{
    const pim_config_t defaults = {NULL, 0, NULL, PIM_PREFILL_DEFAULT};
    const pim_config_t given = config != NULL ? *config : defaults;
    int plain = given.size_classes == NULL &&
                (given.prefill == PIM_PREFILL_DEFAULT || given.prefill == PIM_PREFILL_OFF);
    if (!__builtin_constant_p(plain) || !plain) {
        return pim_init(config);
    }
    return pim_init_unfilled(given.base, given.size != 0 ? given.size : PIM_DEFAULT_HEAP_BYTES,
                             pim_design_size_classes, given.prefill);
}
#define pim_init(...) pim_init_inline(__VA_ARGS__)

/* Weak, since a kernel that uses pim_new must also link with the paper's designs, which lack it.
 * They leave pim_arenas_of NULL, so it is never read. */
extern pim_shape_t pim_shapes[PIM_KINDS] __attribute__((weak));

/* The default class that holds a type. All of it is constant, which is what makes the inline calls
 * quick. It has no `reach` or `pages`. Where a span has at most 32 slots, their numbers are worked
 * out modulo 32, which takes fewer instructions. */
typedef struct {
    uint32_t kind;
    pim_shape_t shape;
} pim_class_t;

#define PIM_CLASS_IF_IT_HOLDS(bytes) size <= (bytes) ? (bytes):
#define PIM_ONE_IF_TOO_SMALL(bytes) ((bytes) < size) + /* NOLINT: a term of a sum */

PIM_INLINE pim_class_t pim_default_class(size_t size)
{
    uint32_t bytes = PIM_EACH_DEFAULT_CLASS(PIM_CLASS_IF_IT_HOLDS) PIM_MAX_CLASS_BYTES;
    pim_class_t found;
    found.kind = (uint32_t)(PIM_EACH_DEFAULT_CLASS(PIM_ONE_IF_TOO_SMALL) PIM_KIND_FIRST_CLASS);
    found.shape.grains = (uint16_t)(bytes / PIM_GRAIN_BYTES);
    found.shape.last_slot = (uint8_t)(PIM_PAGE_BYTES / bytes - 1);
    found.shape.shift = (uint8_t)__builtin_ctz(bytes);
    found.shape.inverse = pim_inverse_of((uint8_t)(bytes >> found.shape.shift));
    if (found.shape.last_slot < PIM_WORD_BITS) {
        found.shape.inverse %= PIM_WORD_BITS;
    }
    return found;
}

/* Enters and gives the caller's own arena. NULL if the call must go out of line: the type is too
 * large, the heap's own classes differ at that kind, or the caller has no arena or meets a guest.
 */
PIM_INLINE pim_arena_t *pim_enter_for_class(size_t size, const pim_class_t *known)
{
    pim_arena_t *arena = pim_arenas_of[pim_hal_tasklet()].own;
    if (size - 1 >= PIM_MAX_CLASS_BYTES || PIM_HAL_RARELY(arena == NULL) ||
        PIM_HAL_RARELY(pim_shapes[known->kind].grains != known->shape.grains)) {
        return NULL;
    }
    return pim_enter_as_owner(&arena->door) ? arena : NULL;
}

/* The emulator knows a kernel that has inline calls by the names of the next two functions. */

PIM_INLINE __mram_ptr void *pim_new_inline(size_t size)
{
    const pim_class_t known = pim_default_class(size);
    pim_arena_t *arena = pim_enter_for_class(size, &known);
    uint32_t block;
    if (arena != NULL) {
        if (pim_take_from_run(pim_bin_of(arena, known.kind), &known.shape, &block)) {
            pim_leave_as_owner(&arena->door);
            return (__mram_ptr void *)(uintptr_t)block;
        }
        pim_leave_as_owner(&arena->door);
    }
    return pim_malloc(size);
}

/* Whatever needs a DMA goes to pim_free, and so does every mistake, which that names. */
PIM_INLINE pim_status_t pim_delete_inline(__mram_ptr void *block, size_t size)
{
    const pim_class_t known = pim_default_class(size);
    pim_arena_t *arena = pim_enter_for_class(size, &known);
    if (arena != NULL) {
        pim_slot_t slot = {(uint32_t)(uintptr_t)block, 0, pim_bin_of(arena, known.kind),
                           &known.shape};
        uint32_t offset = slot.address - arena->open_start;
        slot.number = pim_slot_at(slot.shape, offset);
        if (known.shape.last_slot < PIM_WORD_BITS) {
            slot.number %= PIM_WORD_BITS;
        }
        if (PIM_HAL_USUALLY(pim_open_span_reaches(arena, slot.address)) &&
            PIM_HAL_USUALLY(arena->open.head.kind == known.kind) &&
            PIM_HAL_USUALLY(pim_slot_starts_at(slot.shape, slot.number, offset)) &&
            !pim_slot_is_free(&arena->open, &slot) && pim_free_slot(arena, &slot)) {
            pim_leave_as_owner(&arena->door);
            return PIM_OK;
        }
        pim_leave_as_owner(&arena->door);
    }
    return pim_free(block);
}
#endif /* __DPU__ */
#endif /* PIM_HAL_STATE */

#endif
