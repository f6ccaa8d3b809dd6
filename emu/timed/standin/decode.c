#include "decode.h"

#include <stdbool.h>
#include <stddef.h>

/* clang-format off */
typedef enum { REGISTERS, IMMEDIATE, SHIFT, UNARY, STORE, BRANCH, JUMP, UPPER, UPPER_PC, CUSTOM } form_t;

enum {
    LOAD = 0x03, FENCE = 0x0f, ALU_IMM = 0x13, AUIPC = 0x17, SAVE = 0x23, ALU = 0x33, LUI = 0x37,
    COMPARE = 0x63, JALR = 0x67, JAL = 0x6f
};

#define BY_OPCODE(opcode) 0x0000007fu, (opcode)
#define BY_FUNCT3(opcode, funct3) 0x0000707fu, (opcode) | (funct3) << 12
#define BY_FUNCT7(opcode, funct3, funct7) 0xfe00707fu, (opcode) | (funct3) << 12 | (funct7) << 25
#define BY_FUNCT12(opcode, funct3, funct12) 0xfff0707fu, (opcode) | (funct3) << 12 | (funct12) << 20
#define LOWERED(name) BY_FUNCT7(PIM_ABI_OPCODE, PIM_ABI_LOWERED, PIM_LOWERED_##name)

static const struct {
    uint32_t mask;
    uint32_t match;
    pim_op_t op;
    form_t form;
} encodings[] = {
    {BY_FUNCT7(PIM_ABI_OPCODE, 0, PIM_OP_ID), OP_ID, UNARY},
    {BY_OPCODE(LUI), OP_CONSTANT, UPPER},             {BY_OPCODE(AUIPC), OP_CONSTANT, UPPER_PC},
    {BY_OPCODE(JAL), OP_JAL, JUMP},                   {BY_FUNCT3(JALR, 0), OP_JALR, IMMEDIATE},
    {BY_FUNCT3(FENCE, 0), OP_FENCE, UNARY},           {BY_FUNCT3(PIM_ABI_OPCODE, 0), OP_CUSTOM, CUSTOM},
    {BY_FUNCT3(COMPARE, 0), OP_BEQ, BRANCH},          {BY_FUNCT3(COMPARE, 1), OP_BNE, BRANCH},
    {BY_FUNCT3(COMPARE, 4), OP_BLT, BRANCH},          {BY_FUNCT3(COMPARE, 5), OP_BGE, BRANCH},
    {BY_FUNCT3(COMPARE, 6), OP_BLTU, BRANCH},         {BY_FUNCT3(COMPARE, 7), OP_BGEU, BRANCH},
    {BY_FUNCT3(LOAD, 0), OP_LB, IMMEDIATE},           {BY_FUNCT3(LOAD, 1), OP_LH, IMMEDIATE},
    {BY_FUNCT3(LOAD, 2), OP_LW, IMMEDIATE},           {BY_FUNCT3(LOAD, 4), OP_LBU, IMMEDIATE},
    {BY_FUNCT3(LOAD, 5), OP_LHU, IMMEDIATE},          {BY_FUNCT3(SAVE, 0), OP_SB, STORE},
    {BY_FUNCT3(SAVE, 1), OP_SH, STORE},               {BY_FUNCT3(SAVE, 2), OP_SW, STORE},
    {BY_FUNCT3(ALU_IMM, 0), OP_ADD, IMMEDIATE},       {BY_FUNCT3(ALU_IMM, 2), OP_SLT, IMMEDIATE},
    {BY_FUNCT3(ALU_IMM, 3), OP_SLTU, IMMEDIATE},      {BY_FUNCT3(ALU_IMM, 4), OP_XOR, IMMEDIATE},
    {BY_FUNCT3(ALU_IMM, 6), OP_OR, IMMEDIATE},        {BY_FUNCT3(ALU_IMM, 7), OP_AND, IMMEDIATE},
    {BY_FUNCT7(ALU_IMM, 1, 0x00), OP_SLL, SHIFT},     {BY_FUNCT7(ALU_IMM, 5, 0x00), OP_SRL, SHIFT},
    {BY_FUNCT7(ALU_IMM, 5, 0x20), OP_SRA, SHIFT},     {BY_FUNCT7(ALU_IMM, 5, 0x30), OP_ROR, SHIFT},
    {BY_FUNCT7(ALU, 0, 0x00), OP_ADD, REGISTERS},     {BY_FUNCT7(ALU, 0, 0x20), OP_SUB, REGISTERS},
    {BY_FUNCT7(ALU, 1, 0x00), OP_SLL, REGISTERS},     {BY_FUNCT7(ALU, 2, 0x00), OP_SLT, REGISTERS},
    {BY_FUNCT7(ALU, 3, 0x00), OP_SLTU, REGISTERS},    {BY_FUNCT7(ALU, 4, 0x00), OP_XOR, REGISTERS},
    {BY_FUNCT7(ALU, 5, 0x00), OP_SRL, REGISTERS},     {BY_FUNCT7(ALU, 5, 0x20), OP_SRA, REGISTERS},
    {BY_FUNCT7(ALU, 6, 0x00), OP_OR, REGISTERS},      {BY_FUNCT7(ALU, 7, 0x00), OP_AND, REGISTERS},
    {BY_FUNCT7(ALU, 0, 0x01), OP_MUL, REGISTERS},     {BY_FUNCT7(ALU, 1, 0x01), OP_MULH, REGISTERS},
    {BY_FUNCT7(ALU, 2, 0x01), OP_MULHSU, REGISTERS},  {BY_FUNCT7(ALU, 3, 0x01), OP_MULHU, REGISTERS},
    {BY_FUNCT7(ALU, 4, 0x01), OP_DIV, REGISTERS},     {BY_FUNCT7(ALU, 5, 0x01), OP_DIVU, REGISTERS},
    {BY_FUNCT7(ALU, 6, 0x01), OP_REM, REGISTERS},     {BY_FUNCT7(ALU, 7, 0x01), OP_REMU, REGISTERS},
    {BY_FUNCT7(ALU, 2, 0x10), OP_SH1ADD, REGISTERS},  {BY_FUNCT7(ALU, 4, 0x10), OP_SH2ADD, REGISTERS},
    {BY_FUNCT7(ALU, 6, 0x10), OP_SH3ADD, REGISTERS},  {BY_FUNCT7(ALU, 7, 0x20), OP_ANDN, REGISTERS},
    {BY_FUNCT7(ALU, 6, 0x20), OP_ORN, REGISTERS},     {BY_FUNCT7(ALU, 4, 0x20), OP_XNOR, REGISTERS},
    {BY_FUNCT7(ALU, 4, 0x05), OP_MIN, REGISTERS},     {BY_FUNCT7(ALU, 5, 0x05), OP_MINU, REGISTERS},
    {BY_FUNCT7(ALU, 6, 0x05), OP_MAX, REGISTERS},     {BY_FUNCT7(ALU, 7, 0x05), OP_MAXU, REGISTERS},
    {BY_FUNCT7(ALU, 1, 0x30), OP_ROL, REGISTERS},     {BY_FUNCT7(ALU, 5, 0x30), OP_ROR, REGISTERS},
    {BY_FUNCT12(ALU_IMM, 1, 0x600), OP_CLZ, UNARY},   {BY_FUNCT12(ALU_IMM, 1, 0x601), OP_CTZ, UNARY},
    {BY_FUNCT12(ALU_IMM, 1, 0x602), OP_CPOP, UNARY},  {BY_FUNCT12(ALU_IMM, 1, 0x604), OP_SEXT_B, UNARY},
    {BY_FUNCT12(ALU_IMM, 1, 0x605), OP_SEXT_H, UNARY}, {BY_FUNCT12(ALU, 4, 0x080), OP_ZEXT_H, UNARY},
    {BY_FUNCT12(ALU_IMM, 5, 0x287), OP_ORC_B, UNARY}, {BY_FUNCT12(ALU_IMM, 5, 0x698), OP_REV8, UNARY},
    {LOWERED(LOAD64), OP_LOAD64, REGISTERS},          {LOWERED(STORE64), OP_STORE64, REGISTERS},
    {LOWERED(ADD_LOW), OP_ADD_LOW, REGISTERS},        {LOWERED(ADD_HIGH), OP_ADD_HIGH, REGISTERS},
    {LOWERED(SUB_LOW), OP_SUB_LOW, REGISTERS},        {LOWERED(SUB_HIGH), OP_SUB_HIGH, REGISTERS},
    {LOWERED(EQUAL), OP_EQUAL64, REGISTERS},          {LOWERED(LESS), OP_LESS64, REGISTERS},
    {LOWERED(BELOW), OP_BELOW64, REGISTERS},          {LOWERED(MUL_BYTES), OP_MUL_BYTES, REGISTERS},
    {LOWERED(MUL_HALVES), OP_MUL_HALVES, REGISTERS},  {LOWERED(LOOSE_LOAD64), OP_LOOSE_LOAD64, REGISTERS},
};
/* clang-format on */

static uint32_t field(uint32_t word, uint32_t low, uint32_t width)
{
    return word >> low & ((1u << width) - 1);
}

/* The word's top bit, repeated from bit `low` up. */
static uint32_t sign(uint32_t word, uint32_t low)
{
    return (0 - (word >> 31)) << low;
}

static uint32_t target(uint32_t number, uint32_t count, uint32_t offset)
{
    uint32_t address = number * 4 + offset;
    return address % 4 == 0 && address / 4 < count ? address / 4 : count;
}

static uint32_t immediate(form_t form, uint32_t word, uint32_t number, uint32_t count)
{
    switch (form) {
    case IMMEDIATE:
        return sign(word, 12) | field(word, 20, 12);
    case SHIFT:
        return field(word, 20, 5);
    case STORE:
        return sign(word, 12) | field(word, 25, 7) << 5 | field(word, 7, 5);
    case BRANCH:
        return target(number, count,
                      sign(word, 12) | field(word, 7, 1) << 11 | field(word, 25, 6) << 5 |
                          field(word, 8, 4) << 1);
    case JUMP:
        return target(number, count,
                      sign(word, 20) | field(word, 12, 8) << 12 | field(word, 20, 1) << 11 |
                          field(word, 21, 10) << 1);
    case UPPER:
        return field(word, 12, 20) << 12;
    case UPPER_PC:
        return PIM_ABI_IRAM_BASE + number * 4 + (field(word, 12, 20) << 12);
    case CUSTOM:
        return field(word, 25, 7);
    default:
        return 0;
    }
}

pim_instruction_t pim_decode(uint32_t word, uint32_t number, uint32_t count)
{
    for (size_t index = 0; index < sizeof encodings / sizeof encodings[0]; index++) {
        if ((word & encodings[index].mask) == encodings[index].match) {
            form_t form = encodings[index].form;
            uint32_t rd = field(word, 7, 5);
            bool has_rs2 = form == REGISTERS || form == STORE || form == BRANCH || form == CUSTOM;
            uint32_t rs2 = has_rs2 ? field(word, 20, 5) : 0;
            bool has_rs1 = form != JUMP && form != UPPER && form != UPPER_PC;
            bool has_rd = form != STORE && form != BRANCH && rd != 0;
            return (pim_instruction_t){
                .op = (uint8_t)encodings[index].op,
                .rd = (uint8_t)(has_rd ? rd : REG_DISCARD),
                .rs1 = (uint8_t)(has_rs1 ? field(word, 15, 5) : 0),
                .rs2 = (uint8_t)rs2,
                .immediate = immediate(form, word, number, count),
                .marks =
                    has_rd && rd == REG_SP && encodings[index].op > OP_JALR ? MARK_MOVES_STACK : 0,
            };
        }
    }
    return (pim_instruction_t){.op = OP_ILLEGAL};
}
