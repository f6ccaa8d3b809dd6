/* What is done to a module between clang's front end and its RISC-V code generator, in order. */
#ifndef PIM_TOOLCHAIN_STANDIN_PASSES_H
#define PIM_TOOLCHAIN_STANDIN_PASSES_H

#include "ir/module.h"

/* ---- Before the optimiser ---- */

/* A front end for SPIR gives this section to each thread-local variable; see clang.c. */
#define PIM_THREAD_LOCAL_SECTION ".pim.thread_local"

/* Takes out what only a module for SPIR has, and makes it one for the optimiser's target. */
void pim_leave_spir(pim_ir_t *ir);

/* Whether the optimiser may have split a structure that is passed by value from MRAM. If so, the
 * second edits the module as it was before the optimiser, and gives whether there was any. */
bool pim_may_split_argument(const pim_ir_t *ir);
bool pim_keep_arguments_whole(pim_ir_t *ir);

/* ---- After the optimiser ---- */

/* Warns once a file of each kind of code that UPMEM's compiler refuses or gets wrong; when strict,
 * fails with all of them. */
bool pim_check_refusals(const pim_ir_t *ir, pim_error_t *error);

/* Makes it a module for RISC-V, with its variables placed as on a DPU. Each variable of a library
 * of ours gets a section to itself, so that the linker can drop it. */
void pim_retarget(pim_ir_t *ir, bool is_library);

/* Turns the DPU's inline assembly into the stand-in's. Adds the source line and text of each
 * statement that it does not know to `unknown`. */
void pim_translate_assembly(pim_ir_t *ir, pim_words_t *unknown);

/* Chooses instructions as UPMEM's compiler does, where RISC-V's choice has another cost. The
 * result is opaque to the optimiser, so with -flto this waits for the link. */
void pim_lower(pim_ir_t *ir);

/* For the passes: the WRAM buffer of a DMA, if that is a variable which is not aligned for it;
 * otherwise NULL. */
pim_ir_item_t *pim_unaligned_dma_buffer(const pim_ir_t *ir, const pim_ir_item_t *item);

#endif
