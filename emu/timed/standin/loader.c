/* How the stand-in's programs are laid out. */
#include "execute.h"
#include "slots.h"
#include "standin.h"

#include <stdlib.h>
#include <string.h>

#define ELF_MACHINE_RISCV 243u
#define WORD_BYTES 4u
#define MAX_ANALYSED 16384u /* instructions; four times what a DPU holds */
#define REG_A0 10u

static uint32_t map_address(uint32_t address)
{
    return address;
}

static uint32_t link_target(uint32_t value)
{
    return (value - PIM_ABI_IRAM_BASE) / WORD_BYTES;
}

/* Assigning slots looks back through a function, which is slow for a long one. A budget bounds that
 * work, since a damaged file may have huge or overlapping functions. */
static void assign_slots(pim_program_t *program)
{
    size_t budget = MAX_ANALYSED;
    for (size_t index = 0; index < program->symbol_count; index++) {
        pim_symbol_t *symbol = &program->symbols[index];
        uint32_t first = pim_first_instruction(symbol);
        uint32_t length = symbol->bytes / WORD_BYTES;
        if (symbol->is_function && first < program->instructions &&
            length <= program->instructions - first && length <= budget) {
            symbol->instructions = pim_assign_slots(program->code, first, first + length);
            budget -= length;
        }
    }
    for (uint32_t pc = 0; pc < program->instructions; pc++) {
        program->iram_instructions -= (program->code[pc].marks & MARK_FREE) != 0;
    }
}

/* Gives every tasklet the initial values of the thread-local variables. */
static void copy_locals(pim_program_t *program)
{
    uint32_t address = pim_program_setting(program, "__pim_locals");
    uint32_t bytes = pim_program_setting(program, "__pim_local_bytes");
    size_t first = 0;
    while (first < program->segment_count && (program->segments[first].address != address ||
                                              program->segments[first].bytes != bytes)) {
        first++;
    }
    bool has_values = first < program->segment_count && bytes <= PIM_TIMED_WRAM_BYTES;
    for (uint32_t id = 1; has_values && id < program->tasklets && id < PIM_TIMED_TASKLETS; id++) {
        program->segments =
            pim_regrow(program->segments, program->segment_count + 1, sizeof *program->segments);
        uint8_t *values = memcpy(pim_zalloc(bytes, 1), program->segments[first].contents, bytes);
        program->segments[program->segment_count++] =
            (pim_segment_t){address + id * bytes, bytes, values};
    }
}

static void decode(pim_program_t *program, const uint8_t *words)
{
    pim_instruction_t *code = pim_zalloc(program->instructions + 1, sizeof *code);
    for (uint32_t number = 0; number < program->instructions; number++) {
        uint32_t word;
        memcpy(&word, words + (size_t)number * WORD_BYTES, sizeof word);
        code[number] = pim_decode(word, number, program->instructions);
    }
    program->code = code;
    assign_slots(program);
    copy_locals(program);
    bool has_slack = pim_program_setting(program, "__pim_stack_slack") != 0;
    program->stack_slack = has_slack ? PIM_ABI_STACK_SLACK : 0;
    program->model =
        pim_program_setting(program, "__pim_v1b") != 0 ? &pim_model_v1b : &pim_model_v1a;
    for (uint32_t id = 0; id < program->tasklets && id < PIM_TIMED_TASKLETS; id++) {
        char *name = pim_format("STACK_SIZE_TASKLET_%u", id);
        bool own = pim_program_symbol(program, name) != NULL;
        program->stack_bytes[id] =
            pim_program_setting(program, own ? name : "STACK_SIZE_DEFAULT") & ~7u;
        free(name);
    }
}

const pim_isa_t pim_isa_standin = {
    .name = "stand-in",
    .elf_machine = ELF_MACHINE_RISCV,
    .word_bytes = WORD_BYTES,
    .map_address = map_address,
    .decode = decode,
    .stack_depth = pim_standin_stack_depth,
    .run = pim_standin_run,
    .first_argument = REG_A0,
    .stack_pointer = REG_SP,
    .link = REG_RA,
    .link_target = link_target,
};
