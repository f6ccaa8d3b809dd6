/* The inner loop has a short path for each of the commonest forms of instruction. A path does the
 * same as the general code, but skips the tests whose answers the loader has already found. */
#ifndef PIM_TIMED_DPU_PATHS_H
#define PIM_TIMED_DPU_PATHS_H

#include "decode.h"

/* Each is an operation, its ending and its condition. */
/* clang-format off */
#define SHAPES(X) \
    X(ADD, 0, FALSE) X(ADDC, 0, FALSE) X(SUB, 0, FALSE) X(AND, 0, FALSE) X(OR, 0, FALSE) \
    X(XOR, 0, FALSE) X(LSL, 0, FALSE) X(LSR, 0, FALSE) X(LSL_ADD, 0, FALSE) X(CALL, 0, FALSE) \
    X(LBU, 0, FALSE) X(LW, 0, FALSE) X(LD, 0, FALSE) X(SW, 0, FALSE) X(SD, 0, FALSE) \
    X(SUB, JUMPS, Z) X(SUB, JUMPS, NZ) X(SUB, JUMPS, C) X(SUB, JUMPS, NC) X(SUB, JUMPS, LEU) \
    X(SUB, JUMPS, GTU) X(SUB, JUMPS, LTS) X(SUB, JUMPS, GES) X(SUB, JUMPS, LES) X(SUB, JUMPS, GTS) \
    X(ADD, JUMPS, Z) X(ADD, JUMPS, NZ) X(OR, JUMPS, TRUE) X(MUL_STEP, JUMPS, Z)
/* clang-format on */

#define PATH(op, condition) PATH_##op##_##condition
#define NAME_PATH(op, ending, condition) PATH(op, condition),

typedef enum { PATH_GENERAL, SHAPES(NAME_PATH) PATHS } path_t;

static inline uint8_t path_of(const dpu_instruction_t *instruction)
{
#define DESCRIBE_PATH(op, ending, condition) {OP_##op, ending, COND_##condition},
    static const uint8_t shapes[PATHS][3] = {{0}, SHAPES(DESCRIBE_PATH)};
    uint8_t path = instruction->access == 0 ? PATHS - 1 : PATH_GENERAL;
    while (path != PATH_GENERAL &&
           (shapes[path][0] != instruction->op || shapes[path][1] != instruction->ending ||
            shapes[path][2] != instruction->condition)) {
        path--;
    }
    return path;
}

#endif
