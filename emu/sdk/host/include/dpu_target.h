/* The kinds of machine that the SDK can drive. Ours calls itself a functional simulator. */
#ifndef PIM_DPU_TARGET_H
#define PIM_DPU_TARGET_H

#include <stdbool.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define __MAYBE_UNUSED__ __attribute__((unused))

typedef enum _dpu_type_t {
    FUNCTIONAL_SIMULATOR,
    CYCLE_ACCURATE_SIMULATOR,
    RTL_SIMULATOR,
    HW,
    BACKUP_SPI,
    SCENARIO,
    NB_OF_DPU_TYPES
} dpu_type_t;

const char *dpu_type_to_string(dpu_type_t type);

/* Reads the value of a profile's `backend`. False if it names none. */
bool dpu_type_from_profile_string(const char *text, dpu_type_t *type);

#ifdef __cplusplus
}
#endif

#endif
