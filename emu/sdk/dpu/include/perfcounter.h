/* The DPU's one counter: 36 bits, in steps of 16. It stays 0 on the native engine. */
#ifndef PIM_SDK_PERFCOUNTER_H
#define PIM_SDK_PERFCOUNTER_H

#include <pim_engine.h>
#include <stdbool.h>

typedef uint64_t perfcounter_t;
typedef enum { COUNT_SAME, COUNT_CYCLES, COUNT_INSTRUCTIONS, COUNT_NOTHING } perfcounter_config_t;

#ifndef CLOCKS_PER_SEC
#ifdef __dpu_v1B__
#define CLOCKS_PER_SEC 400000000
#else
#define CLOCKS_PER_SEC 350000000
#endif
#endif

static inline perfcounter_t perfcounter_get(void)
{
    return (perfcounter_t)pim_engine_perf_steps() << 4;
}

/* Gives the counter as it stands after the change. */
static inline perfcounter_t perfcounter_config(perfcounter_config_t counts, bool reset)
{
    pim_engine_perf_config(counts, reset);
    return perfcounter_get();
}

#endif
