/* pim_engine.h on the native engine, apart from MRAM. */
#include "platform/sanitizers.h"
#include "state.h"

#include <pim_engine.h>

#define WRAM_HEAP_BYTES 65536u
#define STACK_WORDS 256

static uint32_t asleep[PIM_EMU_MAX_TASKLETS];

uint32_t pim_engine_id(void)
{
    return pim_emu_tasklet();
}

void pim_engine_acquire(uint8_t *bit)
{
    pim_native_lock(pim_sdk_lock_of(bit), "a mutex");
}

uint32_t pim_engine_try_acquire(uint8_t *bit)
{
    return pim_native_try_lock(pim_sdk_lock_of(bit));
}

void pim_engine_release(uint8_t *bit)
{
    pim_native_unlock(pim_sdk_lock_of(bit));
}

void pim_engine_sleep(uint8_t *bit)
{
    __atomic_store_n(&asleep[pim_emu_tasklet()], 1, __ATOMIC_SEQ_CST);
    pim_native_unlock(pim_sdk_lock_of(bit));
    pim_native_await_zero(&asleep[pim_emu_tasklet()], "a barrier, semaphore or handshake");
}

void pim_engine_wake(uint32_t tasklet)
{
    PIM_IF_LINKED(tsan_release, &asleep[tasklet]);
    __atomic_store_n(&asleep[tasklet], 0, __ATOMIC_SEQ_CST);
}

void pim_engine_perf_config(uint32_t counts, uint32_t reset)
{
    (void)counts;
    (void)reset;
}

uint32_t pim_engine_perf_steps(void)
{
    return 0;
}

int pim_engine_stack_room(void)
{
    return STACK_WORDS;
}

void pim_engine_fault(const char *reason)
{
    PIM_NATIVE_FAULT("%s", reason);
}

char *pim_engine_wram_heap(uint32_t *bytes)
{
    static __dma_aligned char heap[WRAM_HEAP_BYTES];
    *bytes = sizeof heap;
    return heap;
}
