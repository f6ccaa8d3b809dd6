/* The DPU's performance counter. */
#include "machine.h"

#define STEP_SHIFT 4u

static uint64_t source(const pim_dpu_t *dpu, const counter_t *counter)
{
    if (counter->counts == COUNT_CYCLES) {
        return dpu->counters.cycles;
    }
    return counter->counts == COUNT_INSTRUCTIONS ? dpu->counters.issues - dpu->stalls : 0;
}

static uint64_t value(const pim_dpu_t *dpu, const counter_t *counter)
{
    return counter->banked + source(dpu, counter) - counter->since;
}

static void configure(const pim_dpu_t *dpu, counter_t *counter, uint32_t counts, bool reset)
{
    counter->banked = reset ? 0 : value(dpu, counter);
    if (counts != COUNT_SAME) {
        counter->counts = counts;
    }
    counter->since = source(dpu, counter);
}

uint32_t pim_timed_counter(const pim_dpu_t *dpu)
{
    return (uint32_t)(value(dpu, &dpu->perf[dpu->perf_shown]) >> STEP_SHIFT);
}

void pim_timed_configure_counter(pim_dpu_t *dpu, uint32_t counts, bool reset)
{
    uint32_t second = counts == COUNT_SAME ? COUNT_SAME : COUNT_NOTHING;
    if (counts != COUNT_SAME) {
        dpu->perf_shown = counts == COUNT_SHOW_INSTRUCTIONS;
    }
    configure(dpu, &dpu->perf[0], counts == COUNT_BOTH ? COUNT_CYCLES : counts, reset);
    configure(dpu, &dpu->perf[1], counts == COUNT_BOTH ? COUNT_INSTRUCTIONS : second, reset);
}
