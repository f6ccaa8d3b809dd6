/* The stock clang and lld behind the stand-in. */
#ifndef PIM_TOOLCHAIN_STANDIN_CLANG_H
#define PIM_TOOLCHAIN_STANDIN_CLANG_H

#include "platform/words.h"

/* Looks for them, once. The calls below need this to have succeeded. */
bool pim_find_clang(pim_error_t *error);

/* Whether the front end's modules must go through pim_leave_spir before they are optimised. */
bool pim_front_end_is_spir(void);

/* Each adds a program with its flags. The front end reads C with the types of a DPU, and only its
 * IR is of use. The back end makes RISC-V code of IR or assembly. */
void pim_add_front_end(pim_words_t *command);
void pim_add_back_end(pim_words_t *command);
void pim_add_optimiser(pim_words_t *command); /* for the front end's IR */
void pim_add_linker(pim_words_t *command);

#endif
