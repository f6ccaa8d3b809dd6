/* Which events of different tasklets are ordered: by atomic bits, and by stopping and resuming. */
#include "state.h"

static void join(vector_clock_t *clock, const vector_clock_t *other)
{
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        clock->of[id] = clock->of[id] > other->of[id] ? clock->of[id] : other->of[id];
    }
}

static void advance(launch_t *launch, actor_t *actor)
{
    actor->clock.of[actor->tasklet->id] = ++launch->time;
}

void pim_order_pass(launch_t *launch, actor_t *from, actor_t *to)
{
    advance(launch, from);
    join(&to->clock, &from->clock);
}

void pim_order_acquire(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit)
{
    const check_t *check = dpu->hook_state;
    actor_t *actor = actor_of(check, tasklet);
    if (actor->trust != ALLOCATOR) {
        join(&actor->clock, &check->launch->bit_clocks[bit % ATOMIC_BITS]);
    }
}

void pim_order_release(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit)
{
    const check_t *check = dpu->hook_state;
    actor_t *actor = actor_of(check, tasklet);
    if (actor->trust != ALLOCATOR) {
        advance(check->launch, actor);
        join(&check->launch->bit_clocks[bit % ATOMIC_BITS], &actor->clock);
    }
}

/* A cell has one time for all its readers. For a barrier to order that time too, the waker takes
 * over the present as the time of each sleeper whose every event it is ordered after already. */
static void catch_up_with_sleepers(launch_t *launch, actor_t *waker)
{
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        const actor_t *other = &launch->actors[id];
        if (other->slept_at_release && waker->clock.of[id] >= other->clock.of[id]) {
            waker->clock.of[id] = launch->time;
        }
    }
}

/* Order goes both ways: a resume that succeeds also tells the waker that the other has stopped. */
void pim_order_wake(pim_dpu_t *dpu, const tasklet_t *sleeper)
{
    const check_t *check = dpu->hook_state;
    launch_t *launch = check->launch;
    actor_t *woken = actor_of(check, sleeper);
    if (launch->waker != NULL && launch->waker->trust != ALLOCATOR) {
        pim_order_pass(launch, woken, launch->waker);
        catch_up_with_sleepers(launch, launch->waker);
        pim_order_pass(launch, launch->waker, woken);
    }
    woken->slept_at_release = false;
}
