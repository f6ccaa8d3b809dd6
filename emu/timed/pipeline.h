/* The pipeline: which tasklet issues when. It is inline so that each instruction set gets a loop
 * with its own `execute` compiled into it. */
#ifndef PIM_TIMED_PIPELINE_H
#define PIM_TIMED_PIPELINE_H

#include "machine.h"

/* No tasklet waits this many cycles between becoming ready and issuing. */
#define LONGEST_WAIT (2 * PIM_TIMED_TASKLETS)

#ifdef __OPTIMIZE__
#define HOT static inline __attribute__((always_inline))
#else
#define HOT static inline
#endif

/* Executes the instruction at the tasklet's pc, provided that the tasklet is still running
 * afterwards. For any other instruction it does nothing and gives false. It may set `extra_slots`,
 * and may fault. The DPU's `counters` are not up to date while it runs. */
typedef bool execute_t(pim_dpu_t *dpu, tasklet_t *tasklet, const struct pim_instruction *code);

/* Executes an instruction that execute_t has refused, and sets the tasklet's activity if it no
 * longer runs. */
typedef void execute_slowly_t(pim_dpu_t *dpu, tasklet_t *tasklet);

/* Counts another failed acquire of a spinning tasklet. Gives false if the slow path must try
 * instead: because the bit is free, or because it is time to look for a deadlock. */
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
    uint64_t ready = tasklet->ready;
    tasklet->activity = PIM_RUNNING;
    execute_slowly(dpu, tasklet);
    tasklet->account = &account->cycles[tasklet->activity];
    *tasklet->account += tasklet->ready - ready;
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

HOT uint64_t issue_cycle(const tasklet_t *tasklet, uint64_t last_issue)
{
    return tasklet->ready > last_issue + 1 ? tasklet->ready : last_issue + 1;
}

/* Issues the running tasklets in turn, at least once, until `round_ends`. Gives true if it stopped
 * earlier at an instruction that needs execute_slowly. */
HOT bool go_round(pim_dpu_t *dpu, execute_t *execute)
{
    const struct pim_instruction *code = dpu->code;
    pim_account_t *accounts = dpu->accounts;
    uint64_t now = dpu->counters.cycles;
    uint64_t issues = dpu->counters.issues;
    tasklet_t *last = dpu->running;
    bool slow = false;
    do {
        tasklet_t *tasklet = last->next;
        now = issue_cycle(tasklet, now);
        issues++;
        uint64_t was_ready = tasklet->ready;
        tasklet->ready = now + REVOLVER_CYCLES;
        *tasklet->account += tasklet->ready - was_ready;
        if (tasklet->extra_slots == 0 && tasklet->activity == PIM_RUNNING) {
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
    } while (last->next->ready < dpu->round_ends);
    dpu->running = last;
    dpu->counters.cycles = now;
    dpu->counters.issues = issues;
    return slow;
}

/* A round must end when a DMA does, so that its tasklet can rejoin the queue. Near the cycle limit,
 * and while calls are watched, a round is a single issue. */
static inline uint64_t end_of_round(const pim_dpu_t *dpu)
{
    if (dpu->watch.functions != NULL || dpu->stop_at - dpu->counters.cycles <= LONGEST_WAIT) {
        return 0;
    }
    uint64_t near_limit = dpu->stop_at - LONGEST_WAIT;
    uint64_t dma_ends = dpu->in_dma != NULL ? dpu->in_dma->next->ready : UINT64_MAX;
    return dma_ends < near_limit ? dma_ends : near_limit;
}

/* Runs until every tasklet has ended or is asleep, or until stop_at. `round` is the instruction
 * set's go_round, in a function of its own so that the loop has the host's registers to itself. */
HOT void run_pipeline(pim_dpu_t *dpu, bool (*round)(pim_dpu_t *), execute_slowly_t *execute_slowly)
{
    while (dpu->stop_at != 0 && choose(dpu)) {
        const tasklet_t *first = dpu->running->next;
        if (issue_cycle(first, dpu->counters.cycles) > dpu->stop_at) {
            pim_timed_fault(dpu, first, "the cycle limit of %llu is reached",
                            (unsigned long long)dpu->stop_at);
            return;
        }
        if (dpu->watch.functions != NULL) {
            pim_timed_watch(dpu, first);
        }
        dpu->round_ends = end_of_round(dpu);
        if (round(dpu)) {
            issue_slowly(dpu, execute_slowly);
        }
    }
}

#endif
