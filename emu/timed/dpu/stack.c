/* Frames, as UPMEM's compiler builds them. A function that calls another raises the stack pointer
 * once, on entry, and keeps its return address and the old pointer at the top of its frame. One
 * that calls none may use the stack above the pointer without moving it. */
#include "execute.h"

#include <string.h>

#define MAX_NESTING 64u /* deeper means recursion */
#define SAVED_BYTES 8u

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* How far above the stack pointer an instruction stores, or moves the pointer. */
static uint32_t reach(const dpu_instruction_t *instruction)
{
    if (instruction->ra != REG_SP || (int32_t)instruction->immediate < 0) {
        return 0;
    }
    if (instruction->op >= OP_SB && instruction->op <= OP_SD_LITERAL) {
        return instruction->immediate / SAVED_BYTES * SAVED_BYTES + SAVED_BYTES;
    }
    return instruction->op == OP_OPEN_FRAME ? instruction->immediate : 0;
}

static const pim_symbol_t *callee(const pim_program_t *program,
                                  const dpu_instruction_t *instruction)
{
    bool is_direct = instruction->op == OP_CALL && instruction->rc == REG_LINK &&
                     instruction->ra == REG_ZERO && instruction->rb == REG_ZERO;
    return is_direct ? pim_program_function(program, instruction->immediate) : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): follows the program's calls, to MAX_NESTING */
static uint32_t depth_of(const pim_program_t *program, const pim_symbol_t *function,
                         uint32_t nesting)
{
    uint32_t first = pim_first_instruction(function);
    uint32_t end = first + function->bytes / PIM_INSTRUCTION_BYTES;
    uint32_t frame = 0;
    uint32_t deepest_callee = 0;
    for (uint32_t number = first; number < end && number < program->instructions; number++) {
        const pim_symbol_t *target = callee(program, &program->code[number]);
        frame = larger(frame, reach(&program->code[number]));
        if (target != NULL) {
            deepest_callee = larger(deepest_callee, nesting < MAX_NESTING
                                                        ? depth_of(program, target, nesting + 1)
                                                        : PIM_UNBOUNDED_STACK);
        }
        if (deepest_callee == PIM_UNBOUNDED_STACK) {
            return PIM_UNBOUNDED_STACK;
        }
    }
    return frame + deepest_callee;
}

uint32_t pim_upmem_stack_depth(const pim_program_t *program, const pim_symbol_t *function)
{
    return depth_of(program, function, 0);
}

static bool has_frame_at(const pim_program_t *program, const pim_symbol_t *function, uint32_t pc)
{
    for (uint32_t number = pim_first_instruction(function);
         number < pc && number < program->instructions; number++) {
        if (program->code[number].op == OP_OPEN_FRAME) {
            return true;
        }
    }
    return false;
}

size_t pim_upmem_callers(const pim_dpu_t *dpu, const tasklet_t *tasklet,
                         uint32_t calls[MAX_CALLERS])
{
    const pim_program_t *program = dpu->program;
    struct {
        uint32_t link;
        uint32_t sp;
    } saved = {tasklet->reg[REG_LINK], tasklet->reg[REG_SP]};
    size_t count = 0;
    for (uint32_t pc = tasklet->pc; count < MAX_CALLERS; calls[count++] = pc) {
        const pim_symbol_t *function = pim_program_function(program, pc);
        if (function != NULL && strcmp(function->name, "main") == 0) {
            break;
        }
        if (function != NULL && has_frame_at(program, function, pc) &&
            saved.sp - SAVED_BYTES <= dpu->wram_bytes - SAVED_BYTES) {
            memcpy(&saved, dpu->wram + saved.sp - SAVED_BYTES, sizeof saved);
        } else if (count != 0) {
            break;
        }
        pc = saved.link - 1;
        if (pc >= program->instructions || program->code[pc].op != OP_CALL) {
            break;
        }
    }
    return count;
}
