/* The text of one printf conversion, and the DPU's log that it goes to. The stand-in finds a
 * conversion's value among the arguments of a call, and a real DPU's program in a record in MRAM.
 */
#ifndef PIM_TIMED_CONVERSION_H
#define PIM_TIMED_CONVERSION_H

#include "machine.h"

typedef struct {
    char field[48];     /* the '%' with its flags, width and precision, such as "%-8" */
    char letter;        /* one of C's, or UPMEM's 'b' */
    uint32_t bits;      /* how many low bits of `value` an integer has */
    uint64_t value;     /* an integer, a character, an address, or the bits of a double */
    const char *string; /* for 's' */
} pim_conversion_t;

/* The caller frees the text. It gives the length apart, because "%c" can print a zero byte. */
char *pim_conversion_text(const pim_conversion_t *conversion, size_t *bytes);

void pim_timed_add_to_log(pim_dpu_t *dpu, const char *text, size_t bytes);

#endif
