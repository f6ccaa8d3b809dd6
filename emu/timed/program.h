/* A linked DPU program, decoded. It never changes, so any number of DPUs may share it. */
#ifndef PIM_TIMED_PROGRAM_H
#define PIM_TIMED_PROGRAM_H

#include "platform/error.h"
#include "standin/decode.h"

#define PIM_TIMED_TASKLETS 24u
#define PIM_TIMED_WRAM_BYTES 65536u

typedef struct {
    const char *name;
    uint32_t megahertz;
    uint32_t wram_bytes;
    uint32_t instructions;
    uint32_t tasklets;
    uint32_t atomic_bits;
} pim_model_t;

extern const pim_model_t pim_model_v1a;
extern const pim_model_t pim_model_v1b;

typedef struct {
    char *name;
    uint32_t address;
    uint32_t bytes;
    bool is_function;
} pim_symbol_t;

typedef struct {
    uint32_t address; /* in WRAM or MRAM */
    uint32_t bytes;
    uint8_t *contents;
} pim_segment_t;

typedef struct {
    const pim_model_t *model;
    bool has_buddy_cache;
    uint32_t tasklets;
    uint32_t stack_bytes[PIM_TIMED_TASKLETS]; /* the stacks follow the variables */
    uint32_t variable_bytes;
    uint32_t atomic_bits;
    uint32_t entry;
    uint32_t instructions;
    pim_instruction_t *code; /* and one illegal instruction after them */
    pim_segment_t *segments;
    size_t segment_count;
    pim_symbol_t *symbols;
    size_t symbol_count;
} pim_program_t;

/* Part of the reason for a program with too many tasklets. */
#define PIM_TASKLET_LIMIT_TEXT "DPU runs 1 to"

/* NULL, with the reason, for a file that is no DPU program or does not fit the DPU. */
pim_program_t *pim_program_open(const char *path, pim_error_t *error);
void pim_program_close(pim_program_t *program);

const pim_symbol_t *pim_program_symbol(const pim_program_t *program, const char *name);

/* The function that holds an instruction, or NULL; and its name, or "?". */
const pim_symbol_t *pim_program_function(const pim_program_t *program, uint32_t instruction);
const char *pim_program_function_name(const pim_program_t *program, uint32_t instruction);

/* The most stack that a function and its callees take, from their code. A call through a pointer
 * counts as taking none. */
#define PIM_UNBOUNDED_STACK UINT32_MAX
uint32_t pim_program_stack_depth(const pim_program_t *program, const pim_symbol_t *function);

#endif
