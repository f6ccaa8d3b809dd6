/* Which charts each experiment has. The figure numbers are the paper's. */
#include "chart.h"

#define TIME_SHARES "running_percent:running spinning_percent:spinning dma_percent:DMA"
#define SPARE_LINE " " /* a blank axis title, which makes room for labels of two lines */
#define CYCLES "modelled cycles"

/* Where designs are compared they are the series, since a colour stands for a design. */
const pim_chart_t pim_charts[] = {
    {"sizes", "Cycles of a malloc and its free by size: a batch, 1 tasklet", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=1 pattern=first_batch", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},
    {"sizes", "Cycles of a malloc and its free by size: a batch, 16 tasklets", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=16 pattern=first_batch", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},
    {"sizes", "Cycles of a malloc and its free by size: random order, 1 tasklet", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=1 pattern=churn", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},
    {"sizes", "Cycles of a malloc and its free by size: random order, 16 tasklets", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=16 pattern=churn", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},

    {"micro", "Cycles of a malloc, by tasklets and size (Fig. 15)", PIM_GROUPS, PIM_LOG_Y, "",
     "{design}", "{tasklets}, {size} B", "malloc_cycles", "tasklets, request", CYCLES},
    {"micro", "Cycles of a free, by tasklets and size", PIM_GROUPS, PIM_LOG_Y, "", "{design}",
     "{tasklets}, {size} B", "free_cycles", "tasklets, request", CYCLES},

    {"graph", "Edges added to the graph in a second, by layout (Fig. 17a)", PIM_GROUPS, PIM_LOG_Y,
     "", "{design}", "{layout}", "edges_per_second", "layout", "new edges a second"},
    {"graph", "Share of waking time spent running, spinning and in DMA (Fig. 17a)", PIM_STACKS, 0,
     "", "{}", "{layout}, {design}", TIME_SHARES, "", "percent"},
    {"graph", "Cycles that each tasklet spends in malloc, with lists (Fig. 17b)", PIM_SCATTER,
     PIM_LOG_Y, "layout=list", "{design}", "", "tasklet_malloc_cycles",
     "tasklet of the DPU with the most mallocs", CYCLES},
    {"graph", "Cycles of single mallocs during the update, with lists (Fig. 17c)", PIM_SCATTER,
     PIM_LOG_X | PIM_LOG_Y, "layout=list", "{design}", "", "timeline",
     "cycle at which the call starts", CYCLES},
    {"graph", "Bytes that the update moves by DMA, by layout (Fig. 17d)", PIM_GROUPS, PIM_LOG_Y, "",
     "{design}", "{layout}", "dma_bytes", "layout", "bytes"},
    {"graph", "Share of mallocs in the front end, and of time in the back (Fig. 11)", PIM_GROUPS, 0,
     "", "{design}", "{layout}, {}",
     "front_calls_percent:calls_in_front back_time_percent:time_in_back", "", "percent"},
    {"graph", "Cycles to add the same edges to a larger graph (Fig. 3)", PIM_GROUPS, PIM_LOG_Y,
     "design!sw design!sw-lru design!hwsw", "{design}", "{}, {layout}",
     "cycles_at_1x:1x cycles_at_4x:4x cycles_at_16x:16x", "size of the graph, layout", CYCLES},

    {"attention", "Requests that fit in memory, and the most served at once (Fig. 4)", PIM_GROUPS,
     0, "", "{design}", "{}", "fit_at_mean_length:room_for max_batch:most_in_a_step", "",
     "requests"},
    {"attention", "Output tokens served in a second (Fig. 18)", PIM_STACKS, 0, "", "{design}",
     "{design}", "tokens_per_second", "", "output tokens a second"},
    {"attention", "Time that a request waits for each output token (Fig. 18)", PIM_GROUPS, 0, "",
     "{design}", "{}", "tpot_p50_ms:p50 tpot_p95_ms:p95 tpot_p99_ms:p99", "percentile of requests",
     "milliseconds"},
    {"attention", "Share of mallocs in the front end, and of time in the back (Fig. 11)",
     PIM_GROUPS, 0, "", "{design}", "{}",
     "front_calls_percent:calls_in_front back_time_percent:time_in_back", "", "percent"},

    {"fragmentation", "Bytes that the heap holds for each byte requested (Table III)", PIM_GROUPS,
     0, "", "{design}", "{workload}, {}", "prefilled_ratio:prefilled lazy_ratio:lazy", "",
     "held over requested"},

    {"design-space", "Time for 128 mallocs on every DPU (Fig. 6a)", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "", "{placement}", "dpus", "total_ms", "DPUs", "milliseconds"},
    {"design-space", "Time spent computing 128 mallocs on each of 512 DPUs (Fig. 6b)", PIM_STACKS,
     0, "dpus=512", "{design}", "{placement}", "compute_ms", SPARE_LINE, "milliseconds"},
    {"design-space", "Time spent on transfers for 128 mallocs on each of 512 DPUs (Fig. 6b)",
     PIM_STACKS, 0, "dpus=512", "{design}", "{placement}", "transfer_ms", SPARE_LINE,
     "milliseconds"},

    {"heap-size", "Slowdown of the strawman as its heap grows (Fig. 7)", PIM_LINES, PIM_LOG_X, "",
     "{size} B requests", "heap_bytes", "slowdown", "heap bytes", "time over 2048 B in 32 KiB"},

    {"contention", "Cycles of a 32 B malloc in the strawman, by tasklets (Fig. 8a)", PIM_LINES,
     PIM_LOG_Y, "", "{}", "tasklets", "mean_cycles:mean p99_cycles:p99 max_cycles:maximum",
     "tasklets", CYCLES},
    {"contention", "Share of waking time spent running, spinning and in DMA (Fig. 8b)", PIM_STACKS,
     0, "", "{}", "{tasklets}", TIME_SHARES, "tasklets", "percent"},

    {"buddy-cache", "Speed-up by cache size, over sw with a 64 B buffer (Fig. 16)", PIM_LINES,
     PIM_LOG_X, "", "{design}", "store_bytes", "speed_up", "bytes of cache or buffer", "speed-up"},
    {"buddy-cache", "Share of metadata accesses that hit, by cache size (Fig. 16)", PIM_LINES,
     PIM_LOG_X, "", "{design}", "store_bytes", "hit_percent", "bytes of cache or buffer",
     "percent"},

    {"trace", "Mean cycles of a call in the trace", PIM_GROUPS, PIM_LOG_Y, "", "{design}",
     "{design}", "cycles_per_call", "", CYCLES},
    {"trace", "Bytes that the heap holds for each live byte, at their peaks", PIM_STACKS, 0, "",
     "{design}", "{design}", "x_live", "", "ratio"},

    {"suggest", "Bytes that the heap holds for each live byte, at their peaks", PIM_GROUPS, 0, "",
     "{design}", "{setup}", "x_live", "", "ratio"},
    {"suggest", "Mean cycles of a call in the trace", PIM_GROUPS, 0, "", "{design}", "{setup}",
     "cycles_per_call", "", CYCLES},

    {"churn", "Mean cycles of a free and a malloc, or of one realloc", PIM_GROUPS, PIM_LOG_Y, "",
     "{design}", "{case}", "mean_cycles", "", CYCLES},
    {"churn", "Cycles of a free and a malloc, or of one realloc: 99th percentile", PIM_GROUPS,
     PIM_LOG_Y, "", "{design}", "{case}", "p99_cycles", "", CYCLES},

    {NULL, NULL, PIM_GROUPS, 0, NULL, NULL, NULL, NULL, NULL, NULL},
};
