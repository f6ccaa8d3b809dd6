/* From RV32IM, Zba, Zbb and custom instruction words to a form that is quick to execute. */
#ifndef PIM_TIMED_DECODE_H
#define PIM_TIMED_DECODE_H

#include "device/standin_abi.h"

#include <stdint.h>

#define REG_RA 1u
#define REG_SP 2u
#define REG_GP 3u
#define REG_TP 4u
#define REG_DISCARD 32u /* where writes to x0 go */
#define REG_CARRY 33u
#define REG_LOW_DIFFERENCE 34u
#define REG_NEAR_STALLS 35u /* counts the instructions with MARK_MAY_STALL */

/* clang-format off */
typedef enum {
    OP_ILLEGAL, OP_CONSTANT, OP_JAL, OP_JALR, OP_FENCE,
    OP_BEQ, OP_BNE, OP_BLT, OP_BGE, OP_BLTU, OP_BGEU,
    OP_LB, OP_LH, OP_LW, OP_LBU, OP_LHU, OP_SB, OP_SH, OP_SW,
    OP_ADD, OP_SUB, OP_SLT, OP_SLTU, OP_XOR, OP_OR, OP_AND, OP_SLL, OP_SRL, OP_SRA,
    OP_MUL, OP_MULH, OP_MULHSU, OP_MULHU, OP_DIV, OP_DIVU, OP_REM, OP_REMU,
    OP_SH1ADD, OP_SH2ADD, OP_SH3ADD, OP_ANDN, OP_ORN, OP_XNOR, OP_MIN, OP_MINU, OP_MAX, OP_MAXU,
    OP_ROL, OP_ROR, OP_CLZ, OP_CTZ, OP_CPOP, OP_SEXT_B, OP_SEXT_H, OP_ZEXT_H, OP_ORC_B, OP_REV8,
    OP_CUSTOM, /* the immediate is a PIM_OP_* */
    OP_LOAD64, OP_LOOSE_LOAD64, OP_STORE64, OP_ADD_LOW, OP_ADD_HIGH, OP_SUB_LOW, OP_SUB_HIGH,
    OP_EQUAL64, OP_LESS64, OP_BELOW64, OP_MUL_BYTES, OP_MUL_HALVES, OP_ID
} pim_op_t;
/* clang-format on */

/* What sets an instruction apart from one that just takes a slot. */
enum {
    MARK_MOVES_STACK = 1,
    MARK_FREE = 2, /* it runs in the slot of the next */
    MARK_LONG = 4, /* it takes `extra_slots` more, whatever its operands */
    MARK_MAY_STALL = 8,
    MARK_LOW_WORD = 16, /* a load or store of 64 bits is these two, in this order */
    MARK_HIGH_WORD = 32
};

/* Arithmetic takes rs1 and rs2 + immediate: register forms have immediate 0, and immediate forms
 * have rs2 = x0. The target of a branch or OP_JAL is an instruction number. */
typedef struct pim_instruction {
    uint8_t op;
    uint8_t rd;
    uint8_t rs1;
    uint8_t rs2;
    uint32_t immediate;
    uint8_t marks;
    uint8_t extra_slots;
} pim_instruction_t;

/* Decodes the word at index `number` of a program of `count` instructions. A jump that leaves the
 * program gets the target `count`. */
pim_instruction_t pim_decode(uint32_t word, uint32_t number, uint32_t count);

#endif
