/* The WRAM bump allocator. Programs use its pointer, its lock and mem_alloc_nolock by name. */
#include <alloc.h>
#include <atomic_bit.h>
#include <dpuruntime.h>
#include <seqread.h>

#define ALIGNMENT 8u

ATOMIC_BIT_INIT(__heap_pointer);

#ifdef __DPU__
volatile uintptr_t __HEAP_POINTER = (uintptr_t)&__INITIAL_HEAP_POINTER;
#define HEAP_POINTER(start) __HEAP_POINTER
#else /* the heap's place is not known before the first call */
PIM_RUNTIME_STATE volatile uintptr_t __HEAP_POINTER;
#define HEAP_POINTER(start) (__HEAP_POINTER != 0 ? __HEAP_POINTER : (start))
#endif

/* Called with the lock. `alignment` is a power of 2. */
static inline void *take(size_t size, uintptr_t alignment)
{
    unsigned int bytes;
    uintptr_t start = (uintptr_t)pim_engine_wram_heap(&bytes);
    uintptr_t block = (HEAP_POINTER(start) + alignment - 1) & (0 - alignment);
    uintptr_t after = block + size;
    if (after < block || after > start + bytes) {
        pim_engine_fault("mem_alloc: WRAM is full");
    }
    __HEAP_POINTER = after;
    PIM_NOTE_MEM_ALLOC();
    return (void *)block;
}

void *mem_alloc_nolock(size_t size)
{
    return take(size, ALIGNMENT);
}

__noinline void *mem_alloc(size_t size)
{
    ATOMIC_BIT_ACQUIRE(__heap_pointer);
    void *block = take(size, ALIGNMENT);
    ATOMIC_BIT_RELEASE(__heap_pointer);
    return block;
}

void *pim_mem_alloc_aligned(unsigned int bytes, unsigned int alignment)
{
    ATOMIC_BIT_ACQUIRE(__heap_pointer);
    void *block = take(bytes, alignment);
    ATOMIC_BIT_RELEASE(__heap_pointer);
    return block;
}

__noinline void *mem_reset(void)
{
    unsigned int bytes;
    char *start = pim_engine_wram_heap(&bytes);
    ATOMIC_BIT_ACQUIRE(__heap_pointer);
    PIM_NOTE_MEM_RESET();
    __HEAP_POINTER = (uintptr_t)start;
    ATOMIC_BIT_RELEASE(__heap_pointer);
    return start;
}
