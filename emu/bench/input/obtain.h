/* Reads an experiment's input file with the user's options. Each function adds notes to the result
 * on what the file holds and how it was read. */
#ifndef PIM_INPUT_OBTAIN_H
#define PIM_INPUT_OBTAIN_H

#include "bench/bench.h"
#include "graph.h"
#include "requests.h"
#include "trace.h"

bool pim_obtain_graph(const pim_request_t *request, pim_graph_t *graph, pim_error_t *error);
bool pim_obtain_requests(const pim_request_t *request, pim_prompts_t *prompts, pim_error_t *error);

/* With --tasklets, each tasklet is to replay a copy of the trace. This then also fails if the
 * copies together have too many live blocks. */
bool pim_obtain_trace(const pim_request_t *request, pim_trace_t *trace, pim_error_t *error);

#endif
