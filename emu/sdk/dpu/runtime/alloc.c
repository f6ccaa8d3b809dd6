#include <alloc.h>
#include <pim_engine.h>

static uint8_t __atomic_bit lock;
static uint32_t used;

void *mem_alloc(size_t size)
{
    uint32_t bytes;
    char *heap = pim_engine_wram_heap(&bytes);
    pim_engine_acquire(&lock);
    uint32_t start = used;
    if (size > bytes - start) {
        pim_engine_fault("mem_alloc: WRAM is full");
    }
    used = (start + (uint32_t)size + 7) & ~7u;
    pim_engine_release(&lock);
    return heap + start;
}

void *mem_reset(void)
{
    uint32_t bytes;
    pim_engine_acquire(&lock);
    used = 0;
    pim_engine_release(&lock);
    return pim_engine_wram_heap(&bytes);
}
