/* The state of a timed DPU, and the units that the executors of both instruction sets drive. */
#ifndef PIM_TIMED_MACHINE_H
#define PIM_TIMED_MACHINE_H

#include "device/cam.h"
#include "hooks.h"
#include "isa.h"
#include "platform/compiler.h"

#define REVOLVER_CYCLES 11u
#define TASKLET_REGISTERS 36u /* an instruction set gives them their meaning */
#define MAX_WARNINGS 16u
#define ATOMIC_BITS PIM_TIMED_ATOMIC_BITS
#define ACQUIRES_A_DEADLOCK_TEST 1024u

typedef struct tasklet {
    uint32_t reg[TASKLET_REGISTERS];
    uint32_t pc;
    uint32_t id;
    uint32_t extra_slots;    /* the issues that its last instruction still needs */
    pim_activity_t activity; /* what it has done since its last issue */
    uint32_t stack_limit;    /* the stack pointer must not pass it */
    uint32_t status;
    bool ended;
    uint64_t ready; /* the first cycle in which it may issue */
    /* Where its time since the last issue is charged; that has been done up to REVOLVER_CYCLES
     * before `ready`. */
    uint64_t *account;
    const uint8_t *awaited; /* while spinning: its entry of `holder` */
    struct tasklet *next;   /* in its queue */
} tasklet_t;

/* A queue is a ring, and points to its last member, or is NULL if empty. Tasklets join in the order
 * in which they become ready, so moving the first to the back is only a step round the ring. */
typedef tasklet_t *queue_t;

typedef struct {
    uint32_t counts; /* a COUNT_* */
    uint64_t banked; /* the count up to `since` */
    uint64_t since;
} counter_t;

struct pim_dpu {
    const pim_program_t *program;
    const struct pim_instruction *code;
    struct pim_instruction *own_code; /* a copy, once the program has loaded instructions itself */
    uint32_t wram_bytes;              /* of the program's model */
    pim_dpu_counters_t counters;      /* `cycles` is the present */
    uint64_t dma_free;                /* in thousandths of a cycle */
    uint64_t stop_at;                 /* the cycle limit; 0 after a fault */
    uint64_t round_ends; /* the inner loop ends at a tasklet that is ready at this cycle or later */
    pim_error_t *error;
    bool as_hardware; /* see pim_dpu_run */
    queue_t running;
    queue_t in_dma;
    tasklet_t tasklets[PIM_TIMED_TASKLETS];
    uint8_t holder[ATOMIC_BITS]; /* a tasklet's number plus 1; 0: clear */
    uint32_t failed_acquires;
    uint64_t run_bits; /* the run bits that belong to no thread, which programs may use as flags */
    uint64_t stalls;   /* the issues that executed nothing */
    counter_t perf[2]; /* a v1A uses the first alone */
    uint32_t perf_shown;
    pim_warning_t warnings[MAX_WARNINGS];
    size_t warning_count;
    /* A bit for each tasklet with a mem_alloc since the boot or the last reset. */
    uint32_t wram_users;
    struct {
        const pim_symbol_t *const *functions; /* NULL: none is watched */
        pim_call_observer_t *observe;
        void *context;
        const pim_symbol_t *inside[PIM_TIMED_TASKLETS];
        uint32_t returns_at[PIM_TIMED_TASKLETS];
    } watch;
    const pim_hooks_t *hooks; /* NULL: no tool looks on */
    void *hook_state;         /* the checker's */
    struct pim_debugger *debugger;
    uint64_t spun_on[ATOMIC_BITS];            /* cycles, summed over tasklets */
    uint64_t spins_since[PIM_TIMED_TASKLETS]; /* `ready` at the last failed acquire; 0: none */
    pim_account_t *accounts;
    char *log;
    size_t log_bytes;
    size_t log_record_bytes; /* what the stand-in's log would take on hardware */
    pim_bank_t bank;
    pim_cam_t cam;
    uint8_t wram[PIM_TIMED_WRAM_BYTES + PIM_TIMED_TASKLETS * PIM_ABI_STACK_SLACK];
};

static inline void enqueue(queue_t *queue, tasklet_t *tasklet)
{
    if (*queue == NULL) {
        tasklet->next = tasklet;
    } else {
        tasklet->next = (*queue)->next;
        (*queue)->next = tasklet;
    }
    *queue = tasklet;
}

/* The host address of a range of WRAM, or NULL. */
static inline uint8_t *wram_at(pim_dpu_t *dpu, uint32_t address, uint32_t bytes)
{
    uint32_t offset = address - PIM_ABI_WRAM_BASE;
    return (uint64_t)offset + bytes <= dpu->wram_bytes ? dpu->wram + offset : NULL;
}

/* fault.c */

/* Stops the DPU, naming the tasklet, its function and its line. The first fault stands. */
PIM_PRINTF(3)
void pim_timed_fault(pim_dpu_t *dpu, const tasklet_t *tasklet, const char *format, ...);

/* Notes a warning about instruction `pc`. Its format tells its kind. */
PIM_PRINTF(4)
void pim_timed_warn(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t pc, const char *format, ...);

/* Reports a mistake that hardware lets pass. `outcome` says what hardware does then. Under
 * pim_dpu_run this warns and gives true, and the caller must do as hardware does. Otherwise it
 * faults and gives false. */
PIM_PRINTF(4)
bool pim_timed_lapse(pim_dpu_t *dpu, const tasklet_t *tasklet, const char *outcome,
                     const char *format, ...);

/* The instruction that called the tasklet's function, unless that has made calls of its own. */
uint32_t pim_timed_call_site(const pim_dpu_t *dpu, const tasklet_t *tasklet);

/* Called when a tasklet is in mem_alloc or in mem_reset. The second warns if the reset takes away
 * memory that another tasklet has allocated. */
void pim_timed_note_mem_alloc(pim_dpu_t *dpu, const tasklet_t *tasklet);
void pim_timed_note_mem_reset(pim_dpu_t *dpu, const tasklet_t *tasklet);

/* Stops the DPU if no tasklet can ever move again. */
void pim_timed_detect_deadlock(pim_dpu_t *dpu);

/* threads.c */

/* Lets a tasklet run from its pc, a turn of the revolver from now. */
void pim_timed_start(pim_dpu_t *dpu, tasklet_t *tasklet);

/* Takes a tasklet that is not the issuing one out of the pipeline. */
void pim_timed_halt(pim_dpu_t *dpu, tasklet_t *tasklet);

/* Sets an atomic bit, and gives whether it was clear. */
bool pim_timed_acquire(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit);

/* The tasklet will repeat its instruction until the bit is clear. */
void pim_timed_spin(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t bit);

/* Charges the bit for which the tasklet has been spinning, if any, with that time. */
void pim_timed_charge_spin(pim_dpu_t *dpu, const tasklet_t *tasklet);

/* dma.c */

/* `wram` is in the map of standin_abi.h. */
void pim_timed_dma(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t wram, uint32_t bytes,
                   bool write);

/* Makes the tasklet wait as for that transfer. Moves nothing. */
void pim_timed_await_dma(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t bytes,
                         bool write);

/* Makes the tasklet wait as for a read, a write, or one after the other, of 8 bytes. Moves nothing.
 */
void pim_timed_await_word(pim_dpu_t *dpu, tasklet_t *tasklet, bool read, bool write);

/* counter.c */

enum {
    COUNT_SAME,
    COUNT_CYCLES,
    COUNT_INSTRUCTIONS,
    COUNT_NOTHING,
    /* A v1B can count both. It shows one of the two counts, once they are stopped. */
    COUNT_SHOW_CYCLES = 5,
    COUNT_SHOW_INSTRUCTIONS,
    COUNT_BOTH
};

/* The performance counter, in its steps of 16. */
uint32_t pim_timed_counter(const pim_dpu_t *dpu);
void pim_timed_configure_counter(pim_dpu_t *dpu, uint32_t counts, bool reset);

/* buddy_cache.c */

/* `op` is one of the PIM_OP_*_BC of standin_abi.h, which gives the meaning of the operands. */
void pim_timed_buddy_cache(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t op, uint32_t *rd,
                           uint32_t a, uint32_t b);

/* relaunch.c */

/* Before a launch: takes the heap out of service if a fault stopped a tasklet inside it. */
void pim_timed_interrupt_heap(pim_dpu_t *dpu);

/* watch.c */

/* Reports the call or return, if any, at the instruction that the tasklet is about to execute. */
void pim_timed_watch(pim_dpu_t *dpu, const tasklet_t *tasklet);

#endif
