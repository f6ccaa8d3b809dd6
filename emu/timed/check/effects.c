#include "effects.h"

#include "timed/isa.h"

#define DEEPEST_CALL 4u /* one that is deeper is taken to write */

void pim_effects_pass(stretch_t *stretch, const pim_instruction_t *instruction)
{
    bool restores = is_load(instruction) && instruction->rs1 == REG_SP;
    if (writes(instruction, REG_FP) && !restores) {
        stretch->has_frame_pointer = instruction->rs1 == REG_SP;
    }
}

uint32_t pim_effects_target(const pim_program_t *program, uint32_t pc)
{
    const pim_instruction_t *jump = &program->code[pc];
    if (jump->op != OP_JALR) {
        return jump->immediate;
    }
    bool is_direct = pc != 0 && jump[-1].op == OP_CONSTANT && jump[-1].rd == jump->rs1;
    return is_direct ? program->isa->link_target(jump[-1].immediate + jump->immediate) : NO_TARGET;
}

static bool call_writes(const pim_program_t *program, uint32_t pc, uint32_t depth);

static bool writes_by_itself(stretch_t stretch, const pim_instruction_t *instruction)
{
    return is_custom(instruction, PIM_OP_DMA_WRITE) ||
           (is_store(instruction) && !is_in_frame(stretch, instruction));
}

/* NOLINTBEGIN(misc-no-recursion): DEEPEST_CALL bounds it */
static bool function_writes(stretch_t function, uint32_t depth)
{
    for (uint32_t pc = function.first; pc <= function.last; pc++) {
        const pim_instruction_t *instruction = &function.program->code[pc];
        pim_effects_pass(&function, instruction);
        bool returns =
            instruction->op == OP_JALR && instruction->rs1 == REG_RA && !is_call(instruction);
        bool calls = is_jump(instruction) && !returns &&
                     !is_within(function, pim_effects_target(function.program, pc));
        if (writes_by_itself(function, instruction) ||
            (calls && call_writes(function.program, pc, depth + 1))) {
            return true;
        }
    }
    return false;
}

static bool call_writes(const pim_program_t *program, uint32_t pc, uint32_t depth)
{
    uint32_t first = pim_effects_target(program, pc);
    for (size_t index = 0; index < program->symbol_count && depth < DEEPEST_CALL; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        uint32_t end = first + symbol->bytes / PIM_INSTRUCTION_BYTES;
        if (symbol->is_function && pim_first_instruction(symbol) == first && end > first &&
            end <= program->instructions) {
            return function_writes((stretch_t){program, first, end - 1, false}, depth);
        }
    }
    return true;
}
/* NOLINTEND(misc-no-recursion) */

bool pim_effects_of_call(const pim_program_t *program, uint32_t pc)
{
    return call_writes(program, pc, 0);
}

bool pim_effects_of_stretch(stretch_t stretch)
{
    for (uint32_t pc = stretch.first; pc <= stretch.last; pc++) {
        const pim_instruction_t *instruction = &stretch.program->code[pc];
        if (writes_by_itself(stretch, instruction) ||
            (is_call(instruction) && pim_effects_of_call(stretch.program, pc))) {
            return true;
        }
    }
    return false;
}
