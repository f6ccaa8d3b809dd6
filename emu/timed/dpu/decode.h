/* From the DPU's 48-bit instruction words to a form that is quick to execute. */
#ifndef PIM_TIMED_DPU_DECODE_H
#define PIM_TIMED_DPU_DECODE_H

#include <stdint.h>

#define WORD_BYTES 8u /* in a file or in MRAM */

/* r0 to r23 are a thread's own. In a pair, the even register is the high half. */
enum {
    REG_SP = 22,
    REG_LINK,
    REG_ZERO,
    REG_ONE,
    REG_ALL_ONES,
    REG_SIGN_BIT,
    REG_ID,
    REG_ID2,
    REG_ID4,
    REG_ID8,
    /* No instruction can name these. */
    REG_DISCARD,
    REG_LAST_RESULT, /* the zero flag is set when this is 0 */
    REG_CARRY,
    REG_LAST_PC
};

/* clang-format off */
typedef enum {
    OP_ILLEGAL,
    OP_ADD, OP_ADDC, OP_SUB, OP_SUBC, OP_RSUB, OP_RSUBC,
    OP_AND, OP_ANDN, OP_NAND, OP_OR, OP_ORN, OP_NOR, OP_XOR, OP_NXOR,
    OP_LSL, OP_LSL1, OP_LSLX, OP_LSL1X, OP_LSR, OP_LSR1, OP_LSRX, OP_LSR1X, OP_ASR, OP_ROL, OP_ROR,
    OP_LSL_ADD, OP_LSL_SUB, OP_LSR_ADD, OP_ROL_ADD,
    OP_CAO, OP_CLO, OP_CLS, OP_CLZ, OP_EXTUB, OP_EXTSB, OP_EXTUH, OP_EXTSH, OP_SATS, OP_CMPB4,
    OP_MUL_UU, OP_MUL_SS, OP_MUL_SU, OP_MUL_STEP, OP_DIV_STEP, OP_MOVD, OP_SWAPD,
    OP_LBU, OP_LBS, OP_LHU, OP_LHS, OP_LW, OP_LD, OP_SB, OP_SH, OP_SW, OP_SD, OP_SD_LITERAL,
    OP_CALL, OP_NOP, OP_TELL,
    OP_ADD_BOUNDED, OP_SUB_BOUNDED, OP_HASH,
    OP_LDMA, OP_SDMA, OP_LDMAI, OP_ACQUIRE, OP_RELEASE,
    OP_BOOT, OP_RESUME, OP_STOP, OP_READ_RUN, OP_CLR_RUN, OP_TIME, OP_TIME_CFG, OP_FAULT,
    OP_EXTENSION,  /* no DPU has it; the immediate is a PIM_OP_* of standin_abi.h */
    OP_OPEN_FRAME, /* the loader's name for an OP_ADD that raises the stack pointer */
    OP_OUTSIDE     /* stands where the program has no instruction */
} dpu_op_t;

/* The conditions, under UPMEM's names. Each is followed by its opposite, and result.h gives their meaning. */
typedef enum {
    COND_NONE, COND_FALSE = 2, COND_TRUE,
    COND_Z, COND_NZ, COND_XZ, COND_XNZ, COND_PL, COND_MI, COND_SZ, COND_SNZ, COND_SPL, COND_SMI,
    COND_C, COND_NC, COND_OV, COND_NOV, COND_LTS, COND_GES, COND_LES, COND_GTS, COND_LEU, COND_GTU,
    COND_XLES, COND_XGTS, COND_XLEU, COND_XGTU, COND_E, COND_O, COND_SE, COND_SO,
    COND_SH32, COND_NSH32, COND_MAX, COND_NMAX, COND_SMALL, COND_LARGE,
    COND_NC_INTO /* no carry into bit `shift` */
} dpu_condition_t;
/* clang-format on */

/* What happens to a result, besides going to rc. */
enum {
    JUMPS = 1,        /* to the target, if the condition holds */
    SETS = 2,         /* rc gets 1 or 0, for whether the condition holds */
    ZERO_EXTENDS = 4, /* rc is the low half of a pair */
    SIGN_EXTENDS = 8
};

/* Flags of a load or store. */
enum {
    BIG_ENDIAN_ACCESS = 1,
    BOUNDED_ACCESS = 2 /* ra has the address in its low half, and a bound in its high half */
};

/* What the loader knows of an instruction from the program's symbols. */
enum {
    ROLE_NONE,
    ROLE_ENDS_TASKLET,
    ROLE_RETURNS_STATUS,
    ROLE_IN_MEM_ALLOC,
    ROLE_IN_MEM_RESET,
    ROLE_RUNTIME_DMA
};

/* The operands are ra and rb + immediate: a form without rb has REG_ZERO there, and one without an
 * immediate has 0. A load or store has the address ra + immediate, and stores rb | literal. A pair
 * is named by its odd register. */
typedef struct pim_instruction {
    uint8_t op;
    uint8_t condition;
    uint8_t ending;
    uint8_t rc;
    uint8_t ra;
    uint8_t rb;
    uint8_t shift; /* a product: +2 takes ra's second byte, +1 rb's */
    uint8_t access;
    uint32_t immediate;
    uint16_t target; /* of a jump; in a store, the signed literal */
    uint8_t role;
    uint8_t path;     /* see paths.h */
    uint32_t writes;  /* a bit for each register */
    uint32_t clashes; /* it stalls after an instruction that wrote one of these */
} dpu_instruction_t;

dpu_instruction_t pim_upmem_decode(uint64_t word);

#endif
