/* The timed engine's state, and the calls that its parts share. */
#ifndef PIM_TIMED_MACHINE_H
#define PIM_TIMED_MACHINE_H

#include "device/cam.h"
#include "dpu.h"

#define REVOLVER_CYCLES 11u
#define ATOMIC_BITS 256u
#define ACQUIRES_A_DEADLOCK_TEST 1024u

typedef struct tasklet {
    uint32_t reg[REG_DISCARD + 1];
    uint32_t pc;
    uint32_t id;
    uint32_t stack_floor;
    uint32_t extra_slots; /* that the last instruction still needs */
    uint32_t status;
    pim_activity_t activity; /* since the last issue */
    bool ended;
    uint64_t ready; /* the first cycle in which it may issue */
    uint64_t last_issue;
    uint64_t *account;      /* where the cycles since then go */
    const uint8_t *awaited; /* while spinning: its entry of `holder` */
    struct tasklet *next;   /* in its queue */
} tasklet_t;

/* A ring, named by its last member; NULL if empty. Tasklets join in the order in which they become
 * ready, so the first going to the back is one step round the ring. */
typedef tasklet_t *queue_t;

struct pim_dpu {
    const pim_program_t *program;
    uint32_t wram_bytes;         /* of the program's model */
    pim_dpu_counters_t counters; /* `cycles` is the present */
    uint64_t dma_free;           /* in thousandths of a cycle */
    uint64_t stop_at;            /* the cycle limit; 0 after a fault */
    pim_error_t *error;
    bool as_hardware; /* see pim_dpu_run */
    queue_t running;
    queue_t in_dma;
    tasklet_t tasklets[PIM_TIMED_TASKLETS];
    uint8_t holder[ATOMIC_BITS]; /* a tasklet's number plus 1; 0: clear */
    uint32_t failed_acquires;
    struct {
        uint32_t counts;
        uint64_t banked; /* before `since` */
        uint64_t since;
    } perf;
    pim_account_t *accounts;
    char *log;
    size_t log_bytes;
    pim_bank_t bank;
    pim_cam_t cam;
    uint8_t wram[PIM_TIMED_WRAM_BYTES];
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

/* Stops the DPU, naming the tasklet and its function. The first fault stands. */
__attribute__((format(printf, 3, 4))) void pim_timed_fault(pim_dpu_t *dpu, const tasklet_t *tasklet,
                                                           const char *format, ...);

/* Stops the DPU if no tasklet can ever move again. */
void pim_timed_detect_deadlock(pim_dpu_t *dpu);

/* Interprets until every tasklet has ended or is asleep, or until stop_at. */
void pim_timed_interpret(pim_dpu_t *dpu);

/* Executes a custom instruction, and gives the number of the next. */
uint32_t pim_timed_custom(pim_dpu_t *dpu, tasklet_t *tasklet, const pim_instruction_t *instruction);

/* A load or store that is not an aligned one in WRAM: its place in MRAM, or NULL after a fault. */
uint8_t *pim_timed_dereference(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t address, uint32_t bytes,
                               bool store);

void pim_timed_dma(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t mram, uint32_t wram, uint32_t bytes,
                   bool write);

/* The string at a WRAM address, or NULL after a fault. */
const char *pim_timed_string(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address);
void pim_timed_print(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t format, uint32_t arguments,
                     uint32_t wide);

#endif
