/* How the stand-in's programs are laid out. */
#include "execute.h"
#include "standin.h"

#include <stdlib.h>
#include <string.h>

#define ELF_MACHINE_RISCV 243u
#define WORD_BYTES 4u
#define REG_A0 10u

static uint32_t map_address(uint32_t address)
{
    return address;
}

static uint32_t link_target(uint32_t value)
{
    return (value - PIM_ABI_IRAM_BASE) / WORD_BYTES;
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
    .link = REG_RA,
    .link_target = link_target,
};
