/* The sizes of the largest DPU model. */
#ifndef PIM_SDK_DPU_CHARACTERISTICS_H
#define PIM_SDK_DPU_CHARACTERISTICS_H

#define DPU_NR_THREADS 24
#define DPU_NR_ATOMIC_BITS 256
#define DPU_NR_WORK_REGS 24

#endif
