/* Where a variable lives, and how it is aligned. */
#ifndef PIM_SDK_ATTRIBUTES_H
#define PIM_SDK_ATTRIBUTES_H

#ifndef NR_TASKLETS
#define NR_TASKLETS 1
#endif

#ifdef __DPU__
#define __mram_ptr __attribute__((address_space(255)))
#define __mram __mram_ptr __dma_aligned __used __section(".mram")
#define __mram_noinit __mram_ptr __dma_aligned __used __section(".noinit_mram")
#define __host __dma_aligned __used __section(".data.host")
#define __keep __used __section(".data.keep")
#define __lower_data(name) __used

/* The linker keeps every bit of a program, but of our libraries only those that are used. */
#ifdef __PIM_LIBRARY__
#define PIM_QUOTED(text) #text
#define PIM_ATOMIC_SECTION(number) __section(".atomic." PIM_QUOTED(number))
#define __atomic_bit PIM_ATOMIC_SECTION(__COUNTER__)
#else
#define __atomic_bit __section(".atomic")
#endif

/* Marks what a load of the program resets, and what a program may define for itself. */
#define PIM_RUNTIME_STATE
#define PIM_REPLACEABLE __weak
#else
#include "pim_hosted_libc.h"
#include "pim_native_attributes.h"
#endif

/* The C libraries of some hosts have these names too. */
#undef __aligned
#undef __section
#undef __used
#undef __weak
#undef __noinline
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __section(name) __attribute__((section(name)))
#define __used __attribute__((used))
#define __weak __attribute__((weak))
#define __noinline __attribute__((noinline))

#define __dma_aligned __aligned(8)
#define __mram_keep __mram
#define __mram_noinit_keep __mram_noinit
#define __NO_RETURN __attribute__((noreturn))
#ifndef DEPRECATED
#define DEPRECATED __attribute__((deprecated))
#endif

/* A check at build time that any C dialect takes. */
#define PIM_REQUIRE(condition, text) __extension__ _Static_assert(condition, text)

/* Follows the semicolon of a macro that programs write with one more or without. It keeps -pedantic
 * quiet about the second, but cannot be the last word of a file. */
#ifdef __PIM_STRICT__
#define PIM_SEMICOLON_OPTIONAL
#else
#define PIM_SEMICOLON_OPTIONAL __extension__
#endif

#endif
