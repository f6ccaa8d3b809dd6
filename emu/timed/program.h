/* A linked DPU program, decoded. Any number of DPUs may share it: only its source lines are filled
 * in later, under a lock.
 *
 * Whatever its instruction set, addresses here follow the map of standin_abi.h, in which an
 * instruction takes PIM_INSTRUCTION_BYTES. */
#ifndef PIM_TIMED_PROGRAM_H
#define PIM_TIMED_PROGRAM_H

#include "device/standin_abi.h"
#include "platform/error.h"

#include <stdint.h>

#define PIM_TIMED_TASKLETS 24u
#define PIM_TIMED_WRAM_BYTES 65536u
#define PIM_TIMED_ATOMIC_BITS 256u
#define PIM_INSTRUCTION_BYTES 4u

typedef struct pim_isa pim_isa_t;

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
    bool for_host;         /* in the section of __host variables */
    uint32_t instructions; /* of a function, counted as iram_instructions */
} pim_symbol_t;

typedef struct {
    uint32_t address; /* in WRAM or MRAM */
    uint32_t bytes;
    uint8_t *contents;
} pim_segment_t;

typedef struct {
    const pim_isa_t *isa;
    const pim_model_t *model;
    bool has_buddy_cache;
    uint32_t tasklets;
    uint32_t stack_bytes[PIM_TIMED_TASKLETS]; /* the stacks lie after the variables */
    /* Only a real DPU's program has these. They are in its own addresses. */
    uint32_t stack_starts[PIM_TIMED_TASKLETS];
    /* The stand-in's spare bytes below each stack, on top of the model's WRAM. */
    uint32_t stack_slack;
    uint32_t variable_bytes;
    uint32_t atomic_bits;
    uint32_t entry;
    /* The buffers, 8 bytes a tasklet, through which UPMEM's compiler dereferences MRAM pointers. */
    uint32_t word_cache;
    uint32_t instructions;
    /* How many instructions a DPU would need. For the stand-in that is fewer than it has. */
    uint32_t iram_instructions;
    uint32_t code_room; /* exceeds `instructions` only if the program can load code as it runs */
    struct pim_instruction *code; /* decoded, and followed by an illegal instruction */
    pim_segment_t *segments;
    size_t segment_count;
    pim_symbol_t *symbols;
    size_t symbol_count;
    char *file; /* its bytes, for source lines */
    size_t file_bytes;
    struct pim_lines *lines; /* NULL if the file has none */
    uint32_t code_address;   /* in the file */
} pim_program_t;

typedef enum {
    PIM_PROGRAM_LOADED,
    PIM_PROGRAM_UNREADABLE,
    PIM_PROGRAM_INVALID, /* no DPU program, or a damaged one */
    PIM_PROGRAM_BAD_TASKLETS,
    PIM_PROGRAM_TOO_LARGE /* for one of the DPU's memories */
} pim_program_status_t;

/* Reads an executable of either instruction set. After a failure `*program` is NULL. */
pim_program_status_t pim_program_load(const char *path, pim_program_t **program,
                                      pim_error_t *error);

/* The same from a file's bytes, which it copies. */
pim_program_status_t pim_program_read(const void *file, size_t bytes, pim_program_t **program,
                                      pim_error_t *error);

/* As pim_program_load, but gives NULL for any kind of failure. */
pim_program_t *pim_program_open(const char *path, pim_error_t *error);
void pim_program_close(pim_program_t *program);

/* "stand-in" or "DPU". */
const char *pim_program_instruction_set(const pim_program_t *program);

const pim_symbol_t *pim_program_symbol(const pim_program_t *program, const char *name);

/* The value of a symbol that the link command defines, or 0. */
uint32_t pim_program_setting(const pim_program_t *program, const char *name);

/* Whether pim_new or pim_delete was compiled inline, so that its calls cannot be watched. */
bool pim_program_inlines_heap(const pim_program_t *program);

/* The number of a function's first instruction. */
static inline uint32_t pim_first_instruction(const pim_symbol_t *function)
{
    return (function->address - PIM_ABI_IRAM_BASE) / PIM_INSTRUCTION_BYTES;
}

/* The function that holds an instruction, or NULL; and its name, or "?". */
const pim_symbol_t *pim_program_function(const pim_program_t *program, uint32_t instruction);
const char *pim_program_function_name(const pim_program_t *program, uint32_t instruction);

/* What the source calls an atomic bit, such as "mutex queue_lock". The caller frees it. */
char *pim_program_bit_name(const pim_program_t *program, uint32_t bit);

/* The most stack that a function and its callees take, from their code. A call through a pointer
 * counts as taking none. */
#define PIM_UNBOUNDED_STACK UINT32_MAX
uint32_t pim_program_stack_depth(const pim_program_t *program, const pim_symbol_t *function);

#endif
