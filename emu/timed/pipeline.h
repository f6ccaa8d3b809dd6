/* The pipeline: which tasklet issues when. It is inline so that each instruction set gets a loop
 * with its own `execute` compiled into it. */
#ifndef PIM_TIMED_PIPELINE_H
#define PIM_TIMED_PIPELINE_H

#include "machine.h"

#define HOT static inline __attribute__((always_inline))

/* Executes the instruction at the tasklet's pc, if the tasklet then just goes to the back of the
 * running queue. For any other instruction it gives false, having done nothing. It may set
 * `extra_slots`, and fault; `counters` are not up to date. */
typedef bool execute_t(pim_dpu_t *dpu, tasklet_t *tasklet, const struct pim_instruction *code);

/* Executes what the other leaves, and sets the tasklet's activity unless it goes on running. */
typedef void execute_slowly_t(pim_dpu_t *dpu, tasklet_t *tasklet);

/* Whether a spinning tasklet fails again, and is not due to look for a deadlock. */
HOT bool spins_on(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    if (*tasklet->awaited == 0 || (dpu->failed_acquires + 1) % ACQUIRES_A_DEADLOCK_TEST == 0) {
        return false;
    }
    dpu->failed_acquires++;
    return true;
}

HOT pim_account_t *same_instruction(pim_account_t *accounts, const uint64_t *account)
{
    return accounts + (size_t)((const char *)account - (const char *)accounts) / sizeof *accounts;
}

static inline tasklet_t *dequeue(queue_t *queue)
{
    tasklet_t *first = (*queue)->next;
    (*queue)->next = first->next;
    *queue = first != *queue ? *queue : NULL;
    return first;
}

/* Issues the first of the running queue, and moves it to where it then belongs. */
HOT void issue_slowly(pim_dpu_t *dpu, execute_slowly_t *execute_slowly)
{
    tasklet_t *tasklet = dequeue(&dpu->running);
    pim_account_t *account = &dpu->accounts[tasklet->pc];
    tasklet->activity = PIM_RUNNING;
    execute_slowly(dpu, tasklet);
    tasklet->account = &account->cycles[tasklet->activity];
    if (tasklet->activity != PIM_ASLEEP) {
        enqueue(tasklet->activity == PIM_IN_DMA ? &dpu->in_dma : &dpu->running, tasklet);
    }
}

/* Puts the tasklet that is ready first at the front of the running queue. False if there is none.
 */
static inline bool choose(pim_dpu_t *dpu)
{
    queue_t last = dpu->running;
    if (dpu->in_dma != NULL && (last == NULL || dpu->in_dma->next->ready <= last->next->ready)) {
        enqueue(&dpu->running, dequeue(&dpu->in_dma));
        dpu->running->activity = PIM_RUNNING;
        dpu->running = last != NULL ? last : dpu->running;
    }
    return dpu->running != NULL;
}

/* Goes round the running queue until a tasklet's DMA ends, the DPU stops, or an instruction needs
 * execute_slowly, for which it gives true. */
HOT bool go_round(pim_dpu_t *dpu, execute_t *execute)
{
    const struct pim_instruction *code = dpu->code;
    pim_account_t *accounts = dpu->accounts;
    uint64_t dma_ready = dpu->in_dma != NULL ? dpu->in_dma->next->ready : UINT64_MAX;
    uint64_t until = dpu->watch.functions == NULL ? dma_ready : 0; /* 0: for one instruction */
    uint64_t now = dpu->counters.cycles;
    uint64_t issues = dpu->counters.issues;
    tasklet_t *last = dpu->running;
    bool slow = false;
    do {
        tasklet_t *tasklet = last->next;
        uint64_t cycle = tasklet->ready > now ? tasklet->ready : now + 1;
        if (cycle > dpu->stop_at) {
            pim_timed_fault(dpu, tasklet, "the cycle limit of %llu is reached",
                            (unsigned long long)dpu->stop_at);
            break;
        }
        now = cycle;
        issues++;
        *tasklet->account += now - tasklet->last_issue;
        tasklet->last_issue = now;
        tasklet->ready = now + REVOLVER_CYCLES;
        if ((tasklet->extra_slots | tasklet->activity) == PIM_RUNNING) {
            tasklet->account = accounts[tasklet->pc].cycles;
            slow = !execute(dpu, tasklet, code);
        } else if (tasklet->extra_slots != 0) {
            tasklet->extra_slots--;
            tasklet->account = same_instruction(accounts, tasklet->account)->cycles;
        } else {
            slow = !spins_on(dpu, tasklet);
        }
        if (slow) {
            break;
        }
        last = tasklet;
    } while (last->next->ready < until);
    dpu->running = last;
    dpu->counters.cycles = now;
    dpu->counters.issues = issues;
    return slow;
}

/* Runs until every tasklet has ended or is asleep, or until stop_at. `round` is the instruction
 * set's go_round, in a function of its own so that the loop has the host's registers to itself. */
HOT void run_pipeline(pim_dpu_t *dpu, bool (*round)(pim_dpu_t *), execute_slowly_t *execute_slowly)
{
    while (dpu->stop_at != 0 && choose(dpu)) {
        if (dpu->watch.functions != NULL) {
            pim_timed_watch(dpu, dpu->running->next);
        }
        if (round(dpu)) {
            issue_slowly(dpu, execute_slowly);
        }
    }
}

#endif
