/* pim_engine.h as custom instructions. */
#ifndef PIM_SDK_PIM_ENGINE_TIMED_H
#define PIM_SDK_PIM_ENGINE_TIMED_H

#define PIM_DMA(code, in_wram, in_mram, size)                                                      \
    __asm__ volatile(PIM_INSN("%[n], %[m], %[w]") PIM_ABI_DMA_MARK::[w] "r"(in_wram),              \
                     [m] "r"(in_mram), [n] "r"(size), [op] "i"(code)                               \
                     : "memory")

PIM_ENGINE unsigned int pim_engine_id(void)
{
    unsigned int id;
    __asm__(PIM_INSN("%[r], x0, x0") : [r] "=r"(id) : [op] "i"(PIM_OP_ID));
    return id;
}

PIM_ENGINE void pim_engine_read(__mram_ptr const void *from, void *to, unsigned int bytes)
{
    PIM_DMA(PIM_OP_DMA_READ, to, (unsigned int)from, bytes);
#ifdef __clang_analyzer__ /* which does not see that assembly writes to the buffer */
    extern void pim_engine_filled(void *buffer);
    pim_engine_filled(to);
#endif
}

PIM_ENGINE void pim_engine_read_ahead(__mram_ptr const void *from, void *to, unsigned int bytes)
{
    unsigned int left = PIM_ABI_MRAM_BYTES - (unsigned int)from;
    pim_engine_read(from, to, bytes < left ? bytes : left);
}

PIM_ENGINE void pim_engine_write(const void *from, __mram_ptr void *to, unsigned int bytes)
{
    PIM_DMA(PIM_OP_DMA_WRITE, from, (unsigned int)to, bytes);
}

PIM_ENGINE void pim_engine_acquire(unsigned char *bit)
{
    PIM_DO(PIM_OP_ACQUIRE, bit, 0);
}

PIM_ENGINE unsigned int pim_engine_try_acquire(unsigned char *bit)
{
    unsigned int acquired;
    PIM_GET(PIM_OP_TRY_ACQUIRE, acquired, bit);
    return acquired;
}

PIM_ENGINE void pim_engine_release(unsigned char *bit)
{
    PIM_DO(PIM_OP_RELEASE, bit, 0);
}

PIM_ENGINE void pim_engine_sleep(unsigned char *bit)
{
    PIM_DO(PIM_OP_SLEEP, bit, 0);
}

PIM_ENGINE void pim_engine_wake(unsigned int tasklet)
{
    PIM_DO(PIM_OP_WAKE, tasklet, 0);
}

PIM_ENGINE void pim_engine_perf_config(unsigned int counts, unsigned int reset)
{
    PIM_DO(PIM_OP_PERF_CONFIG, counts, reset);
}

PIM_ENGINE unsigned int pim_engine_perf_steps(void)
{
    unsigned int steps;
    PIM_GET(PIM_OP_PERF_GET, steps, 0);
    return steps;
}

/* The exact cycle, for benchmarks. Only the timed engine has it. */
PIM_ENGINE unsigned int pim_engine_clock(void)
{
    unsigned int cycle;
    PIM_GET(PIM_OP_CLOCK, cycle, 0);
    return cycle;
}

PIM_ENGINE int pim_engine_stack_room(void)
{
    unsigned int bytes;
    PIM_GET(PIM_OP_STACK_ROOM, bytes, 0);
    return (int)(bytes / 4);
}

PIM_ENGINE void pim_engine_fault(const char *reason)
{
    PIM_DO(PIM_OP_FAULT, reason, 0);
    __builtin_unreachable();
}

PIM_ENGINE char *pim_engine_wram_heap(unsigned int *bytes)
{
    extern char __pim_wram_heap[], __pim_wram_end[];
    *bytes = (unsigned int)__pim_wram_end - (unsigned int)__pim_wram_heap;
    return __pim_wram_heap;
}

/* These let the engine warn when mem_reset takes away another tasklet's memory. */
#define PIM_NOTE_MEM_ALLOC() PIM_DO(PIM_OP_WRAM_TAKEN, 0, 0)
#define PIM_NOTE_MEM_RESET() PIM_DO(PIM_OP_WRAM_RESET, 0, 0)

#endif
