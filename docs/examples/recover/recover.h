/* What the recovering list's host program and kernel exchange. */
#ifndef RECOVER_H
#define RECOVER_H

#include <stdint.h>

#define BATCH 4u /* divisors in one launch */
#define DIVIDEND 5040u

enum { CREATE, ADD, RECOVER };

typedef struct {
    uint32_t command;
    uint32_t divisors[BATCH]; /* for ADD, which puts DIVIDEND / divisor on the list */
} request_t;

typedef struct {
    uint32_t status; /* a pim_status_t */
    uint32_t sum;    /* of the whole list */
} answer_t;

#endif
