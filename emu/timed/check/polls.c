/* Finds the loops that only wait for a flag. A DPU has no caches and reorders nothing, so such a
 * loop orders what was written before the flag with what follows the loop.
 *
 * A loop waits if it changes no shared memory, calls nothing, and has a branch that depends on a
 * load from a fixed address and on nothing that changes from one round to the next. */
#include "known.h"
#include "timed/standin/flow.h"

#define LONGEST_LOOP 96u /* instructions */
#define GUARD_REACH 8u
#define FIRST_VARIABLE 40u
#define VARIABLES 24u

/* Sets of registers have a bit for each. */
typedef uint64_t registers_t;

typedef struct {
    const pim_instruction_t *code;
    uint32_t head;
    uint32_t last; /* the jump back */
    bool has_frame_pointer;
} loop_t;

static registers_t just(uint32_t number)
{
    return (registers_t)1 << number;
}

static bool is_load(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_LB && instruction->op <= OP_LHU;
}

static bool is_store(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_SB && instruction->op <= OP_SW;
}

static bool is_in_frame(loop_t loop, const pim_instruction_t *access)
{
    return access->rs1 == REG_SP || (access->rs1 == REG_FP && loop.has_frame_pointer);
}

/* A variable in the frame that the loop stores to is treated as one more register. This gives that
 * register for a load or store of such a variable, and the empty set for any other instruction. */
static registers_t frame_variable(loop_t loop, const pim_instruction_t *access)
{
    uint32_t stores = 0;
    for (uint32_t pc = loop.head; pc <= loop.last && (is_load(access) || is_store(access)); pc++) {
        const pim_instruction_t *store = &loop.code[pc];
        if (is_store(store) && store->rs1 == access->rs1 && store->immediate == access->immediate) {
            return just(FIRST_VARIABLE + stores % VARIABLES);
        }
        stores += is_store(store);
    }
    return 0;
}

static registers_t sources(loop_t loop, const pim_instruction_t *instruction)
{
    return just(instruction->rs1) | just(instruction->rs2) |
           (is_load(instruction) ? frame_variable(loop, instruction) : 0);
}

static registers_t result(loop_t loop, const pim_instruction_t *instruction)
{
    if (is_store(instruction)) {
        return frame_variable(loop, instruction);
    }
    return reads_rd(instruction) ? 0 : just(instruction->rd);
}

static bool has_effects(loop_t loop)
{
    for (uint32_t pc = loop.head; pc <= loop.last; pc++) {
        const pim_instruction_t *instruction = &loop.code[pc];
        if (is_call(instruction) || is_custom(instruction, PIM_OP_DMA_WRITE) ||
            (is_store(instruction) && !is_in_frame(loop, instruction))) {
            return true;
        }
    }
    return false;
}

/* What one round hands to the next. */
static registers_t carried(loop_t loop)
{
    registers_t read_first = 0;
    registers_t written = 0;
    for (uint32_t pc = loop.head; pc <= loop.last; pc++) {
        read_first |= sources(loop, &loop.code[pc]) & ~written;
        written |= result(loop, &loop.code[pc]);
    }
    return read_first & written;
}

static registers_t with(registers_t set, registers_t members, bool included)
{
    return included ? set | members : set & ~members;
}

/* Gives whether the loop waits. If `notes` is not NULL, marks its reads of fixed addresses. */
static bool follow(loop_t loop, note_t *notes)
{
    registers_t changing = carried(loop);
    registers_t polled = 0;
    bool waits = false;
    for (uint32_t pc = loop.head; pc <= loop.last; pc++) {
        const pim_instruction_t *instruction = &loop.code[pc];
        bool changes = (sources(loop, instruction) & changing) != 0;
        bool reads_memory = is_custom(instruction, PIM_OP_DMA_READ) ||
                            (is_load(instruction) && frame_variable(loop, instruction) == 0);
        bool polls = reads_memory && !changes;
        bool depends = polls || (sources(loop, instruction) & polled) != 0;
        waits |= is_branch(instruction) && depends && !changes;
        changing = with(changing, result(loop, instruction), changes);
        polled = with(polled, result(loop, instruction), depends);
        if (polls && notes != NULL) {
            notes[pc].polls = true;
        }
    }
    return waits;
}

/* A compiler may test the flag once before the loop, with a copy of the loop's load. */
static void mark_guards(loop_t loop, note_t *notes)
{
    for (uint32_t guard = loop.head > GUARD_REACH ? loop.head - GUARD_REACH : 0; guard < loop.head;
         guard++) {
        for (uint32_t pc = loop.head; pc <= loop.last; pc++) {
            notes[guard].polls |= notes[pc].polls && loop.code[pc].op == loop.code[guard].op &&
                                  loop.code[pc].immediate == loop.code[guard].immediate;
        }
    }
}

void pim_known_find_polls(known_t *known)
{
    const pim_instruction_t *code = known->program->code;
    bool has_frame_pointer = false;
    for (uint32_t pc = 0; pc < known->program->instructions; pc++) {
        if (writes(&code[pc], REG_FP) &&
            !(is_load(&code[pc]) && code[pc].rs1 == REG_SP)) { /* no epilogue */
            has_frame_pointer = code[pc].rs1 == REG_SP;
        }
        loop_t loop = {code, code[pc].immediate, pc, has_frame_pointer};
        bool jumps_back = (is_branch(&code[pc]) || code[pc].op == OP_JAL) && loop.head <= pc;
        if (jumps_back && pc - loop.head < LONGEST_LOOP && !has_effects(loop) &&
            follow(loop, NULL)) {
            (void)follow(loop, known->notes);
            mark_guards(loop, known->notes);
        }
    }
}
