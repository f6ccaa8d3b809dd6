#include "../hal.h"

uint8_t __atomic_bit pim_hal_lock_bits[PIM_HAL_LOCKS];
