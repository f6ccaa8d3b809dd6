/* Finds a word's row in the table of encodings, and takes out its operands. */
#include "encodings.h"

#include <stdbool.h>
#include <stddef.h>

#define WORD_BITS 48u
#define EVEN_REGISTERS 0x55555555u
#define CONDITION_CODES 32u
#define FIRST_CARRY_CODE 22u /* of an addition: no carry into bit 5, and so on up */
#define FIRST_CARRY_BIT 5u

/* The conditions of each family by their codes. Those of SET_TESTS give a result, not a jump. */
/* clang-format off */
#define ALWAYS [0] = COND_FALSE, [1] = COND_TRUE
#define ZERO_TESTS [2] = COND_Z, COND_NZ, COND_XZ, COND_XNZ
#define SET_TESTS [6] = COND_Z, COND_NZ, [10] = COND_XZ, COND_XNZ
#define SIGN_TESTS [8] = COND_PL, COND_MI
#define SOURCE_TESTS [12] = COND_SZ, COND_SNZ, COND_SPL, COND_SMI
#define USUAL ALWAYS, ZERO_TESTS, SET_TESTS, SOURCE_TESTS
#define COMPARISONS [18] = COND_OV, COND_NOV, COND_NC, COND_C, COND_LTS, COND_GES, COND_LES, \
    COND_GTS, COND_LEU, COND_GTU, COND_XLES, COND_XGTS, COND_XLEU, COND_XGTU
#define PARITY_TESTS [24] = COND_E, COND_O, [30] = COND_SE, COND_SO
#define FIVE(condition) condition, condition, condition, condition, condition

static const uint8_t families[CONDITION_FAMILIES][CONDITION_CODES] = {
    [NO_CC] =        {COND_FALSE},
    [CC_ADD] =       {USUAL, SIGN_TESTS, [18] = COND_OV, COND_NOV, COND_C, COND_NC,
                      FIVE(COND_NC_INTO), FIVE(COND_NC_INTO)},
    [CC_RSUB] =      {USUAL, SIGN_TESTS, COMPARISONS},
    [CC_SUB] =       {USUAL, SIGN_TESTS, COMPARISONS},
    [CC_MUL] =       {USUAL, [30] = COND_SMALL, COND_LARGE},
    [CC_LOGIC] =     {USUAL, SIGN_TESTS},
    [CC_COUNT] =     {USUAL, [8] = COND_MAX, COND_NMAX},
    [CC_SHIFT] =     {USUAL, SIGN_TESTS, PARITY_TESTS, [28] = COND_NSH32, COND_SH32},
    [CC_IMM_SHIFT] = {USUAL, SIGN_TESTS, PARITY_TESTS},
    [CC_SOURCE] =    {ALWAYS, SOURCE_TESTS},
    [CC_RUN] =       {ALWAYS, ZERO_TESTS, SOURCE_TESTS},
    [CC_ALWAYS] =    {ALWAYS},
    [CC_ACQUIRE] =   {[1] = COND_TRUE, COND_Z, COND_NZ},
    [CC_RELEASE] =   {COND_NZ},
};
/* clang-format on */

static uint32_t field(uint64_t word, uint32_t low, uint32_t width)
{
    return (uint32_t)(word >> low & ((1ull << width) - 1));
}

static bool bit(uint64_t word, uint32_t number)
{
    return field(word, number, 1) != 0;
}

static uint32_t with_sign(uint32_t value, uint32_t width)
{
    uint32_t sign = 1u << (width - 1);
    return (field(value, 0, width) ^ sign) - sign;
}

static bool matches(uint64_t word, const char *bits)
{
    for (uint32_t number = WORD_BITS; *bits != '\0'; bits++) {
        number -= *bits != ' ';
        if ((*bits == '0' || *bits == '1') && bit(word, number) != (*bits == '1')) {
            return false;
        }
    }
    return true;
}

static bool is_work_register(uint32_t number)
{
    return number < REG_ZERO;
}

/* ---- Destinations. Each function from here on gives false if the word does not fit the row. ----
 */

static bool take_register(dpu_instruction_t *instruction, uint32_t rc, bool wide)
{
    instruction->rc = (uint8_t)(wide ? rc | 1 : rc);
    if (wide) {
        instruction->ending = rc % 2 != 0 ? SIGN_EXTENDS : ZERO_EXTENDS;
    }
    return is_work_register(rc);
}

static bool take_place(dpu_instruction_t *instruction, uint64_t word, destination_t destination)
{
    uint32_t rc = field(word, 39, 5);
    uint32_t adder_rc = field(word, 44, 2) << 3 | field(word, 39, 3);
    switch (destination) {
    case TO_REG:
    case TO_WIDE:
        return take_register(instruction, rc, destination == TO_WIDE);
    case TO_PAIR:
        return take_register(instruction, rc | 1, false);
    case TO_LOAD:
        return !(bit(word, 29) && bit(word, 28)) && take_register(instruction, rc, bit(word, 29));
    case TO_LOGIC:
        return !is_work_register(rc) || take_register(instruction, rc, bit(word, 44));
    case TO_LINK:
        return !is_work_register(rc) || (!bit(word, 44) && take_register(instruction, rc, false));
    case TO_ADDER:
        return is_work_register(adder_rc) ? take_register(instruction, adder_rc, bit(word, 46))
                                          : !bit(word, 46);
    case TO_BOUNDED:
        return take_register(instruction, adder_rc, false);
    default:
        return true;
    }
}

static bool take_destination(dpu_instruction_t *instruction, uint64_t word, unsigned destination)
{
    unsigned forbidden = ((destination & UNSIGNED_ONLY) != 0 ? SIGN_EXTENDS : 0) |
                         ((destination & SIGNED_ONLY) != 0 ? ZERO_EXTENDS : 0);
    return take_place(instruction, word, (destination_t)(destination % UNSIGNED_ONLY)) &&
           (instruction->ending & forbidden) == 0;
}

/* ---- Sources ---- */

static bool take_sources(dpu_instruction_t *instruction, uint64_t word, sources_t sources)
{
    uint8_t ra = (uint8_t)field(word, 34, 5);
    uint8_t rb = (uint8_t)(field(word, 32, 2) << 3 | field(word, 17, 3));
    instruction->ra = sources == B || sources == B_A ? rb : ra;
    switch (sources) {
    case A:
        return true;
    case A_ID:
        instruction->rb = REG_ID;
        return true;
    case EXTENSION:
        instruction->rb = (uint8_t)field(word, 24, 5);
        return true;
    case B:
        return is_work_register(rb);
    case B_A:
        instruction->rb = ra;
        return is_work_register(ra) && is_work_register(rb);
    default:
        instruction->rb = sources == A_PAIR ? rb | 1 : rb;
        return is_work_register(rb);
    }
}

/* ---- Conditions ---- */

static bool is_set_code(uint32_t code)
{
    return code == 6 || code == 7 || code == 10 || code == 11;
}

static uint32_t condition_code(uint64_t word, conditions_t family)
{
    uint32_t low = field(word, 24, 4);
    switch (family) {
    case NO_CC:
    case CC_RELEASE:
        return 0;
    case CC_ACQUIRE:
        return field(word, 24, 2);
    case CC_ADD:
    case CC_RSUB:
    case CC_SUB:
        return field(word, 24, 5);
    case CC_MUL:
        return low == 0 || is_set_code(low) ? low : field(word, 24, 5);
    case CC_SHIFT:
    case CC_IMM_SHIFT:
        return is_set_code(low) ? low : field(word, 29, 1) << 4 | low;
    default:
        return low;
    }
}

static bool take_condition(dpu_instruction_t *instruction, uint64_t word, conditions_t family)
{
    uint32_t code = condition_code(word, family);
    instruction->condition = families[family][code];
    if (instruction->condition == COND_NC_INTO) {
        instruction->shift = (uint8_t)(code - FIRST_CARRY_CODE + FIRST_CARRY_BIT);
    }
    if (family == CC_SUB && bit(word, 30)) {
        instruction->ending |= SETS;
        return instruction->condition > COND_FALSE && !is_set_code(code);
    }
    if (is_set_code(code)) {
        instruction->ending |= SETS;
    } else if (instruction->condition != COND_FALSE) {
        instruction->ending |= JUMPS;
        instruction->target = (uint16_t)word;
    }
    return instruction->condition != COND_NONE;
}

/* ---- Immediates ---- */

/* Gathers the low 24 bits of an immediate, which are scattered over the word. The caller gives bits
 * 4 to 7, since they lie elsewhere in forms that use their usual place for rb. */
static uint32_t low_24(uint64_t word, uint32_t bits_4_to_7)
{
    uint32_t reversed = field(word, 15, 1) | field(word, 14, 1) << 1 | field(word, 13, 1) << 2 |
                        field(word, 12, 1) << 3;
    return field(word, 0, 12) << 12 | reversed << 8 | bits_4_to_7 << 4 | field(word, 20, 4);
}

/* An immediate of the kind IMM_FITTED. If the instruction writes no register, spare bits of the
 * destination's field make it longer. */
static uint32_t fitted(const dpu_instruction_t *instruction, uint64_t word, const encoding_t *row)
{
    uint32_t width = (instruction->ending & JUMPS) != 0 ? 8 : 24;
    uint32_t value = field(low_24(word, field(word, 16, 4)), 0, width);
    if (instruction->rc != REG_DISCARD) {
        return with_sign(value, width);
    }
    value |= (field(word, 44, 1) << 3 | field(word, 39, 3)) << width;
    return with_sign(value, width + (row->destination == TO_ADDER ? 3 : 4));
}

static uint32_t immediate(const dpu_instruction_t *instruction, uint64_t word,
                          const encoding_t *row)
{
    uint32_t usual = low_24(word, field(word, 16, 4));
    uint32_t top = field(word, 24, 8) << 24;
    uint32_t store_offset = low_24(word, field(word, 24, 1) << 3 | field(word, 39, 3));
    switch (row->immediate) {
    case IMM8:
        return with_sign(usual, 8);
    case IMM16:
        return with_sign(field(word, 39, 3) << 13 | field(word, 26, 5) << 8 | field(usual, 0, 8),
                         16);
    case IMM17:
        return field(usual, 0, 16) - (usual >> 16 != 0 ? 1u << 16 : 0);
    case IMM24:
    case LOAD:
        return with_sign(usual, 24);
    case IMM32:
        return top | usual;
    case IMM32_WIDE:
        return top | low_24(word, field(word, 44, 1) << 3 | field(word, 34, 3));
    case IMM32_ZERO:
        return top | low_24(word, field(word, 39, 1) << 3 | field(word, 34, 3));
    case IMM_FITTED:
        return fitted(instruction, word, row);
    case IMM_SHIFT:
        return field(word, 28, 1) << 4 | field(word, 20, 4);
    case IMM_DMA:
        return field(word, 24, 8);
    case IMM_LOW:
        return field(word, 0, 8);
    case STORE:
        return with_sign(store_offset, 24);
    case STORE_LITERAL:
        return with_sign(store_offset, 12);
    default:
        return 0;
    }
}

static void take_constants(dpu_instruction_t *instruction, uint64_t word, const encoding_t *row)
{
    instruction->immediate = immediate(instruction, word, row);
    if (row->immediate == SCALE) {
        instruction->shift = (uint8_t)(field(word, 28, 1) << 4 | field(word, 20, 4));
    } else if (row->immediate == BYTES) {
        instruction->shift = (uint8_t)field(word, 20, 2);
    } else if (row->immediate == STORE_LITERAL) {
        instruction->target = (uint16_t)(field(word, 0, 12) << 4 | field(word, 16, 4));
    }
    if (row->immediate == LOAD || row->immediate == STORE || row->immediate == STORE_LITERAL) {
        instruction->access = (bit(word, 27) ? BIG_ENDIAN_ACCESS : 0) |
                              (bit(word, 28) && row->sources != A_ID ? BOUNDED_ACCESS : 0);
    }
}

/* ---- Banks of registers ---- */

static uint32_t register_bits(uint32_t number, bool pair)
{
    if (!is_work_register(number)) {
        return 0;
    }
    return pair ? 3u << (number - 1) : 1u << number;
}

/* The even registers are one bank and the odd ones another. An instruction stalls if it reads two
 * registers of a bank while the thread's last instruction writes a third of that bank. */
static void find_clashes(dpu_instruction_t *instruction, const encoding_t *row)
{
    bool writes_pair =
        row->destination == TO_PAIR || (instruction->ending & (ZERO_EXTENDS | SIGN_EXTENDS)) != 0;
    instruction->writes = register_bits(instruction->rc, writes_pair);
    uint32_t a = register_bits(instruction->ra, false);
    uint32_t b = register_bits(instruction->rb, row->sources == A_PAIR);
    uint32_t bank = instruction->ra % 2 == 0 ? EVEN_REGISTERS : ~EVEN_REGISTERS;
    instruction->clashes = a != 0 && (b & bank) != 0 ? bank & ~(a | b) : 0;
}

dpu_instruction_t pim_upmem_decode(uint64_t word)
{
    const dpu_instruction_t illegal = {
        .op = OP_ILLEGAL, .rc = REG_DISCARD, .ra = REG_ZERO, .rb = REG_ZERO};
    for (const encoding_t *row = pim_upmem_encodings; row->bits != NULL; row++) {
        dpu_instruction_t instruction = illegal;
        if (matches(word, row->bits) && take_destination(&instruction, word, row->destination) &&
            take_sources(&instruction, word, row->sources) &&
            take_condition(&instruction, word, row->conditions)) {
            instruction.op = (uint8_t)row->op;
            take_constants(&instruction, word, row);
            find_clashes(&instruction, row);
            return instruction;
        }
    }
    return illegal;
}
