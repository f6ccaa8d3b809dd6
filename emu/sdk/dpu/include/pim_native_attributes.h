/* The part of attributes.h that differs on the native engine. sdk/dpu/native finds each of the
 * three sections by its name. */
#ifndef PIM_SDK_PIM_NATIVE_ATTRIBUTES_H
#define PIM_SDK_PIM_NATIVE_ATTRIBUTES_H

#include <pim_platform.h>

#ifndef __mram_ptr
#define __mram_ptr
#endif
#define __mram __dma_aligned __used PIM_IN_SECTION(pim_mram)
#define __mram_noinit __mram
#define __atomic_bit PIM_IN_SECTION(pim_bits)
#define PIM_RUNTIME_STATE PIM_IN_SECTION(pim_sync)

/* Links the code that shows `__mram` variables to the engine. A slab in one needs that, even if the
 * kernel itself calls nothing of the SDK. */
extern const char pim_sdk_mram_variables;
__attribute__((used)) static const char *const pim_sdk_needs = &pim_sdk_mram_variables;

/* These get no section, since ASan would then leave them unguarded. */
#define __host __dma_aligned __used
#define __keep __used
#define __lower_data(name) __used

#ifdef PIM_SDK_FIXED_BANK
extern unsigned char pim_sdk_fixed_bank[];
#define PIM_HEAP_POINTER ((void *)pim_sdk_fixed_bank)
#else
#define PIM_HEAP_POINTER pim_engine_mram_heap() /* a constant with -DPIM_SDK_FIXED_BANK */
#endif

#endif
