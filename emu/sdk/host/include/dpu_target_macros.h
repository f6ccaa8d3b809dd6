/* A rank's identifier has its dpu_type_t above its number. */
#ifndef PIM_DPU_TARGET_MACROS_H
#define PIM_DPU_TARGET_MACROS_H

#include <dpu_types.h>
#include <limits.h>

#define DPU_TARGET_LOG2_SIZE 4
#define DPU_TARGET_SHIFT (sizeof(dpu_rank_id_t) * CHAR_BIT - DPU_TARGET_LOG2_SIZE)
#define DPU_TARGET_MASK ((1 << DPU_TARGET_SHIFT) - 1)

#endif
