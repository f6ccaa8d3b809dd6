/* What the compiler calls for memcpy, memmove, memset and the assignment of a structure, once it
 * knows the memories. In a name, w is WRAM and m is MRAM, the target first. */
#ifndef PIM_SDK_PIM_MEMORY_H
#define PIM_SDK_PIM_MEMORY_H

#include <attributes.h>
#include <stddef.h>

void __memcpy_mw(__mram_ptr void *to, const void *from, size_t bytes);
void __memcpy_wm(void *to, __mram_ptr const void *from, size_t bytes);
void __memcpy_mm(__mram_ptr void *to, __mram_ptr const void *from, size_t bytes);
void __memmove_mm(__mram_ptr void *to, __mram_ptr const void *from, size_t bytes);
void __memset_mram(__mram_ptr void *to, int value, size_t bytes);

/* The addresses and the size are multiples of the number in the name. */
void __memset_mram_8align(__mram_ptr void *to, int value, size_t bytes);
void __memcpy_wram_4align(void *to, const void *from, size_t bytes);
void __memset_wram_4align(void *to, int value, size_t bytes);

/* A word whose four bytes are the low byte of `value`. */
static inline unsigned int pim_each_byte(int value)
{
    unsigned int pair = (unsigned char)value | (unsigned int)(unsigned char)value << 8;
    return pair | pair << 16;
}

#endif
