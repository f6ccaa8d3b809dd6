/* A tasklet's start and end. The engine sets the stack pointer. */
#include <perfcounter.h>
#include <stdlib.h>

void _start(void);

/* Host programs read this from every kernel. */
__host const volatile uint32_t pim_clocks_per_sec __asm__("CLOCKS_PER_SEC") = CLOCKS_PER_SEC;

/* As on a DPU, this takes none of the stack, which kernels size to the byte. */
__attribute__((naked)) void _start(void)
{
    __asm__("call main\n" PIM_INSN("x0, a0, x0")::[op] "i"(PIM_OP_EXIT));
}

void exit(int status)
{
    PIM_DO(PIM_OP_EXIT, status, 0);
    __builtin_unreachable();
}
