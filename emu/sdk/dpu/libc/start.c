/* A tasklet's start and end. The engine sets the stack pointer. */
#include <perfcounter.h>
#include <stdlib.h>

int main(void);
void _start(void);

/* Host programs read this from every kernel. */
__host const volatile uint32_t pim_clocks_per_sec __asm__("CLOCKS_PER_SEC") = CLOCKS_PER_SEC;

void _start(void)
{
    exit(main());
}

void exit(int status)
{
    PIM_DO(PIM_OP_EXIT, status, 0);
    __builtin_unreachable();
}
