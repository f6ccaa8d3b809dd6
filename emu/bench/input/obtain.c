#include "obtain.h"

bool pim_obtain_graph(const pim_request_t *request, pim_graph_t *graph, pim_error_t *error)
{
    if (!pim_graph_read_as(request->file, &request->reading, graph, error)) {
        return false;
    }
    pim_note(request, "Input: %s, %u vertices, %u edges.", pim_file_name(request->file),
             graph->vertices, graph->count);
    pim_note(request, "%s", graph->how);
    return true;
}

bool pim_obtain_requests(const pim_request_t *request, pim_prompts_t *prompts, pim_error_t *error)
{
    char how[PIM_HOW_BYTES] = "";
    if (!pim_prompts_read_as(request->file, &request->reading, prompts, how, error)) {
        return false;
    }
    pim_note(request, "Input: %s, %u requests over %.3f s.", pim_file_name(request->file),
             prompts->count, (double)prompts->items[prompts->count - 1].arrival / 1e6);
    pim_note(request, "%s", how);
    return true;
}

static void give_each_a_copy(pim_trace_t *trace, uint32_t tasklets)
{
    for (uint32_t index = 0; index < trace->count; index++) {
        trace->operations[index].slot &= ~REPLAY_CALLER;
    }
    trace->tasklets = trace->copies = tasklets;
}

bool pim_obtain_trace(const pim_request_t *request, pim_trace_t *trace, pim_error_t *error)
{
    if (!pim_trace_read_as(request->file, &request->reading, trace, error)) {
        return false;
    }
    pim_note(request, "Input: %s, %u operations.", pim_file_name(request->file), trace->count);
    pim_note(request, "%s", trace->how);
    if (request->tasklets != 0) {
        give_each_a_copy(trace, request->tasklets);
    }
    if (trace->copies > 1) {
        pim_note(request, "Each of %u tasklets replays a copy of all the calls.", trace->copies);
    } else if (trace->tasklets > 1) {
        pim_note(request, "Each call is replayed by the tasklet that made it, one call at a time.");
    }
    return trace->slots * trace->copies <= REPLAY_MAX_SLOTS ||
           pim_fail(error, "%s: %u tasklets would hold more than %u blocks at once", request->file,
                    trace->copies, REPLAY_MAX_SLOTS);
}
