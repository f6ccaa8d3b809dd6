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

bool pim_obtain_trace(const pim_request_t *request, uint32_t tasklets, pim_trace_t *trace,
                      pim_error_t *error)
{
    if (!pim_trace_read_as(request->file, &request->reading, trace, error)) {
        return false;
    }
    pim_note(request, "Input: %s, %u operations.", pim_file_name(request->file), trace->count);
    pim_note(request, "%s", trace->how);
    return trace->slots * tasklets <= REPLAY_MAX_SLOTS ||
           pim_fail(error, "%s: %u tasklets would hold more than %u blocks at once", request->file,
                    tasklets, REPLAY_MAX_SLOTS);
}
