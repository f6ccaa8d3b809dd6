/* The few operations that the SDK is written on. The timed engine has an instruction for each; for
 * the native engine they are in sdk/dpu/native. */
#ifndef PIM_SDK_PIM_ENGINE_H
#define PIM_SDK_PIM_ENGINE_H

#include <attributes.h>

/* With __PIM_STRICT__ a header gives no more than UPMEM's does. Without it, a header also gives
 * what it gave in earlier releases. So this file, which most of them include, does without
 * stdint.h. */
#ifndef __PIM_STRICT__
#include <stdint.h>
#endif

/* Any number or address names an atomic bit. */
#define PIM_BIT_AT(base, offset)                                                                   \
    ((unsigned char *)((__UINTPTR_TYPE__)(base) + (__UINTPTR_TYPE__)(offset)))

#ifdef __DPU__
#include <pim_abi.h>

#define PIM_INSN(operands) ".insn r 0x0b, 0, %[op], " operands
#define PIM_DO(code, first, second)                                                                \
    __asm__ volatile(                                                                              \
        PIM_INSN("x0, %z[a], %z[b]")::[op] "i"(code), [a] "rJ"(first), [b] "rJ"(second)            \
        : "memory")
#define PIM_DO3(code, first, second, third)                                                        \
    __asm__ volatile(PIM_INSN("%[c], %[a], %[b]")::[op] "i"(code), [a] "r"(first),                 \
                     [b] "r"(second), [c] "r"(third)                                               \
                     : "memory")
#define PIM_GET(code, result, first)                                                               \
    __asm__ volatile(PIM_INSN("%[r], %z[a], x0")                                                   \
                     : [r] "=r"(result)                                                            \
                     : [op] "i"(code), [a] "rJ"(first)                                             \
                     : "memory")
#define PIM_ENGINE static inline __attribute__((always_inline))
#else
#define PIM_ENGINE
#endif

PIM_ENGINE unsigned int pim_engine_id(void);
PIM_ENGINE void pim_engine_read(__mram_ptr const void *from, void *to, unsigned int bytes);
/* A read that may go past what the caller owns, and stops at the end of the bank. */
PIM_ENGINE void pim_engine_read_ahead(__mram_ptr const void *from, void *to, unsigned int bytes);
PIM_ENGINE void pim_engine_write(const void *from, __mram_ptr void *to, unsigned int bytes);
PIM_ENGINE void pim_engine_acquire(unsigned char *bit);
PIM_ENGINE unsigned int pim_engine_try_acquire(unsigned char *bit);
PIM_ENGINE void pim_engine_release(unsigned char *bit);
/* Releases the bit and sleeps, in one step, until pim_engine_wake. */
PIM_ENGINE void pim_engine_sleep(unsigned char *bit);
PIM_ENGINE void pim_engine_wake(unsigned int tasklet);
/* The counter is in steps of 16. The native engine has no cycles, and its counter stays 0. */
PIM_ENGINE void pim_engine_perf_config(unsigned int counts, unsigned int reset);
PIM_ENGINE unsigned int pim_engine_perf_steps(void);
PIM_ENGINE int pim_engine_stack_room(void); /* in 32-bit words */
PIM_ENGINE __attribute__((noreturn)) void pim_engine_fault(const char *reason);
/* The WRAM that the variables and stacks leave free. */
PIM_ENGINE char *pim_engine_wram_heap(unsigned int *bytes);

#ifdef __DPU__
#include "pim_engine_timed.h"
#else
void *pim_engine_mram_heap(void);
#define PIM_NOTE_MEM_ALLOC() (void)0
#define PIM_NOTE_MEM_RESET() (void)0
#endif

#endif
