/* The rules of slots.c for comparisons and jumps: what a DPU does in the same instruction, and
 * where it needs one more than RISC-V. */
#ifndef PIM_TIMED_STANDIN_COMPARISONS_H
#define PIM_TIMED_STANDIN_COMPARISONS_H

#include "flow.h"

#include <stddef.h>

/* An instruction that jumps has 11 bits for a signed constant (isLegalICmpImmediate in
 * DPUTargetLowering.cpp, and DPUMergeComboInstrPass.cpp). */
#define JUMP_CONSTANTS (1u << 11)

/* Arithmetic that takes a DPU one slot, and that can then jump on its result. */
static inline bool is_simple(const pim_instruction_t *instruction)
{
    uint32_t op = instruction->op;
    return (op >= OP_ADD && op <= OP_SRA) || (op >= OP_SH1ADD && op <= OP_XNOR) ||
           (op >= OP_ROL && op <= OP_ZEXT_H && op != OP_CTZ) ||
           (op >= OP_ADD_HIGH && op <= OP_MUL_BYTES && op != OP_SUB_LOW);
}

static inline bool is_comparison(const pim_instruction_t *instruction)
{
    return instruction->op == OP_SLT || instruction->op == OP_SLTU;
}

static inline bool is_comparison64(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_EQUAL64 && instruction->op <= OP_BELOW64;
}

static inline bool tests_for_zero(const pim_instruction_t *instruction)
{
    return instruction->op == OP_SLTU && (instruction->rs1 == 0 || instruction->immediate == 1);
}

/* For `if (a < b || c < d)`, RISC-V may join two results of 0 or 1 and jump once. UPMEM's compiler
 * makes a jump of each comparison (setJumpIsExpensive in DPUTargetLowering.cpp). */
static inline bool becomes_jump(const pim_function_t *function, const pim_instruction_t *comparison)
{
    const pim_instruction_t *user = pim_first_user(function, comparison);
    while (user != NULL && (user->op == OP_OR || user->op == OP_AND || user->op == OP_ANDN)) {
        user = pim_first_user(function, user);
    }
    return user != NULL && is_branch(user) && (user->rs1 == 0 || user->rs2 == 0);
}

/* RISC-V gives `a == b` as 0 or 1 by testing a difference for 0, and `a >= b` by inverting `a < b`.
 * A DPU gives any comparison with one `sub` (the pattern of DPUSetCC in DPUInstrFormats.td). */
static inline bool completes_comparison(const pim_instruction_t *user,
                                        const pim_instruction_t *source)
{
    bool is_difference = source->op == OP_XOR || source->op == OP_SUB ||
                         has_immediate(source, OP_ADD) || is_comparison64(source);
    return (tests_for_zero(user) && is_difference) ||
           (is_comparison(source) && user->op == OP_XOR && user->immediate == 1);
}

/* Arithmetic can jump on its result (DPUMergeComboInstrPass.cpp). */
static inline bool tests_result(const pim_function_t *function, const pim_instruction_t *user,
                                const pim_instruction_t *source)
{
    bool with_zero = user->rs1 == 0 || user->rs2 == 0;
    return is_simple(source) &&
           ((is_branch(user) && with_zero) || (user->op == OP_XOR && user->rd == REG_GP) ||
            (tests_for_zero(user) && becomes_jump(function, user)) ||
            completes_comparison(user, source));
}

static inline bool holds_wide_constant(const pim_function_t *function, uint32_t pc, uint32_t number,
                                       uint32_t plus)
{
    uint32_t value;
    return pim_holds_constant(function, pc, number, &value) &&
           value + plus + JUMP_CONSTANTS / 2 >= JUMP_CONSTANTS;
}

/* Whether the register that a branch tests has just been given a wide constant, or the result of
 * arithmetic with one. The constant then needs a move, or the arithmetic cannot make the jump. */
static inline bool tests_wide_constant(const pim_function_t *function, uint32_t pc, uint32_t number)
{
    const pim_instruction_t *source = pim_source_of(function, pc, number);
    if (source == NULL || !is_free(source)) {
        return false;
    }
    uint32_t at = number_of(function, source);
    if (pim_holds_constant(function, pc, number, NULL)) {
        return holds_wide_constant(function, pc, number, 0);
    }
    return source->op >= OP_ADD && source->op <= OP_AND &&
           (holds_wide_constant(function, at, source->rs1, 0) ||
            holds_wide_constant(function, at, source->rs2, source->immediate));
}

/* The `sub` that gives a comparison as 0 or 1 takes only registers, so a constant needs a move. */
static inline bool compares_with_constant(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *instruction = &function->code[pc];
    if (!is_comparison(instruction) || is_free(instruction) ||
        becomes_jump(function, instruction)) {
        return false;
    }
    uint32_t operand = instruction->rs1 != 0 ? instruction->rs1 : instruction->rs2;
    const pim_instruction_t *source = pim_source_of(function, pc, operand);
    if (source != NULL && completes_comparison(instruction, source)) {
        instruction = source;
        pc = number_of(function, source);
    }
    return !is_comparison64(instruction) &&
           (pim_holds_constant(function, pc, instruction->rs1, NULL) ||
            pim_holds_constant(function, pc, instruction->rs2, NULL));
}

#endif
