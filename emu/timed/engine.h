/* The timed engine: one DPU, interpreted under the DPU's timing rules (docs/timing.md). It reads no
 * clock and does no I/O, so a launch repeats exactly. DPUs share nothing but their program. */
#ifndef PIM_TIMED_ENGINE_H
#define PIM_TIMED_ENGINE_H

#include "device/bank.h"
#include "program.h"

typedef struct pim_dpu pim_dpu_t;

/* What a tasklet spends its cycles on. */
typedef enum { PIM_RUNNING, PIM_SPINNING, PIM_IN_DMA, PIM_ASLEEP, PIM_ACTIVITIES } pim_activity_t;

typedef struct {
    uint64_t cycles[PIM_ACTIVITIES];
} pim_account_t;

/* What the last launch took. */
typedef struct {
    uint64_t cycles;
    uint64_t issues; /* pipeline slots used */
    uint64_t dmas;
    uint64_t dma_bytes;
    uint64_t cache_hits;
    uint64_t cache_misses;
} pim_dpu_counters_t;

/* Makes a DPU with the program loaded. The program must outlive it, and may be NULL for a DPU that
 * has only MRAM so far. Gives NULL if the host has no room for the MRAM. */
pim_dpu_t *pim_dpu_create(const pim_program_t *program, pim_error_t *error);
void pim_dpu_destroy(pim_dpu_t *dpu);

/* Loads another program, or the same again: its variables get their initial values, and the rest
 * of MRAM stays. */
void pim_dpu_load(pim_dpu_t *dpu, const pim_program_t *program);
void pim_dpu_reload(pim_dpu_t *dpu);

/* Replaces the buddy cache with an empty one of 1 to PIM_CAM_MAX_ENTRIES entries, or gives false.
 */
bool pim_dpu_resize_cache(pim_dpu_t *dpu, uint32_t entries);

/* Runs every tasklet to its end; variables and MRAM carry over from the last launch. False for a
 * fault, a deadlock, more than `cycle_limit` cycles (0: no limit) or a non-zero return. Even
 * then both memories stay as the last instruction left them, and the DPU can be launched again.
 * `error` may be NULL, which saves the search for a source line. */
bool pim_dpu_launch(pim_dpu_t *dpu, uint64_t cycle_limit, pim_error_t *error);

/* The same, but as on hardware. What the tasklets return does not matter, and the mistakes that
 * hardware lets pass, which real programs rely on, give warnings instead of faults. */
bool pim_dpu_run(pim_dpu_t *dpu, uint64_t cycle_limit, pim_error_t *error);

typedef struct {
    const char *kind; /* the same pointer in all warnings of one kind */
    uint32_t tasklet;
    uint32_t instruction;
    char cause[256];
} pim_warning_t;

/* The warnings of the last launch: one for each kind and instruction, up to a limit. */
const pim_warning_t *pim_dpu_warnings(const pim_dpu_t *dpu, size_t *count);

/* Words a warning, with its tasklet, function and line. Finding the line is slow, so skip repeated
 * warnings before calling this. */
void pim_warning_text(const pim_program_t *program, const pim_warning_t *warning,
                      pim_error_t *text);

typedef struct {
    const pim_symbol_t *function;
    uint32_t tasklet;
    bool returning;
    uint32_t values[2]; /* the first two arguments; on return, the first is the result */
} pim_watched_call_t;

typedef void pim_call_observer_t(const pim_watched_call_t *call, void *context);

/* Until the next pim_dpu_load, reports each tasklet's outermost calls of `functions`, which end
 * with NULL and must outlive the launches. It costs no cycles, but slows the emulation. */
void pim_dpu_watch_calls(pim_dpu_t *dpu, const pim_symbol_t *const *functions,
                         pim_call_observer_t *observe, void *context);

pim_bank_t *pim_dpu_bank(pim_dpu_t *dpu);

/* A range of WRAM or MRAM by the program's addresses, or NULL. */
uint8_t *pim_dpu_memory(pim_dpu_t *dpu, uint32_t address, uint32_t bytes);

/* The first `bytes` bytes of a variable in either memory; NULL if it is absent or shorter. */
void *pim_dpu_variable(pim_dpu_t *dpu, const char *name, uint32_t bytes);

/* What the last launch printed, its counters, and for each instruction the cycles from its issue to
 * the next. */
const char *pim_dpu_log(const pim_dpu_t *dpu, size_t *bytes);
const pim_dpu_counters_t *pim_dpu_counters(const pim_dpu_t *dpu);
const pim_account_t *pim_dpu_accounts(const pim_dpu_t *dpu);

/* The cycles that tasklets spun on an atomic bit in the last launch. */
uint64_t pim_dpu_spun_on(const pim_dpu_t *dpu, uint32_t bit);

#endif
