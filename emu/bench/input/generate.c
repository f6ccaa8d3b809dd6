/* The seeded inputs that stand in when no file is given. */
#include "graph.h"
#include "platform/random.h"
#include "requests.h"

#include <math.h>

/* A vertex's degree is LARGEST_DEGREE divided by a random number from 1 to DEGREE_STEPS. That gives
 * a few large degrees and many small ones; a quarter are 1. */
#define LARGEST_DEGREE 1536u
#define DEGREE_STEPS 1024u

void pim_graph_generate(uint32_t edges, uint64_t seed, pim_graph_t *graph)
{
    pim_random_t random = pim_random_seeded(seed);
    *graph = (pim_graph_t){.edges = pim_zalloc(edges, sizeof *graph->edges)};
    for (; graph->count < edges; graph->vertices++) {
        uint32_t degree = LARGEST_DEGREE / (1 + pim_random_below(&random, DEGREE_STEPS));
        for (; degree != 0 && graph->count < edges; degree--) {
            graph->edges[graph->count++].source = graph->vertices;
        }
    }
    /* Each edge leads to the source of a random edge, so a large degree also attracts many edges.
     */
    for (uint32_t index = 0; index < edges; index++) {
        graph->edges[index].target = graph->edges[pim_random_below(&random, edges)].source;
    }
}

void pim_prompts_generate(uint64_t seed, pim_prompts_t *prompts)
{
    pim_random_t random = pim_random_seeded(seed);
    int64_t now = 0;
    *prompts = (pim_prompts_t){.items = pim_zalloc(PIM_PAPER_PROMPTS, sizeof *prompts->items),
                               .count = PIM_PAPER_PROMPTS};
    for (uint32_t index = 0; index < prompts->count; index++) {
        prompts->items[index] =
            (pim_prompt_t){now, PIM_PAPER_INPUT_TOKENS, PIM_PAPER_OUTPUT_TOKENS};
        /* The gaps between independent arrivals are distributed exponentially. */
        double uniform = (pim_random_below(&random, UINT32_MAX) + 1.0) / UINT32_MAX;
        now += llround(-log(uniform) * 1e6 / PIM_PAPER_PROMPTS_A_SECOND);
    }
}
