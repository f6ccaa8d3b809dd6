#ifndef PIM_SDK_RUNTIME_NATIVE_H
#define PIM_SDK_RUNTIME_NATIVE_H

#include <stdbool.h>
#include <stdint.h>

/* Whether the low 32 bits of a pointer tell this bank from the `__mram` variables. */
bool pim_low_halves_differ(const uint8_t *bank);

#endif
