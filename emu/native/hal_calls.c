/* The host port's calls, apart from DMA. */
#include "engine.h"

uint32_t pim_native_program_tasklets(void)
{
    return pim_native_self()->dpu->config.tasklets;
}

uint32_t pim_native_heap_start(void)
{
    return pim_native_self()->dpu->config.heap_start;
}

static pim_lock_t *hal_lock(uint32_t lock)
{
    if (lock >= PIM_NATIVE_HAL_LOCKS) {
        PIM_NATIVE_FAULT("the allocator has no lock %u", lock);
    }
    return &pim_native_self()->dpu->hal_locks[lock];
}

void pim_native_hal_lock(uint32_t lock)
{
    pim_native_lock(hal_lock(lock), "a lock of the allocator");
}

bool pim_native_hal_try_lock(uint32_t lock)
{
    return pim_native_try_lock(hal_lock(lock));
}

/* Hardware lets anyone unlock, but in the allocator that is always a bug. */
void pim_native_hal_unlock(uint32_t lock)
{
    if (__atomic_load_n(hal_lock(lock), __ATOMIC_RELAXED) != pim_emu_tasklet() + 1) {
        PIM_NATIVE_FAULT("the allocator unlocked lock %u, which this tasklet does not hold", lock);
    }
    pim_native_unlock(hal_lock(lock));
}

void pim_native_hal_await_zero(const uint32_t *word)
{
    pim_native_await_zero(word, "another tasklet to clear a flag of the allocator");
}

void pim_native_stop_shared_init(void)
{
    PIM_NATIVE_FAULT("pim_init, pim_attach and pim_recover are for one tasklet, but two call them "
                     "at once: put the call under `if (me() == 0)`, and a barrier after it");
}

void pim_native_broken_invariant(const char *condition, const char *file, int line)
{
    PIM_NATIVE_FAULT("%s:%d: the allocator's invariant `%s` is broken; has something overwritten "
                     "its metadata?",
                     file, line, condition);
}

static pim_cam_t *cam_with_entry(uint32_t index)
{
    pim_cam_t *cam = &pim_native_self()->dpu->cam;
    if (index >= cam->entries) {
        PIM_NATIVE_FAULT("the buddy cache has no entry %u", index);
    }
    return cam;
}

void pim_native_init_bc(void)
{
    pim_cam_clear(&pim_native_self()->dpu->cam);
}

int32_t pim_native_lookup_bc(uint32_t tag)
{
    pim_tasklet_t *self = pim_native_self();
    int32_t index = pim_cam_lookup(&self->dpu->cam, tag);
    self->counters.cache_hits += index >= 0;
    self->counters.cache_misses += index < 0;
    return index;
}

uint32_t pim_native_read_bc(uint32_t index)
{
    return pim_cam_read(cam_with_entry(index), index);
}

void pim_native_write_bc(uint32_t index, uint32_t tag, uint32_t value)
{
    pim_cam_write(cam_with_entry(index), index, tag, value);
}
