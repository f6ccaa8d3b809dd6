/* Reporting the calls of chosen functions. */
#include "machine.h"

void pim_dpu_watch_calls(pim_dpu_t *dpu, const pim_symbol_t *const *functions,
                         pim_call_observer_t *observe, void *context)
{
    dpu->watch.functions = functions;
    dpu->watch.observe = observe;
    dpu->watch.context = context;
}

static const pim_symbol_t *starting_at(const pim_symbol_t *const *functions, uint32_t pc)
{
    while (*functions != NULL && pim_first_instruction(*functions) != pc) {
        functions++;
    }
    return *functions;
}

static void report(const pim_dpu_t *dpu, const tasklet_t *tasklet, bool returning)
{
    const uint32_t *values = &tasklet->reg[dpu->program->isa->first_argument];
    pim_watched_call_t call = {
        dpu->watch.inside[tasklet->id], tasklet->id, returning, {values[0], values[1]}};
    dpu->watch.observe(&call, dpu->watch.context);
}

void pim_timed_watch(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    const pim_isa_t *isa = dpu->program->isa;
    const pim_symbol_t **inside = &dpu->watch.inside[tasklet->id];
    if (*inside != NULL && tasklet->pc == dpu->watch.returns_at[tasklet->id]) {
        report(dpu, tasklet, true);
        *inside = NULL;
    } else if (*inside == NULL) {
        *inside = starting_at(dpu->watch.functions, tasklet->pc);
        if (*inside != NULL) {
            dpu->watch.returns_at[tasklet->id] = isa->link_target(tasklet->reg[isa->link]);
            report(dpu, tasklet, false);
        }
    }
}
