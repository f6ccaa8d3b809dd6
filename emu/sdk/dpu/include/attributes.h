/* Where a variable lives, and how it is aligned. */
#ifndef PIM_SDK_ATTRIBUTES_H
#define PIM_SDK_ATTRIBUTES_H

#ifndef NR_TASKLETS
#define NR_TASKLETS 1
#endif

#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __section(name) __attribute__((section(name)))
#define __used __attribute__((used))
#define __weak __attribute__((weak))
#define __noinline __attribute__((noinline))
#define __dma_aligned __aligned(8)
#define __keep __used __section(".data.keep")
#define __host __dma_aligned __used __section(".data.host")

#ifdef __DPU__
#define __mram_ptr __attribute__((address_space(255)))
#define __mram __mram_ptr __dma_aligned __used __section(".mram")
#define __mram_noinit __mram_ptr __dma_aligned __used __section(".noinit_mram")
#define __atomic_bit __section(".atomic")
#else
#ifndef __mram_ptr
#define __mram_ptr
#endif
#define __mram __dma_aligned __used __section("pim_mram")
#define __mram_noinit __mram
#define __atomic_bit
#endif

#define __mram_keep __mram
#define __mram_noinit_keep __mram_noinit

#endif
