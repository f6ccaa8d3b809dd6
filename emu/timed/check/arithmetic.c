#include "arithmetic.h"

#include "timed/standin/decode.h"

#define SIGN_BIT 0x80000000u

/* A mask that keeps these bits only aligns a pointer, and one below them leaves a small number. */
#define PAGE_BITS (PIM_BANK_BYTES - 4096u)

static bool is_less(uint32_t op, uint32_t a, uint32_t b)
{
    uint32_t flip = op == OP_MIN || op == OP_MAX ? SIGN_BIT : 0;
    return (a ^ flip) < (b ^ flip);
}

static operand_t chosen(uint32_t op, operand_t a, operand_t b)
{
    return is_less(op, a.value, b.value) == (op == OP_MIN || op == OP_MINU) ? a : b;
}

/* ---- Tags ---- */

static tag_t sum_tag(tag_t a, tag_t b)
{
    return a == TAG_NONE || b == TAG_NONE ? a | b : TAG_MIXED;
}

/* A number that was worked out from a pointer may lead to any object when it is added to another.
 * A guess that is treated so was probably no pointer. */
static tag_t derived_tag(tag_t tag)
{
    return tag == TAG_NONE || (tag & TAG_GUESSED) != 0 ? TAG_NONE : TAG_MIXED;
}

static tag_t masked_tag(tag_t tag, uint32_t mask)
{
    if ((mask & PAGE_BITS) == PAGE_BITS) {
        return tag;
    }
    return (mask & PAGE_BITS) == 0 ? TAG_NONE : derived_tag(tag);
}

tag_t pim_result_tag(uint32_t op, operand_t a, operand_t b)
{
    tag_t first = a.shadow.tag;
    tag_t second = b.shadow.tag;
    switch (op) {
    case OP_ADD:
    case OP_ADD_LOW:
    case OP_OR:
        return sum_tag(first, second);
    case OP_SH1ADD:
    case OP_SH2ADD:
    case OP_SH3ADD:
        return sum_tag(derived_tag(first), second);
    case OP_SUB:
    case OP_SUB_LOW:
        if (second == TAG_NONE) {
            return first;
        }
        return first == second && first != TAG_MIXED ? TAG_NONE : TAG_MIXED;
    case OP_AND:
        if (first == TAG_NONE) {
            return masked_tag(second, a.value);
        }
        return second == TAG_NONE ? masked_tag(first, b.value) : TAG_MIXED;
    case OP_MIN:
    case OP_MINU:
    case OP_MAX:
    case OP_MAXU:
        return chosen(op, a, b).shadow.tag;
    case OP_SLT:
    case OP_SLTU:
    case OP_EQUAL64:
    case OP_LESS64:
    case OP_BELOW64:
        return TAG_NONE;
    default:
        return derived_tag(first) | derived_tag(second);
    }
}

/* ---- Doubts ---- */

static uint32_t least(operand_t operand)
{
    return operand.value & ~operand.shadow.doubts;
}

static uint32_t most(operand_t operand)
{
    return operand.value | operand.shadow.doubts;
}

static operand_t inverted(operand_t operand)
{
    return (operand_t){~operand.value, operand.shadow};
}

static uint32_t and_doubts(operand_t a, operand_t b)
{
    return (a.shadow.doubts | b.shadow.doubts) & most(a) & most(b);
}

/* Doubts spread as far as a carry could. */
static uint32_t sum_doubts(operand_t a, operand_t b, uint32_t carry)
{
    return a.shadow.doubts | b.shadow.doubts |
           ((least(a) + least(b) + carry) ^ (most(a) + most(b) + carry));
}

static uint32_t product_doubts(operand_t a, operand_t b)
{
    uint32_t doubts = a.shadow.doubts | b.shadow.doubts;
    return most(a) == 0 || most(b) == 0 ? 0 : doubts | (0 - doubts);
}

static bool order_in_doubt(operand_t a, operand_t b, bool is_signed)
{
    a.value ^= is_signed ? SIGN_BIT : 0;
    b.value ^= is_signed ? SIGN_BIT : 0;
    return (least(a) < most(b)) != (most(a) < least(b));
}

static uint32_t shift_doubts(uint32_t op, uint32_t doubts, uint32_t count)
{
    /* clang-format off */
    switch (op) {
    case OP_SLL: return doubts << count;
    case OP_SRL: return doubts >> count;
    case OP_SRA: return ((doubts ^ SIGN_BIT) >> count) - (SIGN_BIT >> count);
    case OP_ROL: return doubts << count | doubts >> (0 - count) % 32;
    default:     return doubts >> count | doubts << (0 - count) % 32;
    }
    /* clang-format on */
}

static operand_t scaled(operand_t operand, uint32_t count)
{
    return (operand_t){operand.value << count, {operand.shadow.doubts << count, 0}};
}

uint32_t pim_result_doubts(uint32_t op, operand_t a, operand_t b)
{
    uint32_t first = a.shadow.doubts;
    uint32_t either = first | b.shadow.doubts;
    /* clang-format off */
    switch (op) {
    case OP_BEQ: case OP_BNE:                  return ((a.value ^ b.value) & ~either) == 0;
    case OP_BLT: case OP_BGE: case OP_SLT:     return order_in_doubt(a, b, true);
    case OP_BLTU: case OP_BGEU: case OP_SLTU:  return order_in_doubt(a, b, false);
    case OP_EQUAL64: case OP_LESS64:
    case OP_BELOW64:                           return 1;
    case OP_ADD: case OP_ADD_LOW:              return sum_doubts(a, b, 0);
    case OP_SUB: case OP_SUB_LOW:              return sum_doubts(a, inverted(b), 1);
    case OP_ADD_HIGH: case OP_SUB_HIGH:        return either | (0 - either);
    case OP_SH1ADD: case OP_SH2ADD:
    case OP_SH3ADD:                            return sum_doubts(scaled(a, op - OP_SH1ADD + 1), b, 0);
    case OP_XOR: case OP_XNOR:                 return either;
    case OP_AND:                               return and_doubts(a, b);
    case OP_ANDN:                              return and_doubts(a, inverted(b));
    case OP_OR:                                return and_doubts(inverted(a), inverted(b));
    case OP_ORN:                               return and_doubts(inverted(a), b);
    case OP_SLL: case OP_SRL: case OP_SRA: case OP_ROL:
    case OP_ROR:    return b.shadow.doubts % 32 != 0 ? ALL_BITS : shift_doubts(op, first, b.value % 32);
    case OP_MUL: case OP_MUL_BYTES:
    case OP_MUL_HALVES:                        return product_doubts(a, b);
    case OP_MIN: case OP_MINU: case OP_MAX:
    case OP_MAXU:   return order_in_doubt(a, b, op == OP_MIN || op == OP_MAX) ? ALL_BITS : chosen(op, a, b).shadow.doubts;
    case OP_SEXT_B:                            return shift_doubts(OP_SRA, first << 24, 24);
    case OP_SEXT_H:                            return shift_doubts(OP_SRA, first << 16, 16);
    case OP_ZEXT_H:                            return first & UINT16_MAX;
    case OP_REV8:                              return __builtin_bswap32(first);
    default:                                   return ALL_BITS;
    }
    /* clang-format on */
}
