/* What the stand-in's arithmetic does to tags and to doubts. */
#ifndef PIM_TIMED_CHECK_ARITHMETIC_H
#define PIM_TIMED_CHECK_ARITHMETIC_H

#include "model.h"

typedef struct {
    uint32_t value;
    shadow_t shadow;
} operand_t;

/* `op` is a pim_op_t. This is for operands without doubts. */
tag_t pim_result_tag(uint32_t op, operand_t a, operand_t b);

/* The bits of the result that could differ if the doubtful bits of the operands did. Of a branch,
 * it gives 1 if that could go the other way. */
uint32_t pim_result_doubts(uint32_t op, operand_t a, operand_t b);

#endif
