#include "assembler.h"

#include "timed/machine.h"

#define CYCLE_LIMIT 1000000u

pim_dpu_t *dpu;
pim_program_t *program;
pim_error_t error;

/* Where each bit of an immediate goes. */
static const uint8_t places[32] = {20, 21, 22, 23, 16, 17, 18, 19, 15, 14, 13, 12, 0,  1,  2,  3,
                                   4,  5,  6,  7,  8,  9,  10, 11, 24, 25, 26, 27, 28, 29, 30, 31};

word_t imm(int64_t value, uint32_t bits)
{
    word_t word = 0;
    for (uint32_t bit = 0; bit < bits; bit++) {
        word |= AT(places[bit], (uint64_t)value >> bit & 1);
    }
    return word;
}

word_t store_offset(int64_t offset)
{
    uint64_t bits = (uint64_t)offset;
    return (imm(offset, 24) & ~AT(16, 15)) | AT(39, bits >> 4 & 7) | AT(24, bits >> 7 & 1);
}

int create_dpu(void **state)
{
    (void)state;
    dpu = pim_dpu_create(NULL, &error);
    return dpu == NULL;
}

int destroy_dpu(void **state)
{
    (void)state;
    pim_dpu_destroy(dpu);
    pim_program_close(program);
    return 0;
}

pim_program_status_t load_words(const word_t *words, size_t count, const symbol_t *symbols)
{
    static word_t code[EXECUTABLE_BYTES / sizeof(word_t)];
    static uint8_t file[EXECUTABLE_BYTES];
    memcpy(code, words, count * sizeof *words);
    code[count] = STOP | IF(TRUE) | count;
    pim_program_close(program);
    size_t bytes = write_executable(file, code, (count + 1) * sizeof *code, symbols);
    pim_program_status_t status = pim_program_read(file, bytes, &program, &error);
    if (program != NULL) {
        pim_dpu_load(dpu, program);
    }
    return status;
}

void assert_runs(void)
{
    if (!pim_dpu_run(dpu, CYCLE_LIMIT, &error)) {
        fail_msg("%s", error.text);
    }
}

void assert_faults(const char *cause)
{
    assert_false(pim_dpu_run(dpu, CYCLE_LIMIT, &error));
    assert_contains(error.text, cause);
}

uint32_t reg(uint32_t number)
{
    return dpu->tasklets[0].reg[number];
}

uint64_t pair(uint32_t even)
{
    return (uint64_t)reg(even) << 32 | reg(even + 1);
}

uint8_t *wram(uint32_t address)
{
    return pim_dpu_memory(dpu, PIM_ABI_WRAM_BASE + address, 1);
}
