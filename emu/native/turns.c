/* Tasklets as fibers that run one at a time, in an order that a seed or a chooser decides.
 * TSan is kept from seeing this scheduler, since the tasklets that share it must not look ordered.
 */
#include "engine.h"
#include "platform/crashes.h"
#include "platform/fiber.h"
#include "platform/random.h"
#include "platform/sanitizers.h"

/* A seeded turn lasts up to 2^n steps, with n drawn below this. Some bugs need rapid switching, and
 * others need one tasklet to stand still while another does much. */
#define TURN_SCALES 8u

typedef struct {
    pim_fiber_t *launcher;
    pim_random_t random;
    uint32_t steps_left; /* of the seeded turn */
    char started;        /* these two addresses order the launcher and the tasklets for TSan */
    char ended;
} turns_t;

/* The fibers are reused. Between launches, each waits at the end of fiber_body's loop. */
static __thread pim_fiber_t *fibers[PIM_EMU_MAX_TASKLETS];
static __thread bool fibers_in_use;

static uint32_t lowest(uint32_t tasklets)
{
    return (uint32_t)__builtin_ctz(tasklets);
}

static uint32_t begin_seeded_turn(turns_t *turns, uint32_t runnable)
{
    uint32_t scale = pim_random_below(&turns->random, TURN_SCALES);
    turns->steps_left = pim_random_below(&turns->random, 1u << scale);
    uint32_t count = (uint32_t)__builtin_popcount(runnable);
    for (uint32_t skip = pim_random_below(&turns->random, count); skip > 0; skip--) {
        runnable &= runnable - 1;
    }
    return lowest(runnable);
}

static uint32_t ask_chooser(pim_emu_t *dpu, uint32_t runnable, uint32_t last)
{
    dpu->choosing = true;
    uint32_t choice = dpu->launch.choose(runnable, last, dpu->launch.choose_context);
    dpu->choosing = false;
    if (choice < PIM_EMU_MAX_TASKLETS && (runnable >> choice & 1) != 0) {
        return choice;
    }
    if (pim_native_stop(dpu, PIM_EMU_FAULT)) {
        pim_native_report(dpu, "the chooser gave tasklet %u, which cannot run", choice);
    }
    return lowest(runnable);
}

static uint32_t first_unended(const pim_emu_t *dpu)
{
    for (uint32_t id = 0; id < dpu->launch.tasklets; id++) {
        if (!dpu->tasklets[id].ended) {
            return id;
        }
    }
    return PIM_EMU_NO_TASKLET;
}

/* Gives the tasklet that runs next, or PIM_EMU_NO_TASKLET when all have ended. Once the launch is
 * stopped, every remaining tasklet gets one more turn, so that it can end itself. */
static uint32_t pick(pim_emu_t *dpu, uint32_t last)
{
    uint32_t runnable = pim_native_runnable(dpu);
    if (runnable == 0 && first_unended(dpu) != PIM_EMU_NO_TASKLET) {
        (void)pim_native_stop(dpu, PIM_EMU_DEADLOCK);
    }
    if (runnable == 0 || pim_native_stopped(dpu)) {
        return first_unended(dpu);
    }
    if ((runnable & (runnable - 1)) == 0) {
        return lowest(runnable);
    }
    return dpu->launch.schedule == PIM_EMU_SEEDED
               ? begin_seeded_turn(dpu->scheduler_state, runnable)
               : ask_chooser(dpu, runnable, last);
}

static pim_fiber_t *fiber_of(turns_t *turns, uint32_t tasklet)
{
    return tasklet == PIM_EMU_NO_TASKLET ? turns->launcher : fibers[tasklet];
}

/* Lets the next tasklet run, and returns when it is the turn of `self` again. The launcher passes
 * PIM_EMU_NO_TASKLET. Callers hide this from TSan. */
static void hand_over(pim_emu_t *dpu, uint32_t self)
{
    turns_t *turns = dpu->scheduler_state;
    uint32_t next = pick(dpu, self);
    if (next != self) {
        pim_native_become(next != PIM_EMU_NO_TASKLET ? &dpu->tasklets[next] : NULL);
        pim_fiber_switch(fiber_of(turns, self), fiber_of(turns, next));
    }
}

static void step(pim_tasklet_t *self)
{
    turns_t *turns = self->dpu->scheduler_state;
    pim_tsan_hide();
    if (turns->steps_left > 0) {
        turns->steps_left--;
    } else {
        hand_over(self->dpu, self->id);
    }
    pim_tsan_show();
}

static void block(pim_tasklet_t *self, const pim_wait_t *wait)
{
    pim_tsan_hide();
    self->wait = *wait;
    hand_over(self->dpu, self->id);
    if (!pim_native_stopped(self->dpu)) {
        self->wait = (pim_wait_t){0};
    }
    pim_tsan_show();
}

static void fiber_body(void)
{
    pim_tsan_hide();
    for (;;) {
        pim_tasklet_t *self = pim_native_current;
        turns_t *turns = self->dpu->scheduler_state;
        PIM_IF_LINKED(tsan_acquire, &turns->started);
        pim_tsan_show();
        pim_native_run_tasklet(self);
        pim_tsan_hide();
        PIM_IF_LINKED(tsan_release, &turns->ended);
        self->ended = true;
        hand_over(self->dpu, self->id);
    }
}

static bool provide_fibers(uint32_t tasklets)
{
    /* A test that jumped out of the last launch left its fibers in mid-run, so they are replaced.
     */
    for (uint32_t id = 0; fibers_in_use && id < PIM_EMU_MAX_TASKLETS; id++) {
        fibers[id] = NULL;
    }
    for (uint32_t id = 0; id < tasklets; id++) {
        if (fibers[id] == NULL && (fibers[id] = pim_fiber_create(fiber_body)) == NULL) {
            return false;
        }
    }
    return true;
}

static void run(pim_emu_t *dpu)
{
    if (!provide_fibers(dpu->launch.tasklets)) {
        (void)pim_native_stop(dpu, PIM_EMU_FAULT);
        pim_native_report(dpu, "no memory for the tasklets' stacks");
        return;
    }
    turns_t turns = {.launcher = pim_fiber_adopt(), .random = pim_random_seeded(dpu->launch.seed)};
    dpu->scheduler_state = &turns;
    fibers_in_use = true;
    void *spare_stack = pim_crashes_add_stack();
    PIM_IF_LINKED(tsan_release, &turns.started);
    pim_tsan_hide();
    hand_over(dpu, PIM_EMU_NO_TASKLET);
    pim_tsan_show();
    PIM_IF_LINKED(tsan_acquire, &turns.ended);
    pim_crashes_remove_stack(spare_stack);
    fibers_in_use = false;
    dpu->scheduler_state = NULL;
}

const pim_scheduler_t pim_native_turns = {.run = run, .step = step, .block = block};
