/* The part of attributes.h that differs on the native engine. */
#ifndef PIM_SDK_PIM_NATIVE_ATTRIBUTES_H
#define PIM_SDK_PIM_NATIVE_ATTRIBUTES_H

#ifndef __mram_ptr
#define __mram_ptr
#endif
#define __mram __dma_aligned __used __section("pim_mram")
#define __mram_noinit __mram
#define __host __dma_aligned __used
#define __keep __used
#define __lower_data(name) __used
#define __atomic_bit

#define PIM_RUNTIME_STATE
#define PIM_REPLACEABLE __attribute__((weak))
#define PIM_HEAP_POINTER pim_engine_mram_heap()

#endif
