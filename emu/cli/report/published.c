/* From Lee, Hyun, Kwon and Rhu, "PIM-malloc", HPCA 2026. */
#include "published.h"

#include <string.h>

const pim_published_t pim_published[] = {
    {"micro", "sw over strawman, mean of six cells", "66x", "mean_speed_up", "design=sw", NULL, "x",
     "A plain mean is decided by its largest case, 32 B on 16 tasklets. The geometric mean is "
     "{design=sw:geometric_speed_up}x."},
    {"micro", "Latency that hwsw saves over sw", "31%", "mean_reduction_percent", "design=hwsw",
     NULL, "%",
     "At 32 B our prefilled page holds all 128 blocks, so two of the six cases never reach the "
     "tree "
     "and the buddy cache saves nothing in them."},
    {"micro", "The same at 4 KB on 16 tasklets", "39%", "malloc_cycles",
     "design=hwsw tasklets=16 size=4096", "design=sw tasklets=16 size=4096", "%", NULL},
    {"micro", "Hit rate of hwsw there", "99%", "hit_percent", "design=hwsw tasklets=16 size=4096",
     NULL, "%", NULL},
    {"micro", "Hit rate of sw there", "73%", "hit_percent", "design=sw tasklets=16 size=4096", NULL,
     "%",
     "The paper gives no size for the buffer, and ours has 64 B. The experiment buddy-cache has "
     "the rate for other sizes."},

    {"graph", "Lists on hwsw over CSR, an edge at a time", "7.1x", "x_csr",
     "design=hwsw layout=list", NULL, "x",
     "An insertion into a CSR moves all later edges, so this ratio grows with a DPU's share of the "
     "graph: here {layout=csr:edges} edges on {layout=csr:dpus} DPUs. The paper does not give its "
     "share."},
    {"graph", "Arrays on hwsw over that CSR", "32x", "x_csr", "design=hwsw layout=array", NULL, "x",
     "The same. Arrays and lists both fill a block before they ask for another: {design=hwsw "
     "layout=array:new_edges} new edges make {design=hwsw layout=array:mallocs} and {design=hwsw "
     "layout=list:mallocs} mallocs."},
    {"graph", "Lists on strawman over that CSR", "below 1x", "x_csr", "design=strawman layout=list",
     NULL, "x",
     "As in the paper it mostly waits: {design=strawman layout=list:spinning_percent}% of its time "
     "is spinning. But {design=strawman layout=list:new_edges} new edges make only "
     "{design=strawman layout=list:mallocs} mallocs, while CSR moves {layout=csr:dma_bytes} bytes "
     "for them, and that grows with a DPU's share of the graph. Our strawman is also several times "
     "as quick as the paper's, which takes about 3.9 million cycles for 256 B on 16 tasklets "
     "(Figure 15; the experiment micro has ours)."},
    {"graph", "Lists on hwsw over CSR with a batched merge", "not measured", "edges_per_second",
     "design=hwsw layout=list", "layout=csr-merge", "x", NULL},
    {"graph", "Calls that the front end of sw serves, lists", "93% over all workloads",
     "front_calls_percent", "design=sw layout=list", NULL, "%", NULL},
    {"graph", "Time in calls that reach its back end, lists", "68% over all workloads",
     "back_time_percent", "design=sw layout=list", NULL, "%", NULL},
    {"graph", "DMA bytes that hwsw saves over sw, lists", "30%", "dma_bytes",
     "design=hwsw layout=list", "design=sw layout=list", "%",
     "The front end serves {design=sw layout=list:front_calls_percent}% of the mallocs without the "
     "tree, so edges and vertices make nearly all the traffic."},

    {"attention", "Throughput of hwsw over static", "1.7x", "x_static", "design=hwsw", NULL, "x",
     "A larger batch shares out the host's time, but not the attention. The host's time is our "
     "assumption; the paper simulated it."},
    {"attention", "p95 time per token that hwsw saves over sw", "8%", "tpot_p95_ms", "design=hwsw",
     "design=sw", "%",
     "The buddy cache cuts a malloc from {design=sw:mean_cycles} to {design=hwsw:mean_cycles} "
     "cycles, which is a tiny part of our step. For scale, strawman's take "
     "{design=strawman:mean_cycles} cycles, and its p95 is {design=strawman:tpot_p95_ms} ms "
     "against {design=hwsw:tpot_p95_ms}. The paper's sw is far slower than ours, so it has more "
     "to save: it takes about 150,000 cycles for 256 B on 16 tasklets (Figure 15; the experiment "
     "micro has ours). That explains only part of the gap. The rest depends on how long attention "
     "takes in the paper, which its text does not say."},
    {"attention", "p99 time per token of hwsw over static", "1.24x", "tpot_p99_ms", "design=hwsw",
     "design=static", "x",
     "We admit every request that fits, so a step serves up to {design=hwsw:max_batch} requests "
     "instead of {design=static:max_batch}. Static's requests wait in the queue instead, which "
     "this figure leaves out."},
    {"attention", "Calls that the front end of sw serves", "93% over all workloads",
     "front_calls_percent", "design=sw", NULL, "%", NULL},
    {"attention", "Time in calls that reach its back end", "68% over all workloads",
     "back_time_percent", "design=sw", NULL, "%",
     "The tasklets grow the cache in step, so they all miss at once and queue for the tree: a call "
     "takes {design=sw:mean_cycles} cycles on average, and {design=sw:p99_cycles} at p99."},

    {"fragmentation", "Lists on sw, prefilled", "1.95", "prefilled_ratio",
     "design=sw workload=list", NULL, "",
     "Prefilling holds the same pages whatever the program asks for, which here is {design=sw "
     "workload=list:requested_bytes} bytes. The paper does not give that."},
    {"fragmentation", "Lists on sw, lazy", "1.21", "lazy_ratio", "design=sw workload=list", NULL,
     "", NULL},
    {"fragmentation", "Arrays on sw, prefilled", "1.72", "prefilled_ratio",
     "design=sw workload=array", NULL, "",
     "The same, with {design=sw workload=array:requested_bytes} bytes."},
    {"fragmentation", "Arrays on sw, lazy", "1.49", "lazy_ratio", "design=sw workload=array", NULL,
     "",
     "Each tasklet holds a partly used page for each size class in use, however few bytes are "
     "asked for."},
    {"fragmentation", "Attention on sw, prefilled", "1.66", "prefilled_ratio",
     "design=sw workload=attention", NULL, "",
     "Our request asks for {design=sw workload=attention:requested_bytes} bytes, beside which the "
     "prefilled pages are few."},
    {"fragmentation", "Attention on sw, lazy", "1", "lazy_ratio", "design=sw workload=attention",
     NULL, "", NULL},
    {"fragmentation", "Metadata of sw", "5 to 5.2 KB", "metadata_bytes", "design=sw", NULL, " B",
     "Ours sets aside a record for every page, used or not. The paper counts only the pages in "
     "use."},

    {"design-space", "Time with all on the host over all on 512 DPUs", "above 1x", "total_ms",
     "placement=host-metadata/host-executed dpus=512",
     "placement=pim-metadata/pim-executed dpus=512", "x",
     "Our model favours the host: ranks transfer side by side, and stopping a kernel to ask for a "
     "block costs nothing."},
    {"design-space", "Time with only the metadata on the host, over the same", "above 1x",
     "total_ms", "placement=host-metadata/pim-executed dpus=512",
     "placement=pim-metadata/pim-executed dpus=512", "x", NULL},

    {"heap-size", "32 B in 32 MiB over 2 KB in 32 KiB", "12x", "slowdown",
     "heap_bytes=33554432 size=32", NULL, "x",
     "The walk grows from 4 levels of the tree to 20, and each level costs about the same, so the "
     "ratio is near 5."},

    {"buddy-cache", "Speed of a 256 B buddy cache over 64 B", "no gain", "speed_up",
     "design=hwsw store_bytes=256", "design=hwsw store_bytes=64", "x", NULL},
    {"buddy-cache", "Time of sw-lru over sw", "1.29x", "cycles", "design=sw-lru",
     "design=sw store_bytes=64", "x",
     "It moves {design=sw-lru:dma_bytes} bytes a call instead of {design=sw "
     "store_bytes=64:dma_bytes}, "
     "but hits hardly more often ({design=sw-lru:hit_percent}% against "
     "{design=sw store_bytes=64:hit_percent}%), and each miss first searches all eight lines."},

    {NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL},
};

double pim_our_figure(const pim_published_t *figure, const cJSON *result)
{
    double value = pim_select(result, figure->filter, figure->key);
    if (figure->baseline == NULL) {
        return value;
    }
    double ratio = value / pim_select(result, figure->baseline, figure->key);
    return strcmp(figure->unit, "%") == 0 ? 100 * (1 - ratio) : ratio;
}
