/* The insides of the runtime, as far as programs reach for them. */
#ifndef PIM_SDK_DPURUNTIME_H
#define PIM_SDK_DPURUNTIME_H

#include <built_ins.h>
#include <dpuconst.h>
#include <dpufault.h>
#include <macro_utils.h>
#include <stdint.h>

/* Where mem_alloc takes its next block. The atomic bit `__heap_pointer` guards it. */
#define __HEAP_POINTER __sys_heap_pointer
extern volatile uintptr_t __HEAP_POINTER;

/* The addresses of these two are the ends of the WRAM heap. Only the timed engine has them. */
#define __INITIAL_HEAP_POINTER __sys_heap_pointer_reset
#define __HEAP_POINTER_END __sys_heap_pointer_end
extern unsigned int __INITIAL_HEAP_POINTER;
extern const unsigned int __HEAP_POINTER_END;

#define __EMPTY_WAIT_QUEUE 0xFF
#define __AT_THIS_INSTRUCTION ".+0"
#define __AT_NEXT_INSTRUCTION ".+1"

/* The offset is a string. */
#define __acquire(bit, offset) pim_engine_acquire(PIM_BIT_AT(bit, pim_immediate(offset)))
#define __release(bit, offset, next) pim_engine_release(PIM_BIT_AT(bit, pim_immediate(offset)))

#define likely(x) __builtin_expect((x), 1)
#define unlikely(x) __builtin_expect((x), 0)
#define unreachable() __builtin_unreachable()
#define count_leading_zeros(x) __builtin_clz(x)
#define count_population(x) __builtin_popcount(x)

#endif
