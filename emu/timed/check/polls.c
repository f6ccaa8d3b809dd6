/* Finds the reads that poll a flag. A DPU has no caches and reorders nothing, so such a read orders
 * what was written before the flag with what follows.
 *
 * A loop tests a flag if one of its branches depends on a read of a fixed address, and on nothing
 * that changes from one round to the next. A call that writes no shared memory counts as a read.
 * A loop that writes none itself only waits, and the reads behind all its tests poll. In a loop
 * that does work, only those poll that can end it. */
#include "effects.h"
#include "tools.h"

#define LONGEST_LOOP 256u /* instructions */
#define GUARD_REACH 8u
#define REG_A0 10u

/* Sets of registers have a bit for each. Variables that a loop stores to count as more registers,
 * and share these bits. */
typedef uint64_t registers_t;

#define FIRST_LOCAL 40u
#define LOCALS 16u
#define FIRST_GLOBAL (FIRST_LOCAL + LOCALS)
#define GLOBALS 8u
#define ALL_GLOBALS (~(registers_t)0 << FIRST_GLOBAL)
#define ARGUMENT_REGISTERS ((registers_t)0xff << REG_A0)
#define RESULT_REGISTERS ((registers_t)3 << REG_A0)

/* What one instruction of a loop does. */
typedef struct {
    registers_t sources, results;
    bool reads_memory;
    bool varies;     /* its result may differ in each round, whatever its sources hold */
    bool polls;      /* it reads the same memory in each round */
    bool tests_flag; /* it is a branch that only such reads decide */
} step_t;

static registers_t just(uint32_t number)
{
    return (registers_t)1 << number;
}

static registers_t with(registers_t set, registers_t members, bool included)
{
    return included ? set | members : set & ~members;
}

/* ---- What the instructions do ---- */

/* The low part of a global's address is in the instruction, whichever register has the rest. */
static bool is_same_place(stretch_t loop, const pim_instruction_t *a, const pim_instruction_t *b)
{
    bool are_globals = a->immediate != 0 && !is_in_frame(loop, a) && !is_in_frame(loop, b);
    return a->immediate == b->immediate && (a->rs1 == b->rs1 || are_globals);
}

/* The register that stands for the variable of an access, if the loop stores to that. */
static registers_t own_variable(stretch_t loop, const pim_instruction_t *access)
{
    bool is_local = is_in_frame(loop, access);
    uint32_t stores = 0;
    for (uint32_t pc = loop.first; pc <= loop.last; pc++) {
        const pim_instruction_t *store = &loop.program->code[pc];
        if (is_store(store) && is_same_place(loop, store, access)) {
            return just(is_local ? FIRST_LOCAL + stores % LOCALS : FIRST_GLOBAL + stores % GLOBALS);
        }
        stores += is_store(store) && is_in_frame(loop, store) == is_local;
    }
    return 0;
}

/* `unread` has the registers that were set since the last jump and have not been used, which is how
 * a call's arguments are known. */
static step_t describe(stretch_t loop, uint32_t pc, registers_t unread)
{
    const pim_instruction_t *instruction = &loop.program->code[pc];
    if (is_call(instruction)) {
        bool has_effects = pim_effects_of_call(loop.program, pc);
        return (step_t){.sources = unread & ARGUMENT_REGISTERS,
                        .results = RESULT_REGISTERS,
                        .reads_memory = !has_effects,
                        .varies = has_effects};
    }
    step_t step = {.sources = just(instruction->rs1) | just(instruction->rs2),
                   .results = reads_rd(instruction) ? 0 : just(instruction->rd),
                   .reads_memory = is_custom(instruction, PIM_OP_DMA_READ)};
    if (is_store(instruction)) {
        step.results = own_variable(loop, instruction);
    } else if (is_load(instruction)) {
        registers_t variable = own_variable(loop, instruction);
        step.sources |= variable;
        step.reads_memory = variable == 0 || !is_in_frame(loop, instruction);
    } else if (instruction->op == OP_ADD_LOW || instruction->op == OP_SUB_LOW) {
        step.results |= just(REG_CARRY);
    } else if (instruction->op > OP_ADD_LOW && instruction->op <= OP_BELOW64) {
        step.sources |= just(REG_CARRY);
    }
    return step;
}

/* Fills in `steps`, and gives the registers that one round hands to the next. */
static registers_t describe_all(stretch_t loop, step_t *steps)
{
    registers_t read_first = 0;
    registers_t written = 0;
    registers_t unread = 0;
    for (uint32_t pc = loop.first; pc <= loop.last; pc++) {
        const pim_instruction_t *instruction = &loop.program->code[pc];
        step_t step = steps[pc - loop.first] = describe(loop, pc, unread);
        read_first |= step.sources & ~written;
        written |= step.results;
        bool jumps = is_jump(instruction) || is_branch(instruction);
        unread = jumps ? 0 : (unread & ~step.sources) | step.results;
    }
    return read_first & written;
}

/* Goes through one round, and gives whether a branch tests a flag. */
static bool follow(stretch_t loop, step_t *steps, registers_t *changing, registers_t *polled)
{
    bool found = false;
    for (uint32_t pc = loop.first; pc <= loop.last; pc++) {
        step_t *step = &steps[pc - loop.first];
        bool changes = step->varies || (step->sources & *changing) != 0;
        step->polls = step->reads_memory && !changes;
        bool depends = (step->polls || (step->sources & *polled) != 0) && !changes;
        step->tests_flag = is_branch(&loop.program->code[pc]) && depends;
        found |= step->tests_flag;
        *changing = with(*changing, step->results, changes);
        *polled = with(*polled, step->results, depends);
    }
    return found;
}

/* It takes two rounds, since a flag may be read at the end of one and tested in the next. The
 * loop may also set its flag, as long as it does not count with it. */
static bool find_tests(stretch_t loop, step_t *steps)
{
    registers_t carried = describe_all(loop, steps);
    registers_t changing = carried;
    registers_t polled = 0;
    (void)follow(loop, steps, &changing, &polled);
    changing = carried & ~polled & (changing | ~ALL_GLOBALS);
    return follow(loop, steps, &changing, &polled);
}

/* ---- Marking ---- */

static bool is_same_read(const pim_program_t *program, uint32_t first, uint32_t second)
{
    const pim_instruction_t *a = &program->code[first];
    const pim_instruction_t *b = &program->code[second];
    if (is_call(a) && is_call(b)) {
        return pim_effects_target(program, first) == pim_effects_target(program, second);
    }
    return a->op == b->op && a->immediate == b->immediate;
}

static void raise_to(note_t *note, poll_t poll)
{
    note->poll = note->poll > poll ? note->poll : poll;
}

/* A compiler may read the flag once on the way into the loop, with a copy of the loop's read. */
static void mark(stretch_t loop, note_t *notes, uint32_t pc, poll_t poll)
{
    raise_to(&notes[pc], poll);
    for (uint32_t guard = loop.first; guard-- != 0 && loop.first - guard <= GUARD_REACH;) {
        const pim_instruction_t *instruction = &loop.program->code[guard];
        if (is_same_read(loop.program, guard, pc)) {
            raise_to(&notes[guard], poll);
            return;
        }
        bool ends_a_loop = is_branch(instruction) && instruction->immediate <= guard;
        if (ends_a_loop || is_call(instruction)) {
            return;
        }
    }
}

/* A compiler puts a rare part of a loop's body after the loop, with a jump back at its end. */
static bool leaves(stretch_t loop, uint32_t branch)
{
    const pim_instruction_t *code = loop.program->code;
    uint32_t pc = code[branch].immediate;
    if (is_within(loop, pc)) {
        return branch == loop.last;
    }
    while (pc < loop.program->instructions && (!is_jump(&code[pc]) || is_call(&code[pc]))) {
        pc++;
    }
    return pc >= loop.program->instructions ||
           !is_within(loop, pim_effects_target(loop.program, pc));
}

/* Goes backwards from the tests to the reads that decide them, twice round the loop. A DMA reaches
 * its test through memory, so any in a waiting loop is taken to. */
static void mark_reads(stretch_t loop, const step_t *steps, note_t *notes)
{
    bool waits = !pim_effects_of_stretch(loop);
    uint32_t length = loop.last - loop.first + 1;
    registers_t needed = 0;
    for (uint32_t left = 2 * length; left-- != 0;) {
        uint32_t pc = loop.first + left % length;
        const step_t *step = &steps[left % length];
        bool decides = (step->results & needed) != 0;
        if (step->polls && (decides || (waits && is_dma(&loop.program->code[pc])))) {
            mark(loop, notes, pc, waits ? POLL_WAITS : POLL_GLANCES);
        }
        needed &= ~step->results;
        if (decides || (step->tests_flag && (waits || leaves(loop, pc)))) {
            needed |= step->sources;
        }
    }
}

/* A word that is changed by compare-and-swap is read without a lock by design. */
static void mark_swaps(known_t *known)
{
    const pim_program_t *program = known->program;
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->is_function && pim_matches("__atomic_compare_exchange_*", symbol->name)) {
            uint32_t pc = pim_first_instruction(symbol);
            uint32_t end = pc + symbol->bytes / PIM_INSTRUCTION_BYTES;
            for (; pc < end && pc < program->instructions; pc++) {
                known->notes[pc].poll = is_load(&program->code[pc]) ? POLL_WAITS : POLL_NONE;
            }
        }
    }
}

void pim_known_find_polls(known_t *known)
{
    stretch_t loop = {.program = known->program};
    step_t steps[LONGEST_LOOP];
    for (; loop.last < known->program->instructions; loop.last++) {
        const pim_instruction_t *instruction = &known->program->code[loop.last];
        pim_effects_pass(&loop, instruction);
        loop.first = instruction->immediate;
        bool jumps = is_branch(instruction) || (instruction->op == OP_JAL && !is_call(instruction));
        if (jumps && loop.first <= loop.last && loop.last - loop.first < LONGEST_LOOP &&
            find_tests(loop, steps)) {
            mark_reads(loop, steps, known->notes);
        }
    }
    mark_swaps(known);
}
