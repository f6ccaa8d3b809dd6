/* Which charts each experiment has. The figure numbers are the paper's. */
#include "chart.h"

#define TIME_SHARES "running_percent:running spinning_percent:spinning dma_percent:DMA"
#define SPARE_LINE " " /* a title that leaves room for labels of two lines */
#define CYCLES "modelled cycles"

/* The series of a bar chart are designs, since a colour stands for a design. */
const pim_chart_t pim_charts[] = {
    {"sizes", "A malloc and its free in a batch, 1 tasklet", PIM_LINES, PIM_LOG_X | PIM_LOG_Y,
     "tasklets=1 pattern=first_batch", "{design}", "size", "pair_cycles", "bytes requested",
     CYCLES},
    {"sizes", "A malloc and its free in a batch, 16 tasklets", PIM_LINES, PIM_LOG_X | PIM_LOG_Y,
     "tasklets=16 pattern=first_batch", "{design}", "size", "pair_cycles", "bytes requested",
     CYCLES},
    {"sizes", "Nodes of one size, taken and freed at random, 1 tasklet", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=1 pattern=churn", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},
    {"sizes", "Nodes of one size, taken and freed at random, 16 tasklets", PIM_LINES,
     PIM_LOG_X | PIM_LOG_Y, "tasklets=16 pattern=churn", "{design}", "size", "pair_cycles",
     "bytes requested", CYCLES},

    {"micro", "The cost of a malloc (Fig. 15)", PIM_BARS, PIM_LOG_Y, "", "{design}",
     "{tasklets}, {size} B", "malloc_cycles", "tasklets, request", CYCLES},
    {"micro", "The cost of a free", PIM_BARS, PIM_LOG_Y, "", "{design}", "{tasklets}, {size} B",
     "free_cycles", "tasklets, request", CYCLES},

    {"graph", "Update throughput (Fig. 17a)", PIM_BARS, PIM_LOG_Y, "", "{design}", "{layout}",
     "edges_per_second", "layout", "new edges a second"},
    {"graph", "What tasklets do while awake (Fig. 17a)", PIM_STACKS, 0, "", "{}",
     "{layout}, {design}", TIME_SHARES, "", "percent"},
    {"graph", "Time in malloc for each tasklet, lists (Fig. 17b)", PIM_SCATTER, PIM_LOG_Y,
     "layout=list", "{design}", "", "tasklet_malloc_cycles",
     "tasklet of the DPU with the most mallocs", CYCLES},
    {"graph", "Each malloc over time, lists (Fig. 17c)", PIM_SCATTER, PIM_LOG_X | PIM_LOG_Y,
     "layout=list", "{design}", "", "timeline", "cycle at which the call starts", CYCLES},
    {"graph", "Bytes moved by DMA (Fig. 17d)", PIM_BARS, PIM_LOG_Y, "", "{design}", "{layout}",
     "dma_bytes", "layout", "bytes"},
    {"graph", "Front and back end of malloc (Fig. 11)", PIM_BARS, 0, "", "{design}", "{layout}, {}",
     "front_calls_percent:calls_in_front back_time_percent:time_in_back", "", "percent"},
    {"graph", "The same new edges in a larger graph (Fig. 3)", PIM_BARS, PIM_LOG_Y,
     "design!sw design!sw-lru design!hwsw", "{design}", "{}, {layout}",
     "cycles_at_1x:1x cycles_at_4x:4x cycles_at_16x:16x", "size of the graph, layout", CYCLES},

    {"attention", "Requests that fit at once (Fig. 4)", PIM_BARS, 0, "", "{design}", "{}",
     "fit_at_mean_length:room_for max_batch:most_in_a_step", "", "requests"},
    {"attention", "Throughput (Fig. 18)", PIM_STACKS, 0, "", "{design}", "{design}",
     "tokens_per_second", "", "output tokens a second"},
    {"attention", "Time per output token (Fig. 18)", PIM_BARS, 0, "", "{design}", "{}",
     "tpot_p50_ms:p50 tpot_p95_ms:p95 tpot_p99_ms:p99", "percentile of requests", "milliseconds"},
    {"attention", "Front and back end of malloc (Fig. 11)", PIM_BARS, 0, "", "{design}", "{}",
     "front_calls_percent:calls_in_front back_time_percent:time_in_back", "", "percent"},

    {"fragmentation", "Memory held over memory requested (Table III)", PIM_BARS, 0, "", "{design}",
     "{workload}, {}", "prefilled_ratio:prefilled lazy_ratio:lazy", "", "held over requested"},

    {"design-space", "128 mallocs on every DPU (Fig. 6a)", PIM_LINES, PIM_LOG_X | PIM_LOG_Y, "",
     "{placement}", "dpus", "total_ms", "DPUs", "milliseconds"},
    {"design-space", "Compute on 512 DPUs (Fig. 6b)", PIM_STACKS, 0, "dpus=512", "{design}",
     "{placement}", "compute_ms", SPARE_LINE, "milliseconds"},
    {"design-space", "Transfer on 512 DPUs (Fig. 6b)", PIM_STACKS, 0, "dpus=512", "{design}",
     "{placement}", "transfer_ms", SPARE_LINE, "milliseconds"},

    {"heap-size", "A malloc and its free in the strawman (Fig. 7)", PIM_LINES, PIM_LOG_X, "",
     "{size} B requests", "heap_bytes", "slowdown", "heap bytes", "time over 2048 B in 32 KiB"},

    {"contention", "A 32 B malloc in the strawman (Fig. 8a)", PIM_LINES, PIM_LOG_Y, "", "{}",
     "tasklets", "mean_cycles:mean p99_cycles:p99 max_cycles:maximum", "tasklets", CYCLES},
    {"contention", "What tasklets do while awake (Fig. 8b)", PIM_STACKS, 0, "", "{}", "{tasklets}",
     TIME_SHARES, "tasklets", "percent"},

    {"buddy-cache", "Speed-up over sw with a 64 B buffer (Fig. 16)", PIM_LINES, PIM_LOG_X, "",
     "{design}", "store_bytes", "speed_up", "bytes of cache or buffer", "speed-up"},
    {"buddy-cache", "Metadata hit rate (Fig. 16)", PIM_LINES, PIM_LOG_X, "", "{design}",
     "store_bytes", "hit_percent", "bytes of cache or buffer", "percent"},

    {"trace", "The cost of a call", PIM_BARS, PIM_LOG_Y, "", "{design}", "{}",
     "cycles_per_call:mean_of_all_calls", "", CYCLES},
    {"trace", "Peak footprint over peak live bytes", PIM_STACKS, 0, "", "{design}", "{design}",
     "x_live", "", "ratio"},

    {"suggest", "Peak footprint over peak live bytes", PIM_BARS, 0, "", "{design}", "{setup}",
     "x_live", "", "ratio"},
    {"suggest", "The cost of a call", PIM_BARS, 0, "", "{design}", "{setup}", "cycles_per_call", "",
     CYCLES},

    {"churn", "One step of each case, mean", PIM_BARS, PIM_LOG_Y, "", "{design}", "{case}",
     "mean_cycles", "", CYCLES},
    {"churn", "One step of each case, p99", PIM_BARS, PIM_LOG_Y, "", "{design}", "{case}",
     "p99_cycles", "", CYCLES},

    {NULL, NULL, PIM_BARS, 0, NULL, NULL, NULL, NULL, NULL, NULL},
};
