#include "flow.h"

#include "platform/error.h"

#include <stdlib.h>
#include <string.h>

#define REGISTERS 32u
#define MAX_PASSES 32u /* compiled code settles in a few */

typedef struct pim_point {
    bool is_target; /* of a branch or a direct jump */
    bool is_reached;
    uint32_t known; /* a bit for each register that holds a constant */
    uint32_t values[REGISTERS];
} point_t;

static point_t *point_at(const pim_function_t *function, uint32_t pc)
{
    return pc >= function->first && pc < function->end ? &function->points[pc - function->first]
                                                       : NULL;
}

/* Where an instruction jumps to, or NULL unless that is a place in the function. */
static point_t *target_of(const pim_function_t *function, const pim_instruction_t *instruction)
{
    bool jumps = is_branch(instruction) || (instruction->op == OP_JAL && !is_call(instruction));
    return jumps ? point_at(function, instruction->immediate) : NULL;
}

/* What is known of the registers after an instruction. Only lui and addi are followed, since every
 * constant is made with those. */
static point_t after(point_t point, const pim_instruction_t *instruction)
{
    uint32_t rd = instruction->rd;
    if (is_call(instruction)) {
        point.known &= CALLEE_SAVED | 1;
    } else if (rd < REGISTERS && writes(instruction, rd)) {
        bool is_constant =
            instruction->op == OP_CONSTANT ||
            (has_immediate(instruction, OP_ADD) && (point.known >> instruction->rs1 & 1) != 0);
        point.values[rd] = point.values[instruction->rs1] + instruction->immediate;
        point.known = (point.known & ~(1u << rd)) | (uint32_t)is_constant << rd;
    }
    return point;
}

/* Merges what is known on one more path into a point, and gives whether that changed the point. */
static bool arrive(point_t *point, const point_t *from)
{
    if (point == NULL) {
        return false;
    }
    if (!point->is_reached) {
        bool is_target = point->is_target;
        *point = *from;
        point->is_target = is_target;
        return true;
    }
    uint32_t before = point->known;
    point->known &= from->known;
    for (uint32_t number = 0; number < REGISTERS; number++) {
        point->known &= ~((uint32_t)(point->values[number] != from->values[number]) << number);
    }
    return point->known != before;
}

/* One pass over the function. Code that no known jump leads to starts with nothing known. */
static bool propagate(const pim_function_t *function)
{
    static const point_t entry = {.is_reached = true, .known = 1};
    bool changed = false;
    for (uint32_t pc = function->first; pc < function->end; pc++) {
        const pim_instruction_t *instruction = &function->code[pc];
        point_t *point = point_at(function, pc);
        if (pc == function->first || (!point->is_reached && !point->is_target)) {
            changed |= arrive(point, &entry);
        }
        if (point->is_reached) {
            point_t next = after(*point, instruction);
            changed |= arrive(target_of(function, instruction), &next);
            if (!is_jump(instruction) || is_call(instruction)) {
                changed |= arrive(point_at(function, pc + 1), &next);
            }
        }
        while (!point->is_reached && pim_follows(function, pc + 1)) {
            pc++; /* a later pass comes to this block */
        }
    }
    return changed;
}

pim_function_t pim_study_function(pim_instruction_t *code, uint32_t first, uint32_t end)
{
    pim_function_t function = {code, first, end, pim_zalloc(end - first + 1, sizeof(point_t))};
    for (uint32_t pc = first; pc < end; pc++) {
        point_t *target = target_of(&function, &code[pc]);
        if (target != NULL) {
            target->is_target = true;
        }
    }
    uint32_t passes = 0;
    while (passes < MAX_PASSES && propagate(&function)) {
        passes++;
    }
    return function;
}

void pim_forget_function(pim_function_t *function)
{
    free(function->points);
}

bool pim_follows(const pim_function_t *function, uint32_t pc)
{
    const point_t *point = point_at(function, pc);
    if (point == NULL || pc == function->first || point->is_target) {
        return false;
    }
    return !is_jump(&function->code[pc - 1]) || is_call(&function->code[pc - 1]);
}

pim_instruction_t *pim_source_of(const pim_function_t *function, uint32_t pc, uint32_t number)
{
    for (; number != 0 && pim_follows(function, pc); pc--) {
        pim_instruction_t *before = &function->code[pc - 1];
        if (is_branch(before) || is_jump(before)) {
            break;
        }
        if (writes(before, number)) {
            return before;
        }
    }
    return NULL;
}

const pim_instruction_t *pim_first_user(const pim_function_t *function,
                                        const pim_instruction_t *source)
{
    for (uint32_t pc = number_of(function, source) + 1; pim_follows(function, pc); pc++) {
        const pim_instruction_t *next = &function->code[pc];
        if (reads(next, source->rd)) {
            return next;
        }
        if (is_branch(next) || is_jump(next) || writes(next, source->rd)) {
            break;
        }
    }
    return NULL;
}

bool pim_holds_constant(const pim_function_t *function, uint32_t pc, uint32_t number,
                        uint32_t *value)
{
    const point_t *point = point_at(function, pc);
    bool holds = number < REGISTERS && (point->known >> number & 1) != 0;
    if (holds && value != NULL) {
        *value = point->values[number];
    }
    return holds;
}

/* The bits of a result that may be 1, given those of its operands. */
static uint32_t ones_of_result(const pim_instruction_t *instruction, uint32_t a, uint32_t b)
{
    bool is_fixed_shift = instruction->rs2 == 0;
    switch (instruction->op) {
    case OP_AND:
        return a & b;
    case OP_OR:
    case OP_XOR:
        return a | b;
    case OP_SLL:
        return is_fixed_shift ? a << b % 32 : UINT32_MAX;
    case OP_SRL:
        return is_fixed_shift ? a >> b % 32 : UINT32_MAX;
    case OP_SLT:
    case OP_SLTU:
    case OP_EQUAL64:
    case OP_LESS64:
    case OP_BELOW64:
        return 1;
    case OP_LBU:
        return UINT8_MAX;
    case OP_LHU:
    case OP_ZEXT_H:
        return UINT16_MAX;
    default:
        return UINT32_MAX;
    }
}

uint32_t pim_possible_ones(const pim_function_t *function, uint32_t pc, uint32_t number)
{
    uint32_t at = pc;
    while (pim_follows(function, at) && !is_call(&function->code[at - 1])) {
        at--;
    }
    uint32_t ones[REGISTERS];
    memset(ones, UINT8_MAX, sizeof ones);
    for (; at != pc; at++) {
        const pim_instruction_t *instruction = &function->code[at];
        if (instruction->rd < REGISTERS && writes(instruction, instruction->rd)) {
            uint32_t a = ones[instruction->rs1];
            uint32_t b = ones[instruction->rs2];
            (void)pim_holds_constant(function, at, instruction->rs1, &a);
            (void)pim_holds_constant(function, at, instruction->rs2, &b);
            ones[instruction->rd] = ones_of_result(instruction, a, b | instruction->immediate);
        }
    }
    return ones[number];
}
