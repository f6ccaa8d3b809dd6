/* The DPU's counter: 36 bits, in steps of 16. It stays 0 on the native engine. */
#ifndef PIM_SDK_PERFCOUNTER_H
#define PIM_SDK_PERFCOUNTER_H

#include <pim_engine.h>
#include <stdbool.h>
#include <stdint.h>

typedef uint64_t perfcounter_t;

typedef enum _perfcounter_config_t {
    COUNT_SAME,
    COUNT_CYCLES,
    COUNT_INSTRUCTIONS,
    COUNT_NOTHING,
    COUNT_DISABLE_BOTH = 6, /* these two are for a v1B, which has a counter for each */
    COUNT_ENABLE_BOTH
} perfcounter_config_t;

#ifndef CLOCKS_PER_SEC
#ifdef __dpu_v1B__
#define CLOCKS_PER_SEC 400000000
#else
#define CLOCKS_PER_SEC 350000000
#endif
#endif

#define PIM_COUNTER_NOW() ((perfcounter_t)pim_engine_perf_steps() << 4)

/* In UPMEM's runtime, reading and setting the counter are calls, which only link-time optimisation
 * inlines. A weak definition acts the same: a program has one copy, fitted to none of its callers.
 */
#if defined(__DPU__) && !defined(__PIM_LTO__)
#define PIM_COUNTER_CALL __weak __noinline
#else
#define PIM_COUNTER_CALL static inline
#endif

PIM_COUNTER_CALL perfcounter_t perfcounter_get(void);
PIM_COUNTER_CALL perfcounter_t pim_perfcounter_set(perfcounter_config_t counts, bool reset);

PIM_COUNTER_CALL perfcounter_t perfcounter_get(void)
{
    return PIM_COUNTER_NOW();
}

PIM_COUNTER_CALL perfcounter_t pim_perfcounter_set(perfcounter_config_t counts, bool reset)
{
    perfcounter_t before = PIM_COUNTER_NOW();
    pim_engine_perf_config(counts, reset);
    return before;
}

/* Gives the counter as it stood before the change. The check is inline, so that its text takes no
 * WRAM in a program that can be seen to pass it. */
static inline perfcounter_t perfcounter_config(perfcounter_config_t counts, bool reset)
{
#ifdef __dpu_v1A__
    if (counts >= COUNT_DISABLE_BOTH) {
        pim_engine_fault("perfcounter_config: only a v1B counts both");
    }
#endif
    return pim_perfcounter_set(counts, reset);
}

#ifdef __dpu_v1B__
typedef struct {
    perfcounter_t cycles;
    perfcounter_t instr;
} perfcounter_pair_t;

/* Reads both counters, which stand still meanwhile. COUNT_ENABLE_BOTH must have started them. */
PIM_COUNTER_CALL perfcounter_pair_t perfcounter_get_both(bool reset);

PIM_COUNTER_CALL perfcounter_pair_t perfcounter_get_both(bool reset)
{
    enum { SHOW_CYCLES = 5 };
    perfcounter_pair_t both;
    pim_engine_perf_config(COUNT_DISABLE_BOTH, false); /* which also shows the instructions */
    both.instr = PIM_COUNTER_NOW();
    pim_engine_perf_config(SHOW_CYCLES, false);
    both.cycles = PIM_COUNTER_NOW();
    pim_engine_perf_config(COUNT_ENABLE_BOTH, reset);
    return both;
}
#else
#define perfcounter_get_both(reset)                                                                \
    __extension__({ PIM_REQUIRE(0, "perfcounter_get_both needs -mcpu=v1B"); })
#endif

#endif
