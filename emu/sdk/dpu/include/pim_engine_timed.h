/* pim_engine.h as custom instructions. */
#ifndef PIM_SDK_PIM_ENGINE_TIMED_H
#define PIM_SDK_PIM_ENGINE_TIMED_H

PIM_ENGINE uint32_t pim_engine_id(void)
{
    uint32_t id;
    __asm__(PIM_INSN("%[r], x0, x0") : [r] "=r"(id) : [op] "i"(PIM_OP_ID));
    return id;
}

PIM_ENGINE void pim_engine_read(__mram_ptr const void *from, void *to, uint32_t bytes)
{
    PIM_DO3(PIM_OP_DMA_READ, (uintptr_t)from, to, bytes);
#ifdef __clang_analyzer__ /* which does not see that assembly writes to the buffer */
    extern void pim_engine_filled(void *buffer);
    pim_engine_filled(to);
#endif
}

PIM_ENGINE void pim_engine_read_ahead(__mram_ptr const void *from, void *to, uint32_t bytes)
{
    uint32_t left = PIM_ABI_MRAM_BYTES - (uintptr_t)from;
    pim_engine_read(from, to, bytes < left ? bytes : left);
}

PIM_ENGINE void pim_engine_write(const void *from, __mram_ptr void *to, uint32_t bytes)
{
    PIM_DO3(PIM_OP_DMA_WRITE, (uintptr_t)to, from, bytes);
}

PIM_ENGINE void pim_engine_acquire(uint8_t *bit)
{
    PIM_DO(PIM_OP_ACQUIRE, bit, 0);
}

PIM_ENGINE uint32_t pim_engine_try_acquire(uint8_t *bit)
{
    uint32_t acquired;
    PIM_GET(PIM_OP_TRY_ACQUIRE, acquired, bit);
    return acquired;
}

PIM_ENGINE void pim_engine_release(uint8_t *bit)
{
    PIM_DO(PIM_OP_RELEASE, bit, 0);
}

PIM_ENGINE void pim_engine_sleep(uint8_t *bit)
{
    PIM_DO(PIM_OP_SLEEP, bit, 0);
}

PIM_ENGINE void pim_engine_wake(uint32_t tasklet)
{
    PIM_DO(PIM_OP_WAKE, tasklet, 0);
}

PIM_ENGINE void pim_engine_perf_config(uint32_t counts, uint32_t reset)
{
    PIM_DO(PIM_OP_PERF_CONFIG, counts, reset);
}

PIM_ENGINE uint32_t pim_engine_perf_steps(void)
{
    uint32_t steps;
    PIM_GET(PIM_OP_PERF_GET, steps, 0);
    return steps;
}

/* The exact cycle, for benchmarks. Only the timed engine has it. */
PIM_ENGINE uint32_t pim_engine_clock(void)
{
    uint32_t cycle;
    PIM_GET(PIM_OP_CLOCK, cycle, 0);
    return cycle;
}

PIM_ENGINE int pim_engine_stack_room(void)
{
    uint32_t bytes;
    PIM_GET(PIM_OP_STACK_ROOM, bytes, 0);
    return (int)(bytes / 4);
}

PIM_ENGINE void pim_engine_fault(const char *reason)
{
    PIM_DO(PIM_OP_FAULT, reason, 0);
    __builtin_trap();
}

PIM_ENGINE __mram_ptr void *pim_engine_mram_heap(void)
{
    extern __mram_ptr char __sys_used_mram_end[];
    return __sys_used_mram_end;
}

PIM_ENGINE char *pim_engine_wram_heap(uint32_t *bytes)
{
    extern char __pim_wram_heap[], __pim_wram_end[];
    *bytes = (uintptr_t)__pim_wram_end - (uintptr_t)__pim_wram_heap;
    return __pim_wram_heap;
}

#endif
