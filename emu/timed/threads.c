/* Starting tasklets, and the atomic bits. */
#include "machine.h"

void pim_timed_start(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    if (dpu->hooks != NULL) {
        dpu->hooks->wake(dpu, tasklet);
    }
    tasklet->ended = false;
    tasklet->activity = PIM_RUNNING;
    uint64_t ready = dpu->counters.issues != 0 ? dpu->counters.cycles + REVOLVER_CYCLES : 0;
    if (tasklet->account == NULL) {
        tasklet->account = dpu->accounts[dpu->program->code_room]
                               .cycles; /* a spare account, as it has not issued yet */
    } else if (ready > tasklet->ready) {
        *tasklet->account += ready - tasklet->ready;
    }
    tasklet->ready = ready;
    enqueue(&dpu->running, tasklet);
}

void pim_timed_charge_spin(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    uint64_t *since = &dpu->spins_since[tasklet->id];
    if (*since != 0) {
        dpu->spun_on[tasklet->awaited - dpu->holder] += tasklet->ready - *since;
        *since = 0;
    }
}

void pim_timed_halt(pim_dpu_t *dpu, tasklet_t *tasklet)
{
    pim_timed_charge_spin(dpu, tasklet);
    queue_t *queue = tasklet->activity == PIM_IN_DMA ? &dpu->in_dma : &dpu->running;
    tasklet_t *before = tasklet;
    while (before->next != tasklet) {
        before = before->next;
    }
    before->next = tasklet->next;
    if (*queue == tasklet) {
        *queue = before != tasklet ? before : NULL;
    }
    tasklet->activity = PIM_ASLEEP;
}

bool pim_timed_acquire(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit)
{
    pim_timed_charge_spin(dpu, tasklet);
    uint8_t *holder = &dpu->holder[bit % ATOMIC_BITS];
    if (*holder != 0) {
        return false;
    }
    *holder = (uint8_t)(tasklet->id + 1);
    if (dpu->hooks != NULL) {
        dpu->hooks->acquire(dpu, tasklet, bit);
    }
    return true;
}

void pim_timed_spin(pim_dpu_t *dpu, tasklet_t *tasklet, uint32_t bit)
{
    tasklet->activity = PIM_SPINNING;
    tasklet->awaited = &dpu->holder[bit % ATOMIC_BITS];
    dpu->spins_since[tasklet->id] = tasklet->ready;
    if (++dpu->failed_acquires % ACQUIRES_A_DEADLOCK_TEST == 0) {
        pim_timed_detect_deadlock(dpu);
    }
}
