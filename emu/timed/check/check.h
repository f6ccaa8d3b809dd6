/* The checker: finds misuse of blocks, overruns, uses of unwritten memory and races in an unchanged
 * program. It only looks on, so addresses and cycles are those of an unchecked run. */
#ifndef PIM_TIMED_CHECK_H
#define PIM_TIMED_CHECK_H

#include "timed/engine.h"

/* What the DPUs of one run share: the suppressions, and what has been reported. */
typedef struct pim_checker pim_checker_t;

/* `suppressions` is a file's path, or NULL. Gives NULL if the file is unreadable or malformed. */
pim_checker_t *pim_checker_open(const char *suppressions, pim_error_t *error);

/* Reports the leaks of the DPUs that are left. False, with a summary, if anything was reported. */
bool pim_checker_finish(pim_checker_t *checker, pim_error_t *summary);

/* Every DPU that it checked must have been destroyed. */
void pim_checker_close(pim_checker_t *checker);

/* Checks the DPU's launches from now on. Reports call it by `number`. The calls below do nothing
 * for a DPU that is not checked. */
void pim_check_dpu(pim_checker_t *checker, pim_dpu_t *dpu, uint32_t number);

/* Prints to standard error what the DPU has found since the last call, unless it is suppressed or
 * its pair of lines has been reported before. Gives the number of reports printed. Call it between
 * launches, or from an observer. Loading or destroying a DPU reports its leaks without this. */
size_t pim_check_report(pim_dpu_t *dpu);

/* Called at each new finding, before the tasklet executes the instruction that gave it away. In a
 * replay, `dpu` is the copy that runs the launch again. */
typedef void pim_finding_observer_t(pim_dpu_t *dpu, uint32_t tasklet, void *context);
void pim_check_observe(pim_dpu_t *dpu, pim_finding_observer_t *observe, void *context);

/* The host has just written or read these bytes of pim_dpu_memory. The DPU may be running. */
void pim_check_transfer(pim_dpu_t *dpu, bool to_dpu, const uint8_t *bytes, size_t length);

typedef enum {
    PIM_BLOCK_ALLOCATED,
    PIM_BLOCK_FREED,
    PIM_BLOCKS_FORGOTTEN /* all that start in the range; using them is not reported */
} pim_block_news_t;

/* Tells of a block of the host's own heap. The DPU may be running. */
void pim_check_host_block(pim_dpu_t *dpu, pim_block_news_t news, uint32_t address, uint32_t bytes);

#endif
