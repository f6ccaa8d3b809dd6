/* pim_engine.h on the native engine. */
#include "native.h"

#include "device/dma.h"
#include "native/mram.h"

#include <defs.h>
#include <string.h>

#define WRAM_HEAP_BYTES 65536u
#define NUMBERED_BITS 256u
#define STACK_WORDS 256

/* `__mram` variables are host variables, in a section whose ends the linker names. */
extern char __start_pim_mram[] __weak;
extern char __stop_pim_mram[] __weak;

static uint32_t asleep[PIM_EMU_MAX_TASKLETS];

static uintptr_t variable_bytes(void)
{
    return (uintptr_t)__stop_pim_mram - (uintptr_t)__start_pim_mram;
}

bool pim_low_halves_differ(const uint8_t *bank)
{
    uint32_t gap = (uint32_t)((uintptr_t)__start_pim_mram - (uintptr_t)bank);
    return variable_bytes() == 0 || (gap >= PIM_BANK_BYTES && 0 - gap >= variable_bytes());
}

/* A DPU takes any number for an atomic bit, and programs do pass NULL and bytes of addresses. */
static uint8_t *lock_of(uint8_t *bit)
{
    static uint8_t numbered[NUMBERED_BITS];
    return (uintptr_t)bit < NUMBERED_BITS ? &numbered[(uintptr_t)bit] : bit;
}

uint32_t pim_engine_id(void)
{
    return pim_emu_tasklet();
}

/* Whether a DMA is to a `__mram` variable; if so, it has been checked. */
static bool to_variable(const void *mram, const void *wram, uint32_t bytes)
{
    uintptr_t offset = (uintptr_t)mram - (uintptr_t)__start_pim_mram;
    if (offset >= variable_bytes()) {
        return false;
    }
    const char *rule = pim_dma_broken_rule((uint32_t)offset, (uintptr_t)wram, bytes);
    if (rule != NULL) {
        PIM_NATIVE_FAULT("DMA of %u bytes at MRAM 0x%x: %s", bytes, (uint32_t)offset, rule);
    }
    pim_emu_yield();
    return true;
}

/* Kernels cast MRAM pointers through uint32_t, and the low half still tells the offset. */
static void *widen(const void *mram)
{
    uint32_t low = (uint32_t)(uintptr_t)mram;
    uint32_t origin = (uint32_t)(uintptr_t)pim_native_pointer(0);
    uint32_t in_variables = low - (uint32_t)(uintptr_t)__start_pim_mram;
    if (low != (uintptr_t)mram) {
        return (void *)mram;
    }
    return in_variables < variable_bytes() ? __start_pim_mram + in_variables
                                           : pim_native_pointer(low - origin);
}

void pim_engine_read(const void *from, void *to, uint32_t bytes)
{
    from = widen(from);
    if (to_variable(from, to, bytes)) {
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_read(from, to, bytes);
    }
}

/* What lies past the wanted data may be anyone's, so no sanitizer judges this. */
__attribute__((no_sanitize("address", "thread"))) void
pim_engine_read_ahead(const void *from, void *to, uint32_t bytes)
{
    const volatile char *source = widen(from);
    uintptr_t left = (uintptr_t)__stop_pim_mram - (uintptr_t)source;
    if (!to_variable((const void *)source, to, bytes)) {
        uint32_t offset = pim_native_offset((const void *)source);
        if (offset >= PIM_BANK_BYTES) {
            pim_engine_fault("a sequential reader has left MRAM");
        }
        pim_emu_yield();
        left = PIM_BANK_BYTES - offset;
    }
    for (uint32_t index = 0; index < bytes && index < left; index++) {
        ((char *)to)[index] = source[index];
    }
}

void pim_engine_write(const void *from, void *to, uint32_t bytes)
{
    to = widen(to);
    if (to_variable(to, from, bytes)) {
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_write(from, to, bytes);
    }
}

void pim_engine_acquire(uint8_t *bit)
{
    pim_native_lock(lock_of(bit), "a mutex");
}

uint32_t pim_engine_try_acquire(uint8_t *bit)
{
    return pim_native_try_lock(lock_of(bit));
}

void pim_engine_release(uint8_t *bit)
{
    pim_native_unlock(lock_of(bit));
}

void pim_engine_sleep(uint8_t *bit)
{
    __atomic_store_n(&asleep[me()], 1, __ATOMIC_SEQ_CST);
    pim_native_unlock(lock_of(bit));
    pim_native_await_zero(&asleep[me()], "a barrier, semaphore or handshake");
}

void pim_engine_wake(uint32_t tasklet)
{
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

void *pim_engine_mram_heap(void)
{
    return pim_native_pointer(pim_native_heap_start());
}

char *pim_engine_wram_heap(uint32_t *bytes)
{
    static __dma_aligned char heap[WRAM_HEAP_BYTES];
    *bytes = sizeof heap;
    return heap;
}
