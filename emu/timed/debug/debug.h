/* The debugger: gdb on a DPU of the stand-in, with the tasklets as its threads. Stopping takes no
 * cycles, and the tasklets keep the order that they have without it. */
#ifndef PIM_TIMED_DEBUG_H
#define PIM_TIMED_DEBUG_H

#include "platform/words.h"
#include "timed/engine.h"

typedef struct pim_debugger pim_debugger_t;

typedef enum {
    /* gdb owns the run: quitting it ends the launch, and the kernel's output is shown as it comes.
     */
    PIM_DEBUG_KERNEL,
    /* gdb looks into a host program's DPU, which runs on when gdb quits. */
    PIM_DEBUG_UNDER_HOST
} pim_debug_mode_t;

/* Finds a gdb that knows RISC-V, or gives NULL. It starts at the first launch, and gets `arguments`
 * and then those in $PIM_GDB_FLAGS. */
pim_debugger_t *pim_debugger_open(pim_debug_mode_t mode, const pim_words_t *arguments,
                                  pim_error_t *error);

/* Whether gdb can debug the program. The launches of any other run without it. */
bool pim_can_debug(const pim_program_t *program, pim_error_t *error);

/* Debugs the DPU's launches until it is destroyed. False if another DPU is being debugged. If the
 * DPU is to be checked too, give it to the checker first. */
bool pim_debug_dpu(pim_debugger_t *debugger, pim_dpu_t *dpu);

/* Whether gdb ended the last launch before its time. */
bool pim_debugger_killed(const pim_debugger_t *debugger);

/* Tells gdb that the program exits with `status`, and waits until gdb quits. False if gdb failed or
 * never started. The DPU may still be running. */
bool pim_debugger_finish(pim_debugger_t *debugger, int status, pim_error_t *error);

/* Its DPU must have been destroyed. */
void pim_debugger_close(pim_debugger_t *debugger);

#endif
