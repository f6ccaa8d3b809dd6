/* MRAM at any address. A word that is written in part is read, changed and written under a lock. */
#ifndef PIM_SDK_MRAM_UNALIGNED_H
#define PIM_SDK_MRAM_UNALIGNED_H

#include <mram.h>
#include <vmutex.h>

/* `buffer` has room for bytes + 16. Gives where in it the data starts. */
void *mram_read_unaligned(const __mram_ptr void *from, void *buffer, unsigned int bytes);

/* Faults unless the addresses are equal modulo 8. */
void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned int bytes);

typedef union {
    __dma_aligned int ints[2];
    uint8_t bytes[8];
} pim_mram_word_t;

/* Locks the word that holds `place` and copies it; gives that place in the copy. */
void *pim_mram_word_open(__mram_ptr void *place, pim_mram_word_t *copy);
void pim_mram_word_close(__mram_ptr void *place, const pim_mram_word_t *copy);

/* Runs `statement` with `pim_value` pointing at the value. */
#define PIM_MRAM_CHANGE(type, place, statement)                                                    \
    do {                                                                                           \
        __mram_ptr void *pim_place = (__mram_ptr void *)(place);                                   \
        pim_mram_word_t pim_copy;                                                                  \
        type *pim_value = pim_mram_word_open(pim_place, &pim_copy); /* NOLINT: a type */           \
        (statement);                                                                               \
        pim_mram_word_close(pim_place, &pim_copy);                                                 \
    } while (0)

#define mram_write_int_atomic(place, value) PIM_MRAM_CHANGE(int, place, *pim_value = (int)(value))
#define mram_write_byte_atomic(place, value)                                                       \
    PIM_MRAM_CHANGE(uint8_t, place, *pim_value = (uint8_t)(value))

/* These call update(pointer to the value, arguments). */
#define mram_update_int_atomic(place, update, arguments)                                           \
    PIM_MRAM_CHANGE(int, place, (update)((void *)pim_value, arguments))
#define mram_update_byte_atomic(place, update, arguments)                                          \
    PIM_MRAM_CHANGE(uint8_t, place, (update)((void *)pim_value, arguments))

#endif
