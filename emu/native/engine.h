/* The native engine's state, and the calls that its parts share. */
#ifndef PIM_NATIVE_ENGINE_H
#define PIM_NATIVE_ENGINE_H

#include "device/bank.h"
#include "device/cam.h"
#include "hal_calls.h"
#include "platform/compiler.h"
#include "platform/stack.h"

#include <setjmp.h>
#include <stdarg.h>

#define PIM_NATIVE_HAL_LOCKS 8u
#define PIM_NATIVE_REPORT_BYTES 16384u

/* A lock is 0 when free, and otherwise its holder's number plus 1. */
typedef uint8_t pim_lock_t;

/* A tasklet waits for either a lock or a word to become 0. If it does not wait, both are NULL. */
typedef struct {
    const pim_lock_t *lock;
    const uint32_t *word;
    const char *what; /* a phrase for reports, such as "a mutex" */
} pim_wait_t;

typedef struct {
    pim_emu_t *dpu;
    uint32_t id;
    bool ended;
    int status; /* what the kernel returned */
    uint64_t steps;
    uint32_t at_barrier;
    pim_wait_t wait;
    pim_stack_t stuck_at; /* where it waited when the launch was stopped */
    pim_emu_counters_t counters;
    jmp_buf *way_out; /* where a fault jumps to; NULL outside a launch */
} pim_tasklet_t;

/* How the tasklets of a launch share the host. */
typedef struct {
    /* Calls pim_native_run_tasklet for every tasklet, and returns when all have ended. */
    void (*run)(pim_emu_t *dpu);
    /* Is called at each scheduling point, and may let other tasklets run. */
    void (*step)(pim_tasklet_t *self);
    /* Returns when the wait is over, or the launch has been stopped. */
    void (*block)(pim_tasklet_t *self, const pim_wait_t *wait);
} pim_scheduler_t;

extern const pim_scheduler_t pim_native_threads;
extern const pim_scheduler_t pim_native_turns;

struct pim_emu {
    pim_emu_config_t config;
    uint64_t load; /* unique in the process, and new after each pim_emu_reload */
    pim_bank_t bank;
    uintptr_t origin;       /* the MRAM pointer for offset 0 */
    pim_bank_t write_marks; /* under TSan only; mram.c explains */
    pim_cam_t cam;
    pim_lock_t hal_locks[PIM_NATIVE_HAL_LOCKS];
    pim_lock_t mutexes[PIM_EMU_MUTEXES];
    uint32_t barrier_arrivals;
    pim_tasklet_t tasklets[PIM_EMU_MAX_TASKLETS];
    pim_emu_t *older;         /* the DPU that the same thread created before this one */
    pim_tasklet_t *displaced; /* the tasklet that this thread acted as until then */

    uint32_t allocations_to_failure; /* 0: none will fail */
    bool heap_opened;                /* a tasklet of this launch has opened a heap */
    pim_lock_t heap_opener;          /* held during pim_init, pim_attach and pim_recover */
    const char *heap_refusal;     /* the error that one of those calls last gave in this launch */
    bool missed_heap;             /* an allocation in this launch found no heap */
    void (*drop_heap)(void);      /* set while this DPU has the heap */
    void (*interrupt_heap)(void); /* if set, it is called after a launch that was stopped */
    void (*drop_slabs)(pim_emu_t *dpu); /* set once this DPU has had a slab */
    struct pim_blocks *blocks;          /* with config.check_blocks */

    bool has_sdk_program; /* pim_sdk_load has been called */

    pim_emu_launch_t launch;
    pim_emu_kernel_t kernel;
    void *kernel_context;
    const pim_scheduler_t *scheduler;
    void *scheduler_state;
    bool choosing;           /* the user's chooser is running */
    pim_emu_result_t result; /* the launch goes on while this is PIM_EMU_OK */
    char *report;            /* NULL until there is something to report */
};

/* What pim-sdk adds to the engine when it is linked. Any of these may be NULL. */
typedef struct {
    bool (*open_bank)(pim_bank_t *bank); /* in place of pim_bank_open, for a DPU's MRAM */
    void (*close_bank)(pim_bank_t *bank);
    void (*boot)(pim_emu_t *dpu); /* before each launch */
    uint8_t *variables;           /* the kernel's `__mram` variables, which lie outside the bank */
    uint32_t variable_bytes;
} pim_runtime_hooks_t;

extern pim_runtime_hooks_t pim_native_runtime;

/* The files below are in order: each calls only those that are listed before it. */

/* ---- report.c ---- */

/* Adds to the text of pim_emu_fault. */
PIM_PRINTF(2) void pim_native_report(pim_emu_t *dpu, const char *format, ...);
PIM_VPRINTF(2) void pim_native_report_list(pim_emu_t *dpu, const char *format, va_list arguments);
void pim_native_report_stack(pim_emu_t *dpu, const pim_stack_t *stack);
void pim_native_clear_report(pim_emu_t *dpu);

/* ---- fault.c ---- */

/* The tasklet that the calling thread is now, or NULL. Only pim_native_become sets it. */
extern __thread pim_tasklet_t *pim_native_current;
void pim_native_become(pim_tasklet_t *tasklet);

static inline bool pim_native_in_launch(void)
{
    return pim_native_current != NULL && pim_native_current->way_out != NULL;
}

PIM_NORETURN void pim_native_no_dpu(void);

static inline pim_tasklet_t *pim_native_self(void)
{
    if (pim_native_current == NULL) {
        pim_native_no_dpu();
    }
    return pim_native_current;
}

/* Ends the launch. Only the first caller gets true, and it must then write the report. */
bool pim_native_stop(pim_emu_t *dpu, pim_emu_result_t result);

static inline bool pim_native_stopped(const pim_emu_t *dpu)
{
    return __atomic_load_n(&dpu->result, __ATOMIC_RELAXED) != PIM_EMU_OK;
}

/* Ends the calling tasklet. Outside a launch, prints the report and aborts. */
PIM_NORETURN void pim_native_leave(void);

/* Ends the launch, and starts the report with "tasklet N: ", the text and the caller's stack. The
 * caller may add to it, and must then leave. If the launch had already ended, leaves at once. */
PIM_PRINTF(1) void pim_native_begin_fault(const char *format, ...);

#define PIM_NATIVE_FAULT(...) (pim_native_begin_fault(__VA_ARGS__), pim_native_leave())

/* If the calling thread is a tasklet of a launch, prints that it has crashed, and where. */
void pim_native_report_crash(const char *what);

/* ---- missing_heap.c ---- */

/* The three events: a load has dropped the heap, a tasklet calls pim_init, pim_attach or
 * pim_recover, and a tasklet allocates while there is no heap. */
void pim_native_note_heap_lost(void);
void pim_native_note_heap_opening(void);
void pim_native_note_missing_heap(void);

/* Adds the cause to the report of a failed launch, since a kernel that gets NULL from the allocator
 * usually just returns a failure. */
void pim_native_report_missing_heap(pim_emu_t *dpu);

/* ---- tasklet.c ---- */

/* Runs the kernel as this tasklet until it returns or leaves. */
void pim_native_run_tasklet(pim_tasklet_t *self);

/* ---- deadlock.c ---- */

bool pim_native_wait_is_over(const pim_wait_t *wait);

/* A bit for each tasklet that has not ended, and is not held up by a wait. */
uint32_t pim_native_runnable(const pim_emu_t *dpu);
void pim_native_report_deadlock(pim_emu_t *dpu);

/* ---- sync.c ---- */

void pim_native_free_locks(pim_emu_t *dpu);
bool pim_native_try_lock(pim_lock_t *lock);
void pim_native_lock(pim_lock_t *lock, const char *what);
void pim_native_unlock(pim_lock_t *lock);
void pim_native_await_zero(const uint32_t *word, const char *what);

/* ---- dpu.c ---- */

/* Counts an allocation, and tells whether it is the one that pim_emu_fail_allocation named. */
bool pim_native_must_fail(void);

#endif
