/* The user's functions as jobs, and waiting for jobs. */
#include "host.h"

#include <errno.h>

typedef struct {
    pim_job_t job;
    dpu_error_t (*function)(struct dpu_set_t, uint32_t, void *);
    void *argument;
    struct dpu_set_t given;
    bool numbered; /* each call is for one rank of a set */
} callback_t;

/* Whether the set's list is a part of its allocation's, which lasts until dpu_free. */
static bool has_lasting_list(struct dpu_set_t set, struct dpu_set_t copy)
{
    return set.kind == DPU_SET_RANKS && set.list.ranks == copy.list.ranks[0]->in_list;
}

/* A callback may keep the set that it is given after the job is freed. So it gets one whose list of
 * ranks is the allocation's, where there is such a list, and not the job's copy. */
static dpu_error_t call(pim_job_t *job, struct dpu_set_t part, uint32_t index)
{
    const callback_t *callback = (const callback_t *)job;
    if (callback->numbered) {
        return callback->function(dpu_set_from_rank(part.list.ranks[0]->in_list), index,
                                  callback->argument);
    }
    struct dpu_set_t whole = has_lasting_list(callback->given, part) ? callback->given : part;
    return callback->function(whole, UINT32_MAX, callback->argument);
}

static bool holds_any(struct dpu_set_t set)
{
    bool holds = false;
    for (uint32_t index = 0; index < pim_host_rank_count(set); index++) {
        holds |= pim_host_holds(pim_host_rank(set, index));
    }
    return holds;
}

dpu_error_t dpu_callback(struct dpu_set_t set,
                         dpu_error_t (*callback)(struct dpu_set_t, uint32_t, void *),
                         void *argument, dpu_callback_flags_t flags)
{
    bool asynchronous = (flags & DPU_CALLBACK_ASYNC) != 0;
    bool nonblocking = (flags & DPU_CALLBACK_NONBLOCKING) != 0;
    bool beside_run = (flags & DPU_CALLBACK_PARALLEL) != 0;
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    if (nonblocking && !asynchronous) {
        return DPU_ERR_NONBLOCKING_SYNC_CALLBACK;
    }
    /* The SDK treats a queued single call on one rank as an ordinary one. */
    bool several_ranks = pim_host_rank_count(set) > 1;
    bool single = (flags & DPU_CALLBACK_SINGLE_CALL) != 0 && (several_ranks || !asynchronous);
    callback_t *job = pim_zalloc(1, sizeof *job);
    *job = (callback_t){{.work = call,
                         .beside_run = beside_run,
                         .may_block = true,
                         .single = single,
                         .nonblocking = nonblocking},
                        callback,
                        argument,
                        set,
                        set.kind == DPU_SET_RANKS && !single};
    if (asynchronous || single || !several_ranks || holds_any(set)) {
        return pim_host_submit(set, &job->job, asynchronous);
    }
    /* The calls for several ranks go side by side, even when the caller waits for them. */
    dpu_error_t status = pim_host_submit(set, &job->job, true);
    dpu_error_t later = pim_host_drain(set, beside_run);
    return status != DPU_OK ? status : later;
}

dpu_error_t dpu_sync(struct dpu_set_t set)
{
    dpu_error_t status = pim_host_drain(set, false);
    if (pim_host_valid(set)) {
        pim_host_await_callbacks(set);
    }
    return status;
}

void dpu_lock_rank(struct dpu_rank_t *rank)
{
    pim_host_hold(dpu_set_from_rank(&rank), true);
}

int dpu_trylock_rank(struct dpu_rank_t *rank)
{
    return pim_host_try_hold(rank) ? 0 : EBUSY;
}

void dpu_unlock_rank(struct dpu_rank_t *rank)
{
    if (pim_host_holds(rank)) {
        pim_host_release(dpu_set_from_rank(&rank));
    }
}
