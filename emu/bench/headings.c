/* What a table calls each JSON key. */
#include "bench.h"

#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* A key that is not here is shown with spaces, and with the unit that it ends with. */
static const struct {
    const char *key;
    pim_heading_t heading;
} headings[] = {
    {"all_instructions", {"all calls", "(instructions)"}},
    {"all_stack_bytes", {"all calls", "(stack bytes)"}},
    {"back_time_percent", {"back end", "(% of time)"}},
    {"batched_total_ms", {"total, batched", "(ms)"}},
    {"check_error_percent", {"extrapolation", "error (%)"}},
    {"cycles", {"time", "(cycles)"}},
    {"cycles_at_16x", {"16x the graph", "(cycles)"}},
    {"cycles_at_1x", {"1x the graph", "(cycles)"}},
    {"cycles_at_4x", {"4x the graph", "(cycles)"}},
    {"cycles_per_call", {"a call", "(cycles)"}},
    {"dma_bytes", {"DMA", "(bytes)"}},
    {"dma_percent", {"in DMA", "(%)"}},
    {"dpus", {"DPUs", ""}},
    {"edges_per_second", {"new edges", "a second"}},
    {"fit_at_mean_length", {"room for", "(requests)"}},
    {"front_calls_percent", {"front end", "(% of calls)"}},
    {"geometric_mean", {"geometric mean", "(cycles)"}},
    {"geometric_speed_up", {"speed-up", "(geometric mean)"}},
    {"heap_percent", {"metadata", "(% of heap)"}},
    {"hit_percent", {"hit rate", "(%)"}},
    {"lazy_ratio", {"lazy", "(x requested)"}},
    {"least", {"least", "(cycles)"}},
    {"max_batch", {"largest batch", "(requests)"}},
    {"max_cycles", {"slowest", "(cycles)"}},
    {"mean_reduction_percent", {"time saved", "(mean, %)"}},
    {"mean_speed_up", {"speed-up", "(mean)"}},
    {"most", {"most", "(cycles)"}},
    {"net_cycles", {"less the loop", "(cycles)"}},
    {"net_mean", {"less the loop", "(cycles)"}},
    {"pair_cycles", {"both", "(cycles)"}},
    {"peak_footprint_bytes", {"footprint", "(peak bytes)"}},
    {"peak_live_bytes", {"live", "(peak bytes)"}},
    {"per_million_cycles", {"steps in", "10^6 cycles"}},
    {"prefilled_ratio", {"prefilled", "(x requested)"}},
    {"size", {"size", "(bytes)"}},
    {"slowdown", {"slowdown", "(x)"}},
    {"speed_up", {"speed-up", "(x)"}},
    {"store_bytes", {"cache or buffer", "(bytes)"}},
    {"tokens_per_second", {"tokens", "a second"}},
    {"tpot_p50_ms", {"a token, p50", "(ms)"}},
    {"tpot_p95_ms", {"a token, p95", "(ms)"}},
    {"tpot_p99_ms", {"a token, p99", "(ms)"}},
    {"up_to_512_bytes", {"up to 512 B", "(cycles)"}},
    {"wram_bytes", {"WRAM", "(bytes)"}},
    {"x_bump", {"malloc", "(x bump)"}},
    {"x_csr", {"speed", "(x csr)"}},
    {"x_live", {"footprint", "(x live)"}},
    {"x_static", {"speed", "(x static)"}},
};

static const char *const units[][2] = {{"_bytes", "(bytes)"},
                                       {"_cycles", "(cycles)"},
                                       {"_percent", "(%)"},
                                       {"_ms", "(ms)"},
                                       {"_us", "(us)"}};

pim_heading_t pim_heading(const char *key)
{
    for (size_t index = 0; index < COUNT(headings); index++) {
        if (strcmp(headings[index].key, key) == 0) {
            return headings[index].heading;
        }
    }
    pim_heading_t heading = {"", ""};
    size_t length = strlen(key);
    for (size_t index = 0; *heading.unit == '\0' && index < COUNT(units); index++) {
        size_t ending = strlen(units[index][0]);
        if (length > ending && strcmp(key + length - ending, units[index][0]) == 0) {
            heading.unit = units[index][1];
            length -= ending;
        }
    }
    (void)snprintf(heading.name, sizeof heading.name, "%.*s", (int)length, key);
    for (char *each = strchr(heading.name, '_'); each != NULL; each = strchr(each, '_')) {
        *each = ' ';
    }
    return heading;
}
