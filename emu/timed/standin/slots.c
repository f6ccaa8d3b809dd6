/* One instruction of a DPU can do what takes RISC-V two or three. Those that only prepare another
 * are marked as free here. The rules come from the DPU's instruction forms (isa.py of UPMEM's SDK)
 * and from UPMEM's code generator (llvm/lib/Target/DPU), whose files the comments name. */
#include "slots.h"

#include "comparisons.h"
#include "flow.h"
#include "routines.h"

#include <stddef.h>

/* A constant within this distance of WRAM's start is taken for the upper part of a global's
 * address. */
#define WRAM_WINDOW 0x20000u

/* The registers that toolchain/standin/clang.c keeps from the code generator. */
#define FIRST_RESERVED 24u
#define LAST_RESERVED 27u

/* A DMA's size is a field of the instruction, or else is put into the buffer's address by a shift,
 * an add and another shift (LowerDMAUnchecked). */
#define SIZE_IN_REGISTER_SLOTS 3u

/* A 64-bit product with a constant takes a DPU five instructions for each term. Three of them make
 * the high half, for which RISC-V has a single mulh. */
#define HIGH_HALF_SLOTS 3u

static bool is_product(const pim_instruction_t *instruction)
{
    return instruction->op >= OP_MUL && instruction->op <= OP_MULHU;
}

static void set_slots(pim_instruction_t *instruction, uint32_t slots)
{
    instruction->marks |= MARK_LONG;
    instruction->extra_slots = (uint8_t)(slots - 1);
}

/* ---- Instructions that a DPU folds into the one that uses their result ---- */

/* Nearly every instruction takes a constant or the tasklet's number as an operand, and an address
 * is a register plus a constant. Locks are the exception, since mutex.h asks for a register. */
static bool takes_as_operand(const pim_function_t *function, uint32_t pc,
                             const pim_instruction_t *source)
{
    const pim_instruction_t *user = &function->code[pc];
    bool is_constant = pim_holds_constant(function, pc, source->rd, NULL);
    if (user->op == OP_CUSTOM) {
        return is_constant && is_dma(user) && source->rd == user->rd;
    }
    return is_constant || source->op == OP_ID;
}

static bool is_shift(const pim_instruction_t *instruction)
{
    return instruction != NULL &&
           (has_immediate(instruction, OP_SLL) || has_immediate(instruction, OP_SRL));
}

/* An `or` of values that have no bit in common is a sum (AddLikeOrOp in DPUInstrInfo.td). */
static bool is_disjoint(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *instruction = &function->code[pc];
    return (pim_possible_ones(function, pc, instruction->rs1) &
            pim_possible_ones(function, pc, instruction->rs2)) == 0;
}

/* lsl_add, lsr_add and lsl_sub shift an operand. They also join the halves of a 64-bit shift, which
 * RISC-V does with an `or` of two shifts. Two shifts that clear the top bits are an `and`. */
static bool shifts_operand(const pim_function_t *function, uint32_t pc,
                           const pim_instruction_t *source, const pim_instruction_t *other)
{
    const pim_instruction_t *user = &function->code[pc];
    if (!is_shift(source)) {
        return false;
    }
    if (user->rs2 == 0) {
        return user->op == OP_SRL && source->op == OP_SLL;
    }
    if (user->op == OP_OR) {
        return is_shift(other) || (source->op == OP_SLL && is_disjoint(function, pc));
    }
    return user->op == OP_ADD ||
           (user->op == OP_SUB && source->op == OP_SLL && source->rd == user->rs2);
}

static void free_sources(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *user = &function->code[pc];
    pim_instruction_t *sources[] = {
        pim_source_of(function, pc, user->rs1),
        pim_source_of(function, pc, user->rs2),
        reads_rd(user) ? pim_source_of(function, pc, user->rd) : NULL,
    };
    bool has_shift = false; /* an instruction can shift only one of its operands */
    for (size_t index = 0; index < sizeof sources / sizeof sources[0]; index++) {
        pim_instruction_t *source = sources[index];
        if (source == NULL) {
            continue;
        }
        bool shifts = !has_shift && pim_first_user(function, source) == user &&
                      shifts_operand(function, pc, source, sources[index == 0]);
        if (shifts || takes_as_operand(function, pc, source) ||
            tests_result(function, user, source)) {
            source->marks |= MARK_FREE;
        }
        has_shift |= shifts;
    }
}

/* To shift 64 bits by a variable n, RISC-V gets the bits that cross between the halves with a shift
 * by 1 and another by 31 - n. A DPU has lslx and lsrx for that (EmitLsl64RegisterWithCustomInserter
 * in DPUTargetLowering.cpp). */
static void free_crossing_bits(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *shift = &function->code[pc];
    if (shift->op != OP_SLL && shift->op != OP_SRL) {
        return;
    }
    pim_instruction_t *first = pim_source_of(function, pc, shift->rs1);
    pim_instruction_t *count = pim_source_of(function, pc, shift->rs2);
    if (is_shift(first) && first->op == shift->op && first->immediate == 1 && count != NULL &&
        (count->op == OP_SUB || has_immediate(count, OP_XOR))) {
        first->marks |= MARK_FREE;
        count->marks |= MARK_FREE;
    }
}

/* ---- Instructions that a DPU does not need ---- */

static bool saves_register(const pim_instruction_t *instruction)
{
    uint32_t number = instruction->op == OP_SW ? instruction->rs2 : instruction->rd;
    return (instruction->op == OP_SW || instruction->op == OP_LW) && instruction->rs1 == REG_SP &&
           (CALLEE_SAVED >> number % 32 & 1) != 0;
}

static bool makes_calls(const pim_function_t *function)
{
    uint32_t pc = function->first;
    while (pc < function->end && !is_call(&function->code[pc])) {
        pc++;
    }
    return pc < function->end;
}

/* Only a function that makes calls moves the stack pointer, and it gets the old one back with the
 * return address. Registers are saved in pairs (DPUFrameLowering.cpp). */
static bool is_free_in_frame(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *instruction = &function->code[pc];
    if (has_immediate(instruction, OP_ADD) && instruction->rd == REG_SP) {
        return (int32_t)instruction->immediate > 0 || !makes_calls(function);
    }
    const pim_instruction_t *next = instruction + 1;
    bool is_second =
        pc != function->first && saves_register(instruction - 1) && is_free(instruction - 1);
    return saves_register(instruction) && !is_second && pim_follows(function, pc + 1) &&
           saves_register(next) && next->op == instruction->op &&
           next->immediate + 4 == instruction->immediate;
}

/* Where the compiler driver writes one DPU instruction as several, they pass values through gp and
 * the reserved registers, which compiled code never uses. Only the last of them takes a slot. */
static bool uses_scratch(const pim_instruction_t *instruction)
{
    uint32_t op = instruction->op;
    if (instruction->rd >= FIRST_RESERVED && instruction->rd <= LAST_RESERVED) {
        return op != OP_CUSTOM;
    }
    return (instruction->rd == REG_GP && (op == OP_CONSTANT || (op >= OP_ADD && op <= OP_SRA))) ||
           (instruction->rs1 == REG_GP && has_immediate(instruction, OP_ADD));
}

static bool is_free_alone(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *instruction = &function->code[pc];
    bool is_half_address =
        instruction->op == OP_CONSTANT && instruction->immediate - PIM_ABI_WRAM_BASE < WRAM_WINDOW;
    bool then_jumps = is_simple(instruction) && pim_follows(function, pc + 1) &&
                      instruction[1].op == OP_JAL && !is_call(&instruction[1]) &&
                      instruction->immediate + 128 < 256;
    /* A DPU's comparison of 64 bits is over after one jump if the low words differ (resolveJneq64).
     */
    bool starts_equality = instruction->op == OP_SUB_LOW && instruction[1].op == OP_EQUAL64;
    return is_half_address || starts_equality || uses_scratch(instruction) || then_jumps ||
           is_free_in_frame(function, pc);
}

/* ---- Loads and stores of 64 bits ---- */

static void pair(pim_instruction_t *low, pim_instruction_t *high)
{
    low->marks |= MARK_LOW_WORD | MARK_FREE;
    high->marks |= MARK_HIGH_WORD;
}

/* The mark at `pc` names the registers of two loads. Together they take one slot, and where they
 * are sure to be the halves of one value, they also make one access. */
static void pair_loads(const pim_function_t *function, uint32_t pc)
{
    pim_instruction_t *low = pim_source_of(function, pc, function->code[pc].rs1);
    pim_instruction_t *high = pim_source_of(function, pc, function->code[pc].rs2);
    if (low == NULL || high == NULL || low->op != OP_LW || high->op != OP_LW) {
        return;
    }
    if (function->code[pc].op == OP_LOAD64 && low < high && low->rs1 != REG_SP &&
        high->rs1 != REG_SP) {
        pair(low, high);
    } else {
        (low < high ? low : high)->marks |= MARK_FREE;
    }
}

static pim_instruction_t *next_store(const pim_function_t *function, const pim_instruction_t *after)
{
    for (uint32_t pc = number_of(function, after) + 1; pim_follows(function, pc); pc++) {
        if (function->code[pc].op == OP_SW) {
            return &function->code[pc];
        }
    }
    return NULL;
}

/* Pairs the two stores that follow the mark at `pc`. The compiler may have put spills, which go to
 * the stack, before or between them. */
static void pair_stores(const pim_function_t *function, uint32_t pc)
{
    pim_instruction_t *low = next_store(function, &function->code[pc]);
    for (pim_instruction_t *high = low;
         low != NULL && (high = next_store(function, high)) != NULL;) {
        bool low_is_local = low->rs1 == REG_SP;
        bool high_is_local = high->rs1 == REG_SP;
        if (low_is_local ? high_is_local && high->immediate == low->immediate + 4
                         : !high_is_local) {
            pair(low, high);
            return;
        }
        low = low_is_local ? high : low;
    }
}

/* ---- Instructions that take a DPU longer ---- */

static void lengthen(const pim_function_t *function, uint32_t pc)
{
    pim_instruction_t *instruction = &function->code[pc];
    uint32_t value;
    if (is_dma(instruction) && !pim_holds_constant(function, pc, instruction->rd, NULL)) {
        set_slots(instruction, 1 + SIZE_IN_REGISTER_SLOTS);
    }
    bool jumps_on_wide_constant =
        is_branch(instruction) && (tests_wide_constant(function, pc, instruction->rs1) ||
                                   tests_wide_constant(function, pc, instruction->rs2));
    if (jumps_on_wide_constant || compares_with_constant(function, pc)) {
        set_slots(instruction, 2);
    }
    if (is_product(instruction) && (pim_holds_constant(function, pc, instruction->rs2, &value) ||
                                    pim_holds_constant(function, pc, instruction->rs1, &value))) {
        uint32_t terms = pim_product_terms((int32_t)value);
        if (terms != 0 && terms <= PIM_MAX_PRODUCT_TERMS) {
            set_slots(instruction, instruction->op == OP_MUL ? terms : HIGH_HALF_SLOTS * terms);
        }
    }
}

/* A DPU stalls if an instruction reads two registers of one parity, and the one before it wrote a
 * third of that parity. Which registers its compiler would choose is not known here. */
static bool may_stall(const pim_function_t *function, uint32_t pc)
{
    const pim_instruction_t *instruction = &function->code[pc];
    bool is_store = instruction->op >= OP_SB && instruction->op <= OP_SW && instruction->marks == 0;
    if (!(is_simple(instruction) || is_branch(instruction) || is_store) || is_free(instruction) ||
        instruction->rs1 == instruction->rs2 || pc == function->first ||
        pim_holds_constant(function, pc, instruction->rs1, NULL) ||
        pim_holds_constant(function, pc, instruction->rs2, NULL)) {
        return false;
    }
    const pim_instruction_t *before = instruction - 1;
    return before->rd != REG_DISCARD && !reads_rd(before) && !is_free(before) &&
           !writes(before, instruction->rs1) && !writes(before, instruction->rs2);
}

uint32_t pim_assign_slots(pim_instruction_t *code, uint32_t first, uint32_t end)
{
    pim_function_t function = pim_study_function(code, first, end);
    for (uint32_t pc = first; pc < end; pc++) {
        if (code[pc].op >= OP_LOAD64 && code[pc].op <= OP_STORE64) {
            (code[pc].op == OP_STORE64 ? pair_stores : pair_loads)(&function, pc);
            code[pc].marks |= MARK_FREE;
            continue;
        }
        free_sources(&function, pc);
        free_crossing_bits(&function, pc);
        code[pc].marks |= is_free_alone(&function, pc) ? MARK_FREE : 0;
    }
    uint32_t paid = 0;
    for (uint32_t pc = first; pc < end; pc++) {
        lengthen(&function, pc);
        code[pc].marks |= may_stall(&function, pc) ? MARK_MAY_STALL : 0;
        paid += !is_free(&code[pc]);
    }
    pim_forget_function(&function);
    return paid;
}
