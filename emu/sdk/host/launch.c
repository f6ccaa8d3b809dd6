/* Starting DPUs, and asking whether they have ended. */
#include "host.h"

/* A program that polls in a loop would take a core from the DPUs that it waits for. */
#define POLL_PAUSE_MICROSECONDS 50u

typedef struct {
    pim_job_t job;
    pim_launch_t launch;
} launch_job_t;

static dpu_error_t plan(struct dpu_set_t set, bool awaited, pim_launch_t *launch)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    bool needs_load = false;
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        if (each.dpu->program == NULL) {
            return DPU_ERR_NO_PROGRAM_LOADED;
        }
        needs_load |= each.dpu->needs_load;
    }
    if (needs_load && pim_host_tolerate(DPU_ERR_NO_PROGRAM_LOADED,
                                        "with UPMEM's SDK a reset overwrites the program, so "
                                        "dpu_load must follow it") != DPU_OK) {
        return DPU_ERR_NO_PROGRAM_LOADED;
    }
    *launch = (pim_launch_t){pim_host_setting("PIM_CYCLE_LIMIT", 0),
                             pim_host_time_launch(pim_host_dpu_count(set)), awaited};
    return DPU_OK;
}

typedef struct {
    bool running, queued, faulted;
} state_t;

/* The state of a rank or one DPU. Inside a callback, the jobs that wait behind it do not count as
 * queued, or a callback that polls would never see its rank done. */
static state_t state_of(struct dpu_set_t part)
{
    struct dpu_rank_t *rank = pim_host_rank(part, 0);
    bool inside = pim_host_holds(rank);
    struct dpu_set_t each;
    pim_host_lock();
    state_t state = {.queued = rank->jobs != 0 && !inside};
    DPU_FOREACH (part, each) {
        state.running |= each.dpu->running;
        state.faulted |= each.dpu->fault != NULL;
    }
    if (state.faulted) {
        pim_host_tell(part);
    }
    pim_host_unlock();
    return state;
}

/* Starts a rank or one DPU that the caller holds. When strict, those with a fault stay stopped and
 * give their fault again, as in the SDK, and the others run. */
static void start_part(struct dpu_set_t part, pim_launch_t launch)
{
    if (!state_of(part).faulted ||
        pim_host_tolerate(DPU_ERR_DPU_FAULT, PIM_FAULT_STAYS) == DPU_OK) {
        pim_host_start(part, launch);
        return;
    }
    struct dpu_set_t each;
    DPU_FOREACH (part, each) {
        if (!state_of(each).faulted) {
            pim_host_start(each, launch);
        }
    }
    struct dpu_rank_t *rank = pim_host_rank(part, 0);
    pim_host_lock();
    if (rank->error == DPU_OK) {
        rank->error = DPU_ERR_DPU_FAULT;
    }
    pim_host_unlock();
}

static dpu_error_t start(pim_job_t *job, struct dpu_set_t part, uint32_t index)
{
    (void)index;
    start_part(part, ((launch_job_t *)job)->launch);
    return DPU_OK;
}

dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy)
{
    if (policy != DPU_SYNCHRONOUS && policy != DPU_ASYNCHRONOUS) {
        return DPU_ERR_INVALID_LAUNCH_POLICY;
    }
    bool awaited = policy == DPU_SYNCHRONOUS;
    pim_launch_t launch;
    dpu_error_t status = awaited ? pim_host_begin(set, false) : DPU_OK;
    if (status != DPU_OK) {
        return status;
    }
    status = plan(set, awaited, &launch);
    if (status == DPU_OK) {
        launch_job_t *job = pim_zalloc(1, sizeof *job);
        *job = (launch_job_t){{.work = start}, launch};
        status = pim_host_submit(set, &job->job, !awaited);
    }
    if (awaited) {
        status = status != DPU_OK ? status : pim_host_drain(set, false);
        pim_host_release(set);
    }
    return status;
}

dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_set_t rank;
    *done = true;
    *fault = false;
    DPU_RANK_FOREACH (set, rank) {
        state_t state = state_of(rank);
        *done &= !state.running && !state.queued;
        *fault |= state.faulted;
    }
    if (!*done) {
        pim_thread_sleep(POLL_PAUSE_MICROSECONDS);
    }
    return DPU_OK;
}

/* ---- dpu_runner.h ---- */

static dpu_error_t boot(struct dpu_set_t part, dpu_thread_t thread, bool resume)
{
    if (thread != DPU_BOOT_THREAD || resume) {
        return pim_dpu_unsupported("resuming a thread, or starting one but DPU_BOOT_THREAD,");
    }
    pim_launch_t launch;
    pim_host_hold(part, true);
    dpu_error_t status =
        state_of(part).running ? DPU_ERR_DPU_ALREADY_RUNNING : plan(part, false, &launch);
    if (status == DPU_OK) {
        start_part(part, launch);
    }
    pim_host_release(part);
    return status;
}

dpu_error_t dpu_launch_thread_on_rank(struct dpu_rank_t *rank, dpu_thread_t thread, bool resume)
{
    return boot(dpu_set_from_rank(&rank), thread, resume);
}

dpu_error_t dpu_launch_thread_on_dpu(struct dpu_t *dpu, dpu_thread_t thread, bool resume)
{
    return dpu_is_enabled(dpu) ? boot(dpu_set_from_dpu(dpu), thread, resume) : DPU_ERR_DPU_DISABLED;
}

dpu_error_t dpu_boot_rank(struct dpu_rank_t *rank)
{
    return dpu_launch_thread_on_rank(rank, DPU_BOOT_THREAD, false);
}

dpu_error_t dpu_boot_dpu(struct dpu_t *dpu)
{
    return dpu_launch_thread_on_dpu(dpu, DPU_BOOT_THREAD, false);
}

dpu_error_t dpu_status_rank(struct dpu_rank_t *rank, bool *done, bool *fault)
{
    return dpu_status(dpu_set_from_rank(&rank), done, fault);
}

dpu_error_t dpu_status_dpu(struct dpu_t *dpu, bool *done, bool *fault)
{
    return dpu_is_enabled(dpu) ? dpu_status(dpu_set_from_dpu(dpu), done, fault)
                               : DPU_ERR_DPU_DISABLED;
}

dpu_error_t dpu_poll_dpu(struct dpu_t *dpu, bool *running, bool *fault)
{
    bool done = true;
    dpu_error_t status = dpu_status_dpu(dpu, &done, fault);
    *running = !done;
    return status;
}

dpu_run_context_t dpu_get_run_context(struct dpu_rank_t *rank)
{
    dpu_run_context_t context = &rank->run_context;
    pim_host_lock();
    *context = (struct _dpu_run_context_t){.nb_dpu_running = (uint8_t)rank->running};
    for (struct dpu_t *dpu = rank->dpus; dpu != rank->dpus + rank->count; dpu++) {
        dpu_bitfield_t bit = (dpu_bitfield_t)(1u << dpu_get_member_id(dpu));
        if (dpu->running) {
            context->dpu_running[dpu_get_slice_id(dpu)] |= bit;
        } else if (dpu->fault != NULL) {
            context->dpu_in_fault[dpu_get_slice_id(dpu)] |= bit;
        }
    }
    pim_host_unlock();
    return context;
}

dpu_error_t dpu_poll_rank(struct dpu_rank_t *rank)
{
    return dpu_get_run_context(rank)->poll_status;
}
