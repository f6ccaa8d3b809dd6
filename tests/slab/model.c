#include "model.h"

#include <stdlib.h>
#include <string.h>

#define FENCE_BYTES 64u
#define FENCE 0xa5u
#define MOST_CACHE 64u
#define TRIM_ONE_IN 32u

pim_slab_t *define_slab(uint32_t node_bytes, uint32_t cache)
{
    static pim_slab_state_t state;
    static uint32_t slots[PIM_SLAB_SLOTS(MOST_CACHE)];
    static void *definition;
    pim_slab_t slab = {&state, slots, PIM_SLAB_GEOMETRY(node_bytes, cache)};
    state.carve_bytes = PIM_SLAB_CARVE_BYTES(node_bytes, cache);
    definition = definition != NULL ? definition : malloc(sizeof slab);
    return definition != NULL ? memcpy(definition, &slab, sizeof slab) : NULL;
}

static uint8_t *base_of(const slab_model_t *model)
{
    return pim_emu_mram(model->dpu) + model->shape.base;
}

static uint32_t range_bytes(const slab_shape_t *shape)
{
    return PIM_SLAB_HEADER_BYTES + shape->nodes * shape->node_bytes + shape->spare;
}

/* As much of the fence before the range as the bank has room for. */
static uint32_t fence_before(const slab_shape_t *shape)
{
    return shape->base < FENCE_BYTES ? shape->base : FENCE_BYTES;
}

static bool all_are(const uint8_t *bytes, uint32_t count, uint8_t value)
{
    return count == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, count - 1) == 0);
}

const char *slab_model_start(slab_model_t *model, pim_emu_t *dpu, const slab_shape_t *shape)
{
    pim_emu_reload(dpu, shape->tasklets);
    pim_emu_act_as(dpu, 0);
    memset(model, 0, sizeof *model);
    model->dpu = dpu;
    model->shape = *shape;
    model->slab = define_slab(shape->node_bytes, shape->cache);
    pim_emu_fill_junk(dpu, shape->base, range_bytes(shape), shape->nodes);
    memset(base_of(model) - fence_before(shape), FENCE, fence_before(shape));
    memset(base_of(model) + range_bytes(shape), FENCE, FENCE_BYTES);
    return pim_slab_init(model->slab, base_of(model), range_bytes(shape)) == PIM_OK
               ? NULL
               : "a possible slab was refused";
}

/* The node's number, or SLAB_MODEL_NODES if no node starts there. */
static uint32_t number_of(const slab_model_t *model, const uint8_t *node)
{
    uintptr_t offset = (uintptr_t)node - (uintptr_t)base_of(model) - PIM_SLAB_HEADER_BYTES;
    uintptr_t number = offset / model->shape.node_bytes;
    return offset % model->shape.node_bytes == 0 && number < model->shape.nodes ? (uint32_t)number
                                                                                : SLAB_MODEL_NODES;
}

static const char *record(slab_model_t *model, slab_slot_t *slot, uint8_t *node, uint8_t fill)
{
    uint32_t number = number_of(model, node);
    if (number == SLAB_MODEL_NODES || !pim_slab_owns(model->slab, node)) {
        return "an allocation is no node of the range";
    }
    if (model->live[number]) {
        return "a live node was handed out again";
    }
    model->live[number] = true;
    *slot = (slab_slot_t){memset(node, fill, model->shape.node_bytes), fill, false};
    return NULL;
}

static const char *allocate(slab_model_t *model, slab_slot_t *slot, uint8_t fill)
{
    uint32_t *most = model->most_taken;
    most[pim_emu_tasklet()] = model->taken++;
    for (uint32_t other = 0; other < model->shape.tasklets; other++) {
        if (other != pim_emu_tasklet() && model->taken > most[other]) {
            most[other] = model->taken;
        }
    }
    uint8_t *node = pim_slab_alloc(model->slab);
    if (node != NULL) {
        return record(model, slot, node, fill);
    }
    model->taken--;
    uint32_t out_of_reach = (model->shape.tasklets - 1) * (model->shape.cache - 1);
    return most[pim_emu_tasklet()] + out_of_reach < model->shape.nodes
               ? "NULL, though nodes were free and in no cache"
               : NULL;
}

static const char *release(slab_model_t *model, slab_slot_t *slot)
{
    uint8_t *node = slot->node;
    if (!all_are(node, model->shape.node_bytes, slot->fill)) {
        return "a live node was overwritten";
    }
    slot->node = NULL;
    model->live[number_of(model, node)] = false;
    pim_slab_free(model->slab, node);
    model->taken--;
    return NULL;
}

const char *slab_model_step(slab_model_t *model, uint32_t choice)
{
    slab_slot_t *slot = &model->slots[(choice >> 16) % (model->shape.nodes + 1)];
    bool allocating = (choice >> 8 & 1) != 0;
    if ((choice >> 9) % TRIM_ONE_IN == 1) {
        pim_slab_trim(model->slab);
        return NULL;
    }
    for (uint32_t tries = 0; slot->busy || (slot->node == NULL) != allocating; tries++) {
        if (tries == model->shape.nodes) {
            return NULL;
        }
        slot = slot != &model->slots[model->shape.nodes] ? slot + 1 : model->slots;
    }
    slot->busy = true;
    const char *broken = allocating ? allocate(model, slot, (uint8_t)choice) : release(model, slot);
    slot->busy = false;
    return broken;
}

const char *slab_model_cross(slab_model_t *model, uint32_t tasklets, uint32_t cache)
{
    if (pim_slab_detach(model->slab) != PIM_OK || pim_slab_alloc(model->slab) != NULL) {
        return "detach failed, or left the slab in use";
    }
    pim_emu_reload(model->dpu, tasklets);
    model->shape.tasklets = tasklets;
    model->slab = define_slab(model->shape.node_bytes, cache);
    pim_status_t status = pim_slab_attach(model->slab, base_of(model));
    if (status == PIM_ERR_SLAB_CACHE && cache < model->shape.cache) {
        cache = model->shape.cache;
        model->slab = define_slab(model->shape.node_bytes, cache);
        status = pim_slab_attach(model->slab, base_of(model));
    }
    model->shape.cache = cache;
    return status == PIM_OK ? NULL : "a detached slab was refused";
}

const char *slab_model_finish(slab_model_t *model, uint32_t may_be_lost)
{
    const slab_shape_t *shape = &model->shape;
    const char *broken = NULL;
    for (uint32_t index = 0; broken == NULL && index <= shape->nodes; index++) {
        broken = model->slots[index].node != NULL ? release(model, &model->slots[index]) : NULL;
    }
    for (uint32_t tasklet = shape->tasklets; tasklet-- != 0;) {
        pim_emu_act_as(model->dpu, tasklet);
        pim_slab_trim(model->slab);
    }
    uint32_t count = 0;
    for (uint8_t *node; broken == NULL && (node = pim_slab_alloc(model->slab)) != NULL; count++) {
        broken = record(model, &model->slots[count], node, 0);
    }
    if (broken == NULL && count + may_be_lost < shape->nodes) {
        return "free nodes were lost";
    }
    bool fenced = all_are(base_of(model) - fence_before(shape), fence_before(shape), FENCE) &&
                  all_are(base_of(model) + range_bytes(shape), FENCE_BYTES, FENCE);
    return broken != NULL || fenced ? broken : "MRAM outside the range was written";
}
