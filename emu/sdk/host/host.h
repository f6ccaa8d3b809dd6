/* The state behind dpu.h, and the files that share it. Each uses only those named before it here;
 * the files that are not named hold public calls alone.
 *
 * A thread *holds* a rank while it works on it. Jobs, and calls that wait, take turns to hold it in
 * the order of the rank's queue. A launch holds the rank only to start its DPUs: they then *run* on
 * other threads, and the next turn waits for them unless it is meant to go *beside* the run. */
#ifndef PIM_SDK_HOST_H
#define PIM_SDK_HOST_H

#include "device/transfer.h"
#include "platform/compiler.h"
#include "platform/thread.h"
#include "timed/engine.h"

#include <dpu_management.h>
#include <dpu_program.h>
#include <dpu_runner.h>

#include <dpu.h>
#include <pim_host.h>

#define PIM_MAX_RANKS (PIM_MAX_DPUS / PIM_RANK_DPUS)

/* Where the SDK's symbols put each memory. */
#define PIM_SYMBOL_MRAM 0x08000000u
#define PIM_SYMBOL_IRAM 0x80000000u

typedef struct {
    struct dpu_program_t shown; /* first, so that either pointer gives the other */
    dpu_elf_symbols_t symbols;
    pim_program_t *code;
    uint32_t wram_base; /* the address of WRAM's first byte in this program's pointers */
    bool marks_host;    /* its file tells __host variables from the others */
} pim_loaded_t;

typedef struct {
    uint64_t cycle_limit;
    size_t in_report; /* its line in the timing report */
    bool awaited;     /* the caller waits for it, and so prints its faults */
} pim_launch_t;

struct dpu_t {
    struct dpu_rank_t *rank;
    uint32_t number;   /* in its allocation, whose ranks start at multiples of 64 */
    pim_dpu_t *engine; /* NULL until it is first needed */
    pim_loaded_t *program;
    bool needs_load; /* a reset has come since the last load, which on hardware erases the code */
    void *buffer, *buffer_in_callback; /* from dpu_prepare_xfer */

    /* Under the lock. */
    pim_launch_t launch;
    struct dpu_t *next_to_run;
    bool running; /* also while it waits for a core of the host */
    char *fault;  /* the cause, if its last launch faulted; when strict, only a reset clears it */
    bool untold;  /* what went wrong in that launch is yet to be printed */
};

/* A rank outlives its allocation and serves later ones, so a stale set can be recognised. */
struct dpu_rank_t {
    uint32_t id;
    uint32_t count; /* how many DPUs are enabled, from the first; 0 while the rank is free */
    struct dpu_t dpus[PIM_RANK_DPUS];
    struct dpu_rank_t **in_list;            /* its entry in the first rank's `list` */
    struct dpu_rank_t *list[PIM_MAX_RANKS]; /* in an allocation's first rank: all of them */
    uint32_t list_length;                   /* 0 in the other ranks */
    dpu_description_t description;
    uint32_t most_blocks; /* of a scatter-gather transfer; 0 if those are not enabled */

    /* Under the lock. */
    struct pim_turn *first_turn, *last_turn;
    uint32_t jobs;      /* queued or in progress */
    uint32_t callbacks; /* non-blocking ones in progress */
    bool has_worker;    /* a thread that does the jobs */
    const void *holder; /* identifies the thread that holds the rank, or NULL */
    uint32_t holds;
    uint32_t running;
    dpu_error_t error; /* the first failure that no call has returned yet */
    struct _dpu_run_context_t run_context;
};

/* ---- lock.c: one lock for all ranks, which is never held for long ---- */

void pim_host_lock(void);
void pim_host_unlock(void);

/* With the lock: sleep until the next change, and announce one. */
void pim_host_await_change(void);
void pim_host_changed(void);

/* Starts a thread that nobody joins. Ends the process if the host has none to give. */
void pim_host_spawn(void *(*body)(void *), void *argument);

/* ---- errors.c ---- */

/* Prints a warning, unless the same text has been printed before. */
PIM_PRINTF(1) void pim_host_warn(const char *format, ...);

/* For what the SDK refuses with `refusal`: warns and gives DPU_OK, or if strict, says why and gives
 * the refusal. */
PIM_PRINTF(2) dpu_error_t pim_host_tolerate(dpu_error_t refusal, const char *format, ...);

/* ---- settings.c ---- */

/* A positive number from the environment, or `otherwise`. */
uint64_t pim_host_setting(const char *name, uint64_t otherwise);

typedef struct {
    bool v1b;
    bool scatter_gather;
    uint32_t most_blocks; /* 0: not given */
} pim_profile_t;

/* `text` may be NULL. $UPMEM_PROFILE_BASE comes before it, and $UPMEM_PROFILE after. */
dpu_error_t pim_host_read_profile(const char *text, pim_profile_t *profile);

/* ---- description.c ---- */

dpu_description_t pim_host_describe(const pim_profile_t *profile);

/* ---- sets.c ---- */

/* Whether the set's DPUs are allocated. The other functions of sets.c take only such sets. */
bool pim_host_valid(struct dpu_set_t set);

uint32_t pim_host_rank_count(struct dpu_set_t set);
struct dpu_rank_t *pim_host_rank(struct dpu_set_t set, uint32_t index);
uint32_t pim_host_dpu_count(struct dpu_set_t set);

/* For a call that takes one DPU: makes `*set` that DPU, or gives the call's error. */
dpu_error_t pim_host_single(struct dpu_set_t *set, const char *call);

/* A DPU's place in its rank. */
static inline uint32_t pim_host_index(const struct dpu_t *dpu)
{
    return dpu->number % PIM_RANK_DPUS;
}

/* ---- timing.c: the report that PIM_TIMING asks for ---- */

void pim_host_time_transfer(bool to_dpu, uint32_t dpus_in_fullest_rank, uint64_t bytes_each);
size_t pim_host_time_launch(uint32_t dpus);

/* Called for each DPU of a launch. The report shows the slowest. */
void pim_host_time_kernel(size_t launch, uint64_t cycles, uint32_t megahertz);

/* ---- observe.c: PIM_CHECK, PIM_DEBUG_DPU, PIM_PROFILE and PIM_RECORD ---- */

/* Whether $PIM_CHECK asks for the checker. */
bool pim_host_checks(void);

/* Hands a new engine to the checker and the debugger, if they are to have it. */
void pim_host_observe_engine(const struct dpu_t *dpu, pim_dpu_t *engine);

/* Tells the checker of a DPU that is powered on what pim_host.h has done. */
void pim_host_note_block(const struct dpu_t *dpu, pim_host_event_t event, uint32_t address,
                         uint32_t bytes);

void pim_host_before_launch(const struct dpu_t *dpu);
void pim_host_after_launch(const struct dpu_t *dpu);

/* ---- run.c: DPUs on the host's cores ---- */

/* Starts a rank or one DPU, which the caller holds and which does not run. */
void pim_host_start(struct dpu_set_t part, pim_launch_t launch);

/* From now on every DPU gets a thread at once, since a kernel may be waiting for the host. */
void pim_host_run_all_at_once(void);

/* With the lock: prints the faults and warnings of ended launches that are yet to be told. */
void pim_host_tell(struct dpu_set_t set);

/* ---- queue.c ---- */

/* The start of a block from malloc that holds the job's arguments too. The queue frees it. */
typedef struct pim_job {
    /* Called with each rank of the set and its number, or with a set of one DPU and 0. */
    dpu_error_t (*work)(struct pim_job *job, struct dpu_set_t part, uint32_t index);
    bool beside_run;
    bool may_block;   /* it has the user's code, or waits for a kernel */
    bool single;      /* `work` is called once, with the whole set */
    bool nonblocking; /* `work` runs on a thread of its own, which holds no rank */

    /* Only the queue uses the rest. */
    struct dpu_set_t set;
    struct dpu_rank_t *ranks[PIM_MAX_RANKS];
    uint32_t to_arrive, to_leave; /* how many ranks have yet to reach the job, and to finish it */
    bool returned;                /* the call that queued it has returned; read without the lock */
    bool dropped, done;
} pim_job_t;

/* Wait for this thread's turn on every rank of a valid set, and end it. Holds nest. */
void pim_host_hold(struct dpu_set_t set, bool beside_run);
void pim_host_release(struct dpu_set_t set);

/* Holds a rank if that takes no waiting. */
bool pim_host_try_hold(struct dpu_rank_t *rank);
bool pim_host_holds(const struct dpu_rank_t *rank);

/* Begins a call that waits: holds the set and gives DPU_OK. If the set is invalid or an earlier job
 * failed, it gives that error and holds nothing. */
dpu_error_t pim_host_begin(struct dpu_set_t set, bool beside_run);

/* Waits for the set's jobs, and gives their first error. It holds nothing afterwards. */
dpu_error_t pim_host_drain(struct dpu_set_t set, bool beside_run);

/* Waits for the non-blocking callbacks of a valid set, unless called from a callback. */
void pim_host_await_callbacks(struct dpu_set_t set);

/* Waits until a valid set has nothing left to do, not even what its callbacks have added.
 * False, at once, if this thread holds one of its ranks. */
bool pim_host_quiesce(struct dpu_set_t set);

/* Does a job on a valid set: on this thread after those before it, or else in the background. */
dpu_error_t pim_host_submit(struct dpu_set_t set, pim_job_t *job, bool asynchronous);

/* ---- memory.c ---- */

typedef struct {
    bool in_mram;
    uint32_t offset; /* bytes */
    size_t length;
} pim_range_t;

/* Makes the DPU's engine if it has none. */
dpu_error_t pim_host_power_on(struct dpu_t *dpu);

static inline uint32_t pim_host_wram_bytes(const struct dpu_t *dpu)
{
    return (dpu->program != NULL ? dpu->program->code->model : &pim_model_v1a)->wram_bytes;
}

/* Checks a range's bounds and alignment, and gives its bytes. They stay until the DPU is freed. */
dpu_error_t pim_host_reach(struct dpu_t *dpu, pim_range_t range, uint8_t **bytes);

void pim_host_copy(bool to_dpu, uint8_t *bytes, void *buffer, size_t length);

/* Copies a range for each DPU that has an entry in the matrix, and counts them. Zeros make up for
 * scattered blocks that are too short. */
dpu_error_t pim_host_copy_matrix(struct dpu_rank_t *rank, bool to_dpu, pim_range_t range,
                                 struct dpu_transfer_matrix *matrix, uint32_t *dpus);

/* ---- symbols.c ---- */

/* Fills in what a new program says about its symbols. */
void pim_host_list_symbols(pim_loaded_t *program);

/* A range as a caller of dpu.h gives it. */
typedef struct {
    const char *name; /* NULL: `symbol` */
    struct dpu_symbol_t symbol;
    uint32_t offset;
    size_t length;
} pim_target_t;

/* Turns a target into a range of memory, by a program's symbols. `program` may be NULL. */
dpu_error_t pim_host_locate(pim_loaded_t *program, pim_target_t target, pim_range_t *range);

/* ---- load.c ---- */

void pim_host_unload(struct dpu_t *dpu);

/* Why a DPU that has faulted cannot simply be launched or loaded again. */
#define PIM_FAULT_STAYS                                                                            \
    "with UPMEM's SDK a DPU that has faulted does not run again until dpu_reset_dpu, and then "    \
    "dpu_load; only its MRAM carries over"

#endif
