/* The public allocator calls on the native engine: the real ones, with failure injection and, for
 * config.check_blocks, red zones and a quarantine around them. Otherwise they only pass the call
 * on. */
#include "wrappers.h"
#include "blocks.h"
#include "core/door.h"
#include "engine.h"

#include <string.h>

#define MIN_RED_ZONE_BYTES 32u
#define MAX_RED_ZONE_BYTES 2048u
#define QUARANTINE_SHARE 8u /* of the heap */

extern __typeof__(pim_init) pim_unwrapped_init, pim_unwrapped_attach, pim_unwrapped_recover,
    pim_unwrapped_resume;
extern __typeof__(pim_rest_of_mram) pim_unwrapped_rest_of_mram;
extern __typeof__(pim_malloc) pim_unwrapped_malloc;
extern __typeof__(pim_calloc) pim_unwrapped_calloc, pim_unwrapped_aligned_alloc;
extern __typeof__(pim_realloc) pim_unwrapped_realloc;
extern __typeof__(pim_free) pim_unwrapped_free;
extern __typeof__(pim_usable_size) pim_unwrapped_usable_size;
extern __typeof__(pim_trim) pim_unwrapped_trim, pim_unwrapped_trim_all, pim_unwrapped_reset;
extern __typeof__(pim_stats) pim_unwrapped_stats;
extern __typeof__(pim_walk) pim_unwrapped_walk;
extern __typeof__(pim_detach) pim_unwrapped_detach, pim_unwrapped_suspend;

pim_recorder_t *pim_native_recorder;

/* The DPU whose MRAM the allocator's variables describe, or NULL while there is no heap. */
static pim_emu_t *heap_owner;

/* Gives the record of blocks, or NULL unless they are being checked. Faults if the caller may not
 * use the heap now. */
static pim_blocks_t *record(void)
{
    pim_emu_t *dpu = pim_native_self()->dpu;
    if (heap_owner != NULL && heap_owner != dpu) {
        PIM_NATIVE_FAULT("another DPU has the heap: detach it, or destroy that DPU, first");
    }
    pim_blocks_t *blocks = heap_owner != NULL ? dpu->blocks : NULL;
    pim_lock_t opener = __atomic_load_n(&dpu->heap_opener, __ATOMIC_RELAXED);
    if (dpu->blocks != NULL && opener != 0) {
        PIM_NATIVE_FAULT("the heap is used while tasklet %u is still opening it: wait at a barrier "
                         "after pim_init, pim_attach or pim_recover",
                         opener - 1u);
    }
    return blocks;
}

static uint32_t extent_of(const void *block)
{
    return (uint32_t)pim_unwrapped_usable_size(block);
}

/* ---- The heap ---- */

static void note_no_heap(void)
{
    if (heap_owner != NULL) {
        if (heap_owner->blocks != NULL) {
            pim_blocks_set_heap(heap_owner->blocks, 0, 0);
        }
        heap_owner->drop_heap = NULL;
        heap_owner = NULL;
    }
}

static void stop_serving(void)
{
    pim_served = (pim_served_t){0};
    memset(pim_arenas_of, 0, sizeof pim_arenas_of);
}

static void drop_heap(void)
{
    stop_serving();
    pim_heap.magic = 0;
    note_no_heap();
}

static bool in_use(const pim_door_t *door)
{
    return door->owner != PIM_AWAY || door->guest != PIM_AWAY;
}

/* What timed/relaunch.c does for a DPU's program: after a launch that stopped inside the allocator,
 * calls give PIM_ERR_INTERRUPTED instead of waiting for its tasklets. */
static void interrupt_heap(void)
{
    bool inside = pim_served.bytes == 0 || pim_tree_in_use != 0;
    for (uint32_t id = 0; !inside && id < PIM_HAL_TASKLETS; id++) {
        const pim_arena_t *arena = pim_arenas_of[id].own;
        inside = in_use(arena != NULL ? &arena->door : &pim_cache_doors[id]);
    }
    if (inside) {
        stop_serving();
    }
}

static int inherit(void *block, size_t usable_size, void *blocks)
{
    pim_blocks_inherit(blocks, pim_hal_offset(block), (uint32_t)usable_size);
    return 0;
}

static void note_opening(pim_status_t status)
{
    if (status == PIM_OK || !pim_has_heap()) {
        note_no_heap();
    }
    if (status == PIM_OK) {
        heap_owner = pim_native_self()->dpu;
        heap_owner->drop_heap = drop_heap;
        if (heap_owner->blocks != NULL) {
            pim_blocks_set_heap(heap_owner->blocks, pim_heap.base, pim_heap.size & ~7u);
            (void)pim_unwrapped_walk(inherit, heap_owner->blocks);
        }
    }
}

/* The allocator refuses two tasklets that open a heap at the same moment, as they would on a DPU.
 * Here one may finish before the other starts. So this faults for a tasklet that opens a heap after
 * another has, if it has passed no lock, barrier or other scheduling point in this launch. */
static void refuse_second_opener(void)
{
    const pim_tasklet_t *self = pim_native_self();
    if (self->way_out != NULL && self->steps == 0 &&
        __atomic_load_n(&self->dpu->heap_opened, __ATOMIC_RELAXED)) {
        pim_native_stop_shared_init();
    }
}

/* A DPU program gives a fixed base as a number, which is an offset into the bank. */
static void *placed_base(const void *base)
{
    bool is_offset =
        (uintptr_t)base < PIM_HAL_BANK_BYTES && pim_hal_offset(base) >= PIM_HAL_BANK_BYTES;
    return is_offset ? pim_hal_pointer((uint32_t)(uintptr_t)base) : (void *)base;
}

uint32_t pim_rest_of_mram(const void *base)
{
    return pim_unwrapped_rest_of_mram(placed_base(base));
}

static pim_status_t open_heap(pim_status_t (*how)(const pim_config_t *), const pim_config_t *config)
{
    pim_config_t placed = config != NULL ? *config : (pim_config_t){0};
    placed.base = placed_base(placed.base);
    refuse_second_opener();
    pim_native_note_heap_opening();
    pim_emu_t *dpu = pim_native_self()->dpu;
    __atomic_store_n(&dpu->interrupt_heap, interrupt_heap, __ATOMIC_RELAXED);
    __atomic_store_n(&dpu->heap_opener, (pim_lock_t)(pim_hal_tasklet() + 1), __ATOMIC_RELAXED);
    pim_status_t status = how(config != NULL ? &placed : NULL);
    if (status == PIM_OK) {
        __atomic_store_n(&dpu->heap_opened, true, __ATOMIC_RELAXED);
    }
    note_opening(status);
    __atomic_store_n(&dpu->heap_refusal, status != PIM_OK ? pim_status_name(status) : NULL,
                     __ATOMIC_RELAXED);
    __atomic_store_n(&dpu->heap_opener, 0, __ATOMIC_RELAXED);
    return status;
}

pim_status_t pim_init(const pim_config_t *config)
{
    pim_status_t status = open_heap(pim_unwrapped_init, config);
    if (status == PIM_OK) {
        pim_record_reset(pim_native_recorder);
    }
    return status;
}

pim_status_t pim_attach(const pim_config_t *config)
{
    return open_heap(pim_unwrapped_attach, config);
}

pim_status_t pim_recover(const pim_config_t *config)
{
    return open_heap(pim_unwrapped_recover, config);
}

pim_status_t pim_resume(const pim_config_t *config)
{
    return open_heap(pim_unwrapped_resume, config);
}

static void shrink_quarantine(uint32_t keep_bytes)
{
    pim_blocks_t *blocks = record();
    uint32_t offset;
    while (blocks != NULL && (offset = pim_blocks_release(blocks, keep_bytes)) != 0) {
        (void)pim_unwrapped_free(pim_hal_pointer(offset));
    }
}

static pim_status_t leave_heap(pim_status_t (*how)(void))
{
    shrink_quarantine(0);
    pim_status_t status = how();
    if (!pim_has_heap()) {
        note_no_heap();
    }
    return status;
}

pim_status_t pim_detach(void)
{
    return leave_heap(pim_unwrapped_detach);
}

pim_status_t pim_suspend(void)
{
    return leave_heap(pim_unwrapped_suspend);
}

void pim_reset(void)
{
    pim_blocks_t *blocks = record();
    if (blocks != NULL) {
        pim_blocks_free_all(blocks);
    }
    pim_record_reset(pim_native_recorder);
    pim_unwrapped_reset();
}

void pim_trim(void)
{
    shrink_quarantine(0);
    pim_unwrapped_trim();
}

void pim_trim_all(void)
{
    shrink_quarantine(0);
    pim_unwrapped_trim_all();
}

void pim_stats(pim_stats_t *out)
{
    shrink_quarantine(0);
    pim_unwrapped_stats(out);
}

typedef struct {
    pim_visitor_t visit;
    void *context;
} walk_t;

static int visit_without_red_zone(void *block, size_t usable_size, void *context)
{
    const walk_t *walk = context;
    return walk->visit(block, record() != NULL ? pim_usable_size(block) : usable_size,
                       walk->context);
}

pim_status_t pim_walk(pim_visitor_t visit, void *context)
{
    walk_t walk = {visit, context};
    shrink_quarantine(0);
    return pim_unwrapped_walk(visit != NULL ? visit_without_red_zone : NULL, &walk);
}

/* ---- Blocks ---- */

static size_t with_red_zone(size_t size)
{
    size_t zone = size < MIN_RED_ZONE_BYTES ? MIN_RED_ZONE_BYTES : size;
    return size + (zone < MAX_RED_ZONE_BYTES ? zone : MAX_RED_ZONE_BYTES);
}

/* The three ways to allocate, as functions of an argument and a size. */
typedef void *(*source_t)(size_t argument, size_t size);

static void *plain(size_t unused, size_t size)
{
    (void)unused;
    return pim_unwrapped_malloc(size);
}

/* When memory is short, this first empties the quarantine, and then does without the red zone. */
static void *allocate_checked(pim_blocks_t *blocks, source_t source, size_t argument, size_t size)
{
    if (size > PIM_HAL_BANK_BYTES) {
        return NULL;
    }
    void *block = source(argument, with_red_zone(size));
    if (block == NULL) {
        shrink_quarantine(0);
        block = source(argument, with_red_zone(size));
    }
    if (block == NULL) {
        block = source(argument, size);
    }
    if (block != NULL) {
        pim_blocks_add(blocks, pim_hal_offset(block), (uint32_t)size, extent_of(block));
    }
    return block;
}

static void *checked_malloc(size_t size)
{
    pim_blocks_t *blocks = record();
    if (size != 0 && pim_native_must_fail()) {
        return NULL;
    }
    return blocks != NULL && size != 0 ? allocate_checked(blocks, plain, 0, size)
                                       : pim_unwrapped_malloc(size);
}

static void *checked_calloc(size_t count, size_t size)
{
    pim_blocks_t *blocks = record();
    bool wanted = count != 0 && size != 0;
    if (wanted && pim_native_must_fail()) {
        return NULL;
    }
    return blocks != NULL && wanted && count <= SIZE_MAX / size
               ? allocate_checked(blocks, pim_unwrapped_calloc, 1, count * size)
               : pim_unwrapped_calloc(count, size);
}

static void *checked_aligned_alloc(size_t alignment, size_t size)
{
    pim_blocks_t *blocks = record();
    if (size != 0 && pim_native_must_fail()) {
        return NULL;
    }
    return blocks != NULL && size != 0
               ? allocate_checked(blocks, pim_unwrapped_aligned_alloc, alignment, size)
               : pim_unwrapped_aligned_alloc(alignment, size);
}

static void free_checked(pim_blocks_t *blocks, const char *call, const void *block)
{
    if (!pim_blocks_free(blocks, pim_hal_offset(block), true)) {
        pim_blocks_reject(blocks, call, pim_hal_offset(block));
    }
    shrink_quarantine(blocks->heap_bytes / QUARANTINE_SHARE);
}

static pim_status_t checked_free(void *block)
{
    pim_blocks_t *blocks = record();
    if (blocks == NULL || block == NULL) {
        return pim_unwrapped_free(block);
    }
    free_checked(blocks, "pim_free", block);
    return PIM_OK;
}

/* Moves the block if it can, so that a pointer kept from before is caught. */
static void *resize_checked(pim_blocks_t *blocks, void *block, size_t size)
{
    uint32_t offset = pim_hal_offset(block);
    uint32_t old_size = pim_blocks_widen(blocks, offset);
    if (old_size == 0) {
        pim_blocks_reject(blocks, "pim_realloc", offset);
    }
    void *moved = allocate_checked(blocks, plain, 0, size);
    if (moved != NULL) {
        memcpy(moved, block, size < old_size ? size : old_size);
        free_checked(blocks, "pim_realloc", block);
        return moved;
    }
    (void)pim_blocks_free(blocks, offset, false);
    moved = pim_unwrapped_realloc(block, size);
    const void *kept = moved != NULL ? moved : block;
    pim_blocks_add(blocks, pim_hal_offset(kept), moved != NULL ? (uint32_t)size : old_size,
                   extent_of(kept));
    return moved;
}

static void *checked_realloc(void *block, size_t size)
{
    pim_blocks_t *blocks = record();
    if (size != 0 && pim_native_must_fail()) {
        return NULL;
    }
    if (blocks == NULL || (block == NULL && size == 0)) {
        return pim_unwrapped_realloc(block, size);
    }
    if (size == 0) {
        free_checked(blocks, "pim_realloc", block);
        return NULL;
    }
    return block != NULL ? resize_checked(blocks, block, size)
                         : allocate_checked(blocks, plain, 0, size);
}

size_t pim_usable_size(const void *block)
{
    pim_blocks_t *blocks = record();
    return blocks != NULL ? pim_blocks_widen(blocks, pim_hal_offset(block))
                          : pim_unwrapped_usable_size(block);
}

/* ---- Recording ---- */

static pim_recorded_call_t begin_call(const void *block, uint64_t size)
{
    return pim_record_call(pim_native_recorder, pim_hal_tasklet(), pim_hal_offset(block), size);
}

static void *end_call(pim_recorded_call_t call, void *block)
{
    if (heap_owner == NULL) {
        pim_native_note_missing_heap();
    }
    pim_record_return(pim_native_recorder, call, pim_hal_offset(block));
    return block;
}

void *pim_malloc(size_t size)
{
    pim_recorded_call_t call = begin_call(NULL, size);
    return end_call(call, checked_malloc(size));
}

void *pim_calloc(size_t count, size_t size)
{
    pim_recorded_call_t call = begin_call(NULL, (uint64_t)count * size);
    return end_call(call, checked_calloc(count, size));
}

void *pim_aligned_alloc(size_t alignment, size_t size)
{
    pim_recorded_call_t call = begin_call(NULL, size);
    return end_call(call, checked_aligned_alloc(alignment, size));
}

void *pim_realloc(void *block, size_t size)
{
    pim_recorded_call_t call = begin_call(block, size);
    return end_call(call, checked_realloc(block, size));
}

pim_status_t pim_free(void *block)
{
    (void)begin_call(block, 0);
    return checked_free(block);
}
