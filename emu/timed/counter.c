/* The DPU's one performance counter. */
#include "machine.h"

#define STEP_SHIFT 4u

static uint64_t perf_source(const pim_dpu_t *dpu)
{
    if (dpu->perf.counts == COUNT_CYCLES) {
        return dpu->counters.cycles;
    }
    return dpu->perf.counts == COUNT_INSTRUCTIONS ? dpu->counters.issues : 0;
}

static uint64_t perf_value(const pim_dpu_t *dpu)
{
    return dpu->perf.banked + perf_source(dpu) - dpu->perf.since;
}

uint32_t pim_timed_counter(const pim_dpu_t *dpu)
{
    return (uint32_t)(perf_value(dpu) >> STEP_SHIFT);
}

void pim_timed_configure_counter(pim_dpu_t *dpu, uint32_t counts, bool reset)
{
    dpu->perf.banked = reset ? 0 : perf_value(dpu);
    if (counts != COUNT_SAME) {
        dpu->perf.counts = counts;
    }
    dpu->perf.since = perf_source(dpu);
}
