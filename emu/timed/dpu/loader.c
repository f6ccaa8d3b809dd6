/* How UPMEM's linker script and runtime lay a program out. */
#include "execute.h"
#include "upmem.h"

#include <stdlib.h>
#include <string.h>

#define ELF_MACHINE_DPU 245u
#define FILE_MRAM_BASE 0x08000000u
#define FILE_IRAM_BASE 0x80000000u
#define FILE_ATOMIC_BASE 0xf0000000u

static uint32_t map_address(uint32_t address)
{
    if (address >= FILE_ATOMIC_BASE) {
        return address - FILE_ATOMIC_BASE + PIM_ABI_ATOMIC_BASE;
    }
    if (address >= FILE_IRAM_BASE) {
        return PIM_ABI_IRAM_BASE + (address - FILE_IRAM_BASE) / WORD_BYTES * PIM_INSTRUCTION_BYTES;
    }
    return address >= FILE_MRAM_BASE ? address - FILE_MRAM_BASE : address + PIM_ABI_WRAM_BASE;
}

static uint32_t link_target(uint32_t value)
{
    return value & INSTRUCTION_NUMBER_MASK;
}

/* Where a symbol lies in its memory, or 0. */
static uint32_t offset_of(const pim_program_t *program, const char *name, uint32_t base)
{
    const pim_symbol_t *symbol = pim_program_symbol(program, name);
    return symbol != NULL ? symbol->address - base : 0;
}

/* The stacks have a section of their own, so the loader has counted them as variables until now. */
static void find_stacks(pim_program_t *program)
{
    for (uint32_t id = 0; id < program->tasklets && id < PIM_TIMED_TASKLETS; id++) {
        char *size = pim_format("STACK_SIZE_TASKLET_%u", id);
        char *start = pim_format("__sys_stack_thread_%u", id);
        uint32_t bytes = pim_program_setting(program, size);
        program->stack_starts[id] = offset_of(program, start, PIM_ABI_WRAM_BASE);
        if (program->stack_starts[id] != 0 && bytes <= program->variable_bytes) {
            program->stack_bytes[id] = bytes;
            program->variable_bytes -= bytes;
        }
        free(size);
        free(start);
    }
}

static uint8_t role_in(const char *function, uint32_t op)
{
    if (op == OP_LDMA || op == OP_SDMA) {
        return strncmp(function, "__mem", strlen("__mem")) == 0 ? ROLE_RUNTIME_DMA : ROLE_NONE;
    }
    if (strcmp(function, "mem_alloc") == 0) {
        return ROLE_IN_MEM_ALLOC;
    }
    return strcmp(function, "mem_reset") == 0 ? ROLE_IN_MEM_RESET : ROLE_NONE;
}

/* With UPMEM's runtime, a stop that leads to __sys_end ends the tasklet, and any other stop is a
 * sleep. In a program without the runtime the two cannot be told apart. */
static uint8_t role_of_stop(const pim_program_t *program, const dpu_instruction_t *stop)
{
    const pim_symbol_t *end = pim_program_symbol(program, "__sys_end");
    if (end == NULL) {
        return ROLE_ENDS_TASKLET;
    }
    return stop->condition == COND_TRUE && stop->target == pim_first_instruction(end)
               ? ROLE_RETURNS_STATUS
               : ROLE_NONE;
}

static void mark_roles(pim_program_t *program)
{
    for (uint32_t number = 0; number < program->instructions; number++) {
        dpu_instruction_t *instruction = &program->code[number];
        if (instruction->op == OP_STOP) {
            instruction->role = role_of_stop(program, instruction);
        } else if (instruction->op == OP_ADD && instruction->rc == REG_SP &&
                   instruction->ra == REG_SP && instruction->rb == REG_ZERO &&
                   (int32_t)instruction->immediate > 0) {
            instruction->op = OP_OPEN_FRAME;
            instruction->path = PATH_GENERAL;
        } else if (instruction->op == OP_ACQUIRE || instruction->op == OP_LDMA ||
                   instruction->op == OP_SDMA) {
            instruction->role =
                role_in(pim_program_function_name(program, number), instruction->op);
        }
    }
}

/* A program that is too large is refused after this, so only as much as fits is decoded. */
static void decode_words(pim_program_t *program, const uint8_t *words)
{
    uint32_t iram = program->model->instructions;
    uint32_t count = program->instructions < iram ? program->instructions : iram;
    dpu_instruction_t *code = pim_zalloc(iram + 1, sizeof *code);
    for (uint32_t number = 0; number < count; number++) {
        uint64_t word;
        memcpy(&word, words + (size_t)number * WORD_BYTES, sizeof word);
        code[number] = pim_upmem_decode(word);
        program->code_room = code[number].op == OP_LDMAI ? iram : program->code_room;
    }
    for (uint32_t number = 0; number <= iram; number++) {
        code[number] = number < count ? prepared(code[number], program->code_room)
                                      : (dpu_instruction_t){.op = OP_OUTSIDE};
    }
    program->code = code;
}

static void decode(pim_program_t *program, const uint8_t *words)
{
    bool v1b = pim_program_setting(program, "DPU_NR_THREADS") == pim_model_v1b.tasklets;
    program->model = v1b ? &pim_model_v1b : &pim_model_v1a;
    program->entry = 0;
    if (pim_program_symbol(program, "NR_TASKLETS") == NULL) {
        program->tasklets = 1; /* the host starts one thread in any case */
    }
    program->word_cache = offset_of(program, "__sw_cache_buffer", PIM_ABI_WRAM_BASE);
    uint32_t reserved_bits = offset_of(program, "__atomic_used_addr", PIM_ABI_ATOMIC_BASE);
    program->atomic_bits -= reserved_bits <= program->atomic_bits ? reserved_bits : 0;
    find_stacks(program);
    decode_words(program, words);
    if (program->instructions <= program->model->instructions) {
        mark_roles(program);
    }
}

const pim_isa_t pim_isa_upmem = {
    .name = "DPU",
    .elf_machine = ELF_MACHINE_DPU,
    .word_bytes = WORD_BYTES,
    .map_address = map_address,
    .decode = decode,
    .stack_depth = pim_upmem_stack_depth,
    .run = pim_upmem_run,
    .first_argument = 0,
    .stack_pointer = REG_SP,
    .link = REG_LINK,
    .link_target = link_target,
    .callers = pim_upmem_callers,
};
