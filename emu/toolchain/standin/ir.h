/* A module of LLVM's intermediate representation (IR), as the text that clang prints: one
 * instruction, variable or debug record a line. Only what clang 14 and later agree on is read. */
#ifndef PIM_TOOLCHAIN_STANDIN_IR_H
#define PIM_TOOLCHAIN_STANDIN_IR_H

#include "toolchain/text.h"

/* Follows the type of a pointer into MRAM. */
#define PIM_IR_MRAM "addrspace(255)"

/* A line that has been replaced may hold several. */
typedef struct {
    pim_words_t lines;
} pim_ir_t;

/* For "  %7 = add nsw i64 %5, 1, !dbg !9" these are "%7", "add", {"nsw i64 %5", "1"} and
 * ", !dbg !9". A call's operands are its arguments. What a line lacks is empty. */
typedef struct {
    char *result;
    char *opcode;
    pim_words_t operands;
    char *debug;
} pim_ir_instruction_t;

bool pim_ir_read(pim_ir_t *ir, const char *path, pim_error_t *error);
bool pim_ir_write(const pim_ir_t *ir, const char *path, pim_error_t *error);
void pim_ir_free(pim_ir_t *ir);

/* Takes over a string from pim_format. */
void pim_ir_set(pim_ir_t *ir, size_t line, char *text);

/* Puts `text` in the place of `count` characters at `place`, which lies in the line. */
void pim_ir_splice(pim_ir_t *ir, size_t line, const char *place, size_t count, const char *text);

/* False, with nothing to free, for a line that is no instruction. */
bool pim_ir_parse(const char *line, pim_ir_instruction_t *instruction);
void pim_ir_forget(pim_ir_instruction_t *instruction);

/* The line that defines "%name" above `line` in its function, or "@name"; 0 if there is none. */
size_t pim_ir_definition(const pim_ir_t *ir, size_t line, const char *name);

/* "FILE:LINE" of the user's code behind a line; the caller frees it. */
char *pim_ir_source(const pim_ir_t *ir, size_t line);

/* The last word of an operand: "%5" of "nsw i64 %5". */
const char *pim_ir_value(const char *operand);

/* False unless the operand's value is an integer. */
bool pim_ir_number(const char *operand, long long *number);

/* The number after "align ", or 1. */
unsigned long pim_ir_alignment(const char *text);

#endif
