/* The DPU's instructions that the stand-in knows, with the RISC-V code for each. Operands, meanings
 * and conditions are those of isa.py in UPMEM's SDK.
 *
 * In the code, <1> to <3> stand for operands, <mnemonic> for that as it was written, and <custom>
 * for the start of the row's instruction of standin_abi.h. No statement of it may become two
 * instructions, as `li` can: the compiler counts statements to see how far a branch must reach. */
#ifndef PIM_TOOLCHAIN_STANDIN_ASSEMBLY_TABLES_H
#define PIM_TOOLCHAIN_STANDIN_ASSEMBLY_TABLES_H

#include <stdbool.h>
#include <stddef.h>

/* Compiled code never uses these registers, and an instruction that writes one takes no time. */
#define PIM_TEST "gp"     /* and any value that is needed only briefly */
#define PIM_FIRST "s8"    /* an operation's first source */
#define PIM_SECOND "s9"   /* and its second */
#define PIM_RESULT "s10"  /* what it gives */
#define PIM_EARLIER "s11" /* what the operation before it gave */

#define PIM_LOAD_CONSTANT(target, value)                                                           \
    "lui " target ", %hi(" value "); addi " target ", " target ", %lo(" value "); "

/* Which conditions an operation takes, by isa.py's names. */
typedef enum {
    PIM_CC_ADD = 1 << 0,
    PIM_CC_SUB = 1 << 1,
    PIM_CC_LOGIC = 1 << 2,
    PIM_CC_SHIFT = 1 << 3,
    PIM_CC_SHIFT_BY_CONSTANT = 1 << 4,
    PIM_CC_COUNT = 1 << 5,
    PIM_CC_MUL = 1 << 6,
    PIM_CC_BOOT = 1 << 7,
    PIM_CC_ACQUIRE = 1 << 8,
    PIM_CC_RELEASE = 1 << 9,
    PIM_CC_SET = 1 << 10 /* in place of a jump, the result is whether the condition holds */
} pim_family_t;

/* A statement that has one form. Each word of `form` is an operand: _ for any, or else itself. */
typedef struct {
    const char *mnemonics;
    const char *form;
    int custom;
    const char *code;
} pim_fixed_form_t;

/* Another name for an operation. <rest> stands for the operands after the first `operands`. */
typedef struct {
    const char *mnemonics;
    size_t operands;
    const char *statement;
} pim_alias_t;

/* "MNEMONIC [DESTINATION,] SOURCES [, CONDITION [, TARGET]]". The code puts what it makes of the
 * registers <2> and <3> into <1>. */
typedef struct {
    const char *mnemonics;
    bool has_destination;
    size_t sources;
    pim_family_t family;
    int custom;
    const char *code;
} pim_operation_t;

/* The code leaves a value in PIM_TEST, and may overwrite the sources. <1> is the register that
 * conditions such as `sz` are about, and <2> the number that ends a name such as nc10. */
typedef struct {
    const char *if_zero; /* the conditions that hold if that value is 0 */
    const char *if_not_zero;
    unsigned families;
    bool tests_earlier_result;
    const char *code;
} pim_condition_t;

/* A register that always reads as the same. Its code puts that into <1>. */
typedef struct {
    const char *name;
    int custom;
    const char *code;
} pim_fixed_register_t;

/* Each ends with a row of zeros. */
extern const pim_fixed_form_t pim_fixed_forms[];
extern const pim_alias_t pim_aliases[];
extern const pim_operation_t pim_operations[];
extern const pim_condition_t pim_conditions[];
extern const pim_fixed_register_t pim_fixed_registers[];

#endif
