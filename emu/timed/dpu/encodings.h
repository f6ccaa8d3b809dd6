/* The table of the DPU's instruction words. A row gives the bits that name an operation, and where
 * its operands lie. Most rows stand for a dozen of UPMEM's forms, since a word's destination and
 * condition are encoded alike across a family. */
#ifndef PIM_TIMED_DPU_ENCODINGS_H
#define PIM_TIMED_DPU_ENCODINGS_H

#include "decode.h"

typedef enum {
    TO_NONE,
    TO_REG,     /* the rc field */
    TO_PAIR,    /* the rc field */
    TO_WIDE,    /* the rc field names a pair, and its lowest bit says how to extend the result */
    TO_LOAD,    /* TO_REG, or with bit 29 TO_WIDE */
    TO_LOGIC,   /* nowhere, TO_REG, or with bit 44 TO_WIDE */
    TO_LINK,    /* nowhere, or TO_REG */
    TO_ADDER,   /* as TO_LOGIC, but bits 44 and 45 are the top of rc, and bit 46 means TO_WIDE */
    TO_BOUNDED, /* the same, but a plain register only */
    /* Flags, for operations that can extend their result in one way only. */
    UNSIGNED_ONLY = 16,
    SIGNED_ONLY = 32
} destination_t;

typedef enum {
    A,         /* the ra field */
    A_B,       /* and the rb field */
    A_PAIR,    /* and a pair in the rb field */
    A_ID,      /* and the thread's number */
    B,         /* the rb field gives the first operand */
    B_A,       /* and the ra field, which must name a work register, the second */
    EXTENSION, /* ra, and a second operand in bits 24 to 28 */
} sources_t;

typedef enum {
    NO_IMM,
    IMM8,
    IMM16,
    IMM17,
    IMM24,
    IMM32,
    IMM32_WIDE, /* in a form with a pair and rb */
    IMM32_ZERO, /* in a form with only rb */
    IMM_FITTED, /* 24 bits, or 8 if it jumps; more if it writes no register */
    IMM_SHIFT,
    IMM_DMA,
    IMM_LOW,
    SCALE, /* a shift beside two registers */
    BYTES, /* which bytes to multiply */
    LOAD,
    STORE,
    STORE_LITERAL
} immediate_t;

/* Which conditions an operation can test. */
typedef enum {
    NO_CC,
    CC_ADD,
    CC_RSUB,
    CC_SUB, /* as CC_RSUB, and with bit 30 any of them can be the result */
    CC_MUL,
    CC_LOGIC,
    CC_COUNT,
    CC_SHIFT,
    CC_IMM_SHIFT,
    CC_SOURCE,
    CC_RUN,
    CC_ALWAYS,
    CC_ACQUIRE,
    CC_RELEASE,
    CONDITION_FAMILIES
} conditions_t;

typedef struct {
    const char *bits; /* from bit 47 down; a dash is any value */
    dpu_op_t op;
    unsigned destination; /* a destination_t, perhaps with a flag */
    sources_t sources;
    immediate_t immediate;
    conditions_t conditions;
} encoding_t;

/* A word is decoded by the first row that it fits. The table ends with a row whose `bits` are NULL.
 */
extern const encoding_t pim_upmem_encodings[];

#endif
