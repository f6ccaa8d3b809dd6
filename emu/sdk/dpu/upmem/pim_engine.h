/* The timed engine's own instructions, for kernels that UPMEM's compiler builds. No DPU has them: a
 * kernel that uses one runs only on the emulator. */
#ifndef PIM_SDK_UPMEM_PIM_ENGINE_H
#define PIM_SDK_UPMEM_PIM_ENGINE_H

#include "../include/pim_abi.h"

/* The assembler does not know these instructions, so each is written as a number. For that it needs
 * a symbol with the number of each register. */
__asm__(".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23\n"
        ".set .Lpim_r\\n, \\n\n"
        ".endr\n"
        ".set .Lpim_zero, 24\n.set .Lpim_one, 25\n.set .Lpim_lneg, 26\n.set .Lpim_mneg, 27\n"
        ".set .Lpim_id, 28\n.set .Lpim_id2, 29\n.set .Lpim_id4, 30\n.set .Lpim_id8, 31");

#define PIM_WORD(rc, ra, rb)                                                                       \
    ".quad (15 << 44) + (.Lpim_" rc " << 39) + (.Lpim_" ra " << 34) + (.Lpim_" rb " << 24) + "     \
    "%[op]"

/* The cycles since the launch began, exactly. */
static __inline__ __attribute__((always_inline)) unsigned int pim_engine_clock(void)
{
    unsigned int cycles;
    __asm__ volatile(PIM_WORD("%[c]", "zero", "zero")
                     : [c] "=r"(cycles)
                     : [op] "i"(PIM_OP_CLOCK)
                     : "memory");
    return cycles;
}

#endif
