/* DMA. Both addresses are 8-aligned, and the size is a multiple of 8 from 8 to 2,048. */
#ifndef PIM_SDK_MRAM_H
#define PIM_SDK_MRAM_H

#include <dpu_characteristics.h>
#include <pim_engine.h>
#include <stdint.h>

/* The first byte of MRAM after the program's variables. */
#ifdef __DPU__
extern __mram_ptr __dma_aligned uint8_t __sys_used_mram_end[];
#define DPU_MRAM_HEAP_POINTER ((__mram_ptr void *)__sys_used_mram_end)
#else
#define DPU_MRAM_HEAP_POINTER PIM_HEAP_POINTER
#endif

/* These check nothing at build time, and take the WRAM address first. */
#define __builtin_dpu_ldma(to, from, bytes) pim_engine_read(from, to, bytes)
#define __builtin_dpu_sdma(from, to, bytes) pim_engine_write(from, to, bytes)

/* A constant size that breaks the rule is an error at build time. */
#define PIM_DMA_RULE "the size of a DMA must be a multiple of 8 from 8 to 2048"
#define PIM_DMA_SIZE_BAD(bytes) ((bytes) < 8 || (bytes) > 2048 || (bytes) % 8 != 0)
#ifdef __clang__
#pragma clang diagnostic push
#pragma clang diagnostic ignored "-Wgcc-compat"
#define PIM_DMA_CALL static inline
#define PIM_DMA_SIZE(bytes)                                                                        \
    __attribute__((diagnose_if(PIM_DMA_SIZE_BAD(bytes), PIM_DMA_RULE, "error")))
#define PIM_DMA_CHECK(bytes) (void)0
#else
__attribute__((error(PIM_DMA_RULE))) void pim_bad_dma_size(void);
#define PIM_DMA_CALL static inline __attribute__((always_inline))
#define PIM_DMA_SIZE(bytes)
#define PIM_DMA_CHECK(bytes)                                                                       \
    (__builtin_constant_p(bytes) && PIM_DMA_SIZE_BAD(bytes) ? pim_bad_dma_size() : (void)0)
#endif

PIM_DMA_CALL void mram_read(const __mram_ptr void *from, void *to, unsigned int bytes)
    PIM_DMA_SIZE(bytes)
{
    PIM_DMA_CHECK(bytes);
    pim_engine_read(from, to, bytes);
}

PIM_DMA_CALL void mram_write(const void *from, __mram_ptr void *to, unsigned int bytes)
    PIM_DMA_SIZE(bytes)
{
    PIM_DMA_CHECK(bytes);
    pim_engine_write(from, to, bytes);
}

#ifdef __clang__
#pragma clang diagnostic pop
#endif

#endif
