/* MRAM by bank offset, for kernels. */
#ifndef PIM_KERNELS_WORDS_H
#define PIM_KERNELS_WORDS_H

#include <mram.h>
#include <stdint.h>

static inline __mram_ptr void *at(uint32_t offset)
{
    return (__mram_ptr void *)offset;
}

static inline uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* Copies through a buffer of `room` bytes, the end first, so `to` may lie inside the source. */
static inline void copy_words(uint32_t from, uint32_t to, uint32_t bytes, void *buffer,
                              uint32_t room)
{
    while (bytes != 0) {
        uint32_t step = smaller(bytes, room);
        bytes -= step;
        mram_read(at(from + bytes), buffer, step);
        mram_write(buffer, at(to + bytes), step);
    }
}

#endif
