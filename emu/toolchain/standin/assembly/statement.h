/* One statement of the DPU's assembly language as RISC-V code. */
#ifndef PIM_TOOLCHAIN_STANDIN_ASSEMBLY_STATEMENT_H
#define PIM_TOOLCHAIN_STANDIN_ASSEMBLY_STATEMENT_H

#include "toolchain/text.h"

/* The label of a statement is this and its number. The assembler makes it unique to the block. */
#define PIM_STATEMENT_LABEL ".Lpim${:uid}_"

/* A statement's surroundings. */
typedef struct {
    size_t number;           /* in its block, from 0 */
    pim_words_t constraints; /* of the block's operands $0, $1 and so on */
    bool keeps_results;      /* a statement of the block tests the result of the one before it */
} pim_context_t;

/* The code, for the caller to free. NULL for a statement that is not known, which may be RISC-V's
 * own. */
char *pim_translate_statement(const char *statement, const pim_context_t *context);

/* Whether the statement's condition needs the result of the one before it. */
bool pim_tests_earlier_result(const char *statement);

#endif
