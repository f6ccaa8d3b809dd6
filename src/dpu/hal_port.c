#include "../hal.h"

pim_hal_bits_t __atomic_bit pim_hal_bits;

/* A DPU cannot print a message for free, but a debugger and the emulator name where it halted. */
PIM_HAL_NOINLINE void pim_init_or_attach_called_by_two_tasklets_at_once(void)
{
    halt();
}
