/* The calls of pim_slab.h on the native engine: the real ones, with failure injection and, for
 * config.check_blocks, the checks around them. */
#include "use.h"

static uint32_t place_of(const void *pointer)
{
    return pointer != NULL ? pim_native_place(pointer) : 0;
}

static void *pointer_to(uint32_t place)
{
    return place != 0 ? pim_native_memory_at(pim_native_self()->dpu, place) : NULL;
}

/* A DPU program gives a fixed base as a number, which is an offset into the bank. */
static uint32_t place_of_base(const void *base)
{
    uint32_t place = pim_native_place(base);
    bool is_number = place >= PIM_NATIVE_PLACES && (uintptr_t)base < PIM_HAL_BANK_BYTES;
    return is_number ? (uint32_t)(uintptr_t)base : place;
}

static pim_status_t note_opening(pim_slab_t *slab, pim_status_t status)
{
    if (status == PIM_OK) {
        pim_slab_use_t *use = pim_slab_begin_use(slab);
        if (use->blocks != NULL) {
            pim_slab_guard(use);
        }
    }
    return status;
}

/* The slab's entry, if it is in use and its nodes are being checked. */
static pim_slab_use_t *checked(pim_slab_t *slab)
{
    pim_slab_use_t *use = pim_slab_use(slab);
    return use != NULL && use->blocks != NULL ? use : NULL;
}

pim_status_t pim_slab_init(pim_slab_t *slab, void *base, uint32_t bytes)
{
    (void)pim_slab_use(slab);
    return note_opening(slab, pim_slab_init_at(slab, place_of_base(base), bytes));
}

pim_status_t pim_slab_attach(pim_slab_t *slab, void *base)
{
    (void)pim_slab_use(slab);
    return note_opening(slab, pim_slab_attach_at(slab, place_of_base(base)));
}

pim_status_t pim_slab_detach(pim_slab_t *slab)
{
    pim_slab_use_t *use = checked(slab);
    if (use != NULL) {
        pim_slab_return_withheld(slab, use);
        pim_blocks_set_heap(use->blocks, 0, 0);
    }
    return pim_slab_store(slab);
}

void *pim_slab_alloc(pim_slab_t *slab)
{
    pim_slab_use_t *use = checked(slab);
    if (pim_native_must_fail()) {
        return NULL;
    }
    return pointer_to(use != NULL ? pim_slab_take_checked(slab, use)
                                  : pim_slab_take(slab, pim_hal_tasklet()));
}

void *pim_slab_calloc(pim_slab_t *slab)
{
    void *node = pim_slab_alloc(slab);
    if (node != NULL) {
        pim_slab_zero(place_of(node), slab->node_bytes);
    }
    return node;
}

void pim_slab_free(pim_slab_t *slab, void *node)
{
    if (node == NULL) {
        return;
    }
    pim_slab_use_t *use = pim_slab_use(slab);
    if (use == NULL) {
        PIM_NATIVE_FAULT("invalid free: pim_slab_free on a slab that is neither initialised nor "
                         "attached");
    }
    if (use->blocks != NULL) {
        pim_slab_put_checked(slab, use, place_of(node));
    } else {
        pim_slab_put(slab, pim_hal_tasklet(), place_of(node));
    }
}

/* The nodes that the checks withhold need no trimming, since any tasklet can get them. */
void pim_slab_trim(pim_slab_t *slab)
{
    (void)pim_slab_use(slab);
    pim_slab_flush(slab, pim_hal_tasklet());
}

bool pim_slab_owns(const pim_slab_t *slab, const void *pointer)
{
    return pim_slab_holds(&slab->state->header, place_of(pointer));
}

void pim_slab_set_root(pim_slab_t *slab, void *node)
{
    slab->state->header.root = place_of(node);
}

void *pim_slab_root(const pim_slab_t *slab)
{
    return pointer_to(slab->state->header.root);
}
