/* Each rank's queue of turns, and the threads that do its jobs. A rank has such a worker only while
 * it has jobs. The static functions are called with the lock. */
#include "host.h"

/* A program that queues jobs faster than they are done waits when a rank has this many. */
#define MOST_JOBS 4096u

#define PAUSE_MICROSECONDS 50u

typedef struct pim_turn {
    struct pim_turn *next;
    pim_job_t *job; /* NULL for a thread that waits to hold the rank */
    uint32_t index; /* of the rank in the job's set */
} turn_t;

/* A rank's `holder` is the address of this variable, which differs from thread to thread. */
static __thread struct {
    bool is_ours; /* the library started this thread, as a worker or for a non-blocking callback */
} this_thread;

/* ---- Turns ---- */

static void append(struct dpu_rank_t *rank, turn_t *turn)
{
    turn->next = NULL;
    if (rank->first_turn != NULL) {
        rank->last_turn->next = turn;
    } else {
        rank->first_turn = turn;
    }
    rank->last_turn = turn;
}

static bool is_available(const struct dpu_rank_t *rank, bool beside_run)
{
    return rank->holder == NULL && (beside_run || rank->running == 0);
}

static void take(struct dpu_rank_t *rank, const turn_t *turn, bool beside_run)
{
    while (rank->first_turn != turn || !is_available(rank, beside_run)) {
        pim_host_await_change();
    }
    rank->first_turn = turn->next;
    rank->holder = &this_thread;
    rank->holds = 1;
}

static void give_back(struct dpu_rank_t *rank)
{
    if (--rank->holds == 0) {
        rank->holder = NULL;
        pim_host_changed();
    }
}

/* The turns join all their queues in one step, so any two calls are in one order on every rank. */
static void hold(struct dpu_set_t set, bool beside_run)
{
    turn_t turns[PIM_MAX_RANKS];
    uint32_t count = pim_host_rank_count(set);
    for (uint32_t index = 0; index < count; index++) {
        struct dpu_rank_t *rank = pim_host_rank(set, index);
        turns[index].job = NULL;
        if (rank->holder != &this_thread) {
            append(rank, &turns[index]);
        }
    }
    for (uint32_t index = 0; index < count; index++) {
        struct dpu_rank_t *rank = pim_host_rank(set, index);
        if (rank->holder != &this_thread) {
            take(rank, &turns[index], beside_run);
            continue;
        }
        rank->holds++;
        while (!beside_run && rank->running != 0) {
            pim_host_await_change();
        }
    }
}

static void release(struct dpu_set_t set)
{
    for (uint32_t index = 0; index < pim_host_rank_count(set); index++) {
        give_back(pim_host_rank(set, index));
    }
}

static bool is_idle(struct dpu_set_t set, bool beside_run)
{
    bool idle = true;
    for (uint32_t index = 0; idle && index < pim_host_rank_count(set); index++) {
        const struct dpu_rank_t *rank = pim_host_rank(set, index);
        idle = rank->first_turn == NULL && is_available(rank, beside_run);
    }
    return idle;
}

/* Gives the first error of the set's ranks. A rank forgets its own once no job is left to drop. */
static dpu_error_t take_error(struct dpu_set_t set)
{
    dpu_error_t first = DPU_OK;
    for (uint32_t index = 0; index < pim_host_rank_count(set); index++) {
        struct dpu_rank_t *rank = pim_host_rank(set, index);
        first = first != DPU_OK ? first : rank->error;
        if (rank->holder == &this_thread || rank->jobs == 0) {
            rank->error = DPU_OK;
        }
    }
    return first;
}

static dpu_error_t begin(struct dpu_set_t set, bool beside_run)
{
    hold(set, beside_run);
    if (!beside_run) {
        pim_host_tell(set);
    }
    dpu_error_t status = take_error(set);
    if (status != DPU_OK) {
        release(set);
    }
    return status;
}

void pim_host_hold(struct dpu_set_t set, bool beside_run)
{
    pim_host_lock();
    hold(set, beside_run);
    pim_host_unlock();
}

bool pim_host_try_hold(struct dpu_rank_t *rank)
{
    struct dpu_set_t set = dpu_set_from_rank(&rank);
    pim_host_lock();
    bool possible = rank->holder == &this_thread || is_idle(set, true);
    if (possible) {
        hold(set, true);
    }
    pim_host_unlock();
    return possible;
}

bool pim_host_holds(const struct dpu_rank_t *rank)
{
    pim_host_lock();
    bool holds = rank->holder == &this_thread;
    pim_host_unlock();
    return holds;
}

void pim_host_release(struct dpu_set_t set)
{
    pim_host_lock();
    release(set);
    pim_host_unlock();
}

dpu_error_t pim_host_begin(struct dpu_set_t set, bool beside_run)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    pim_host_lock();
    dpu_error_t status = begin(set, beside_run);
    pim_host_unlock();
    return status;
}

dpu_error_t pim_host_drain(struct dpu_set_t set, bool beside_run)
{
    dpu_error_t status = pim_host_begin(set, beside_run);
    if (status == DPU_OK) {
        pim_host_release(set);
    }
    return status;
}

/* Whether a non-blocking callback is running that this thread may wait for. The library's own
 * threads wait for none, or a callback would wait for itself. */
static bool has_callbacks_to_await(struct dpu_set_t set)
{
    bool any = false;
    for (uint32_t index = 0; !this_thread.is_ours && index < pim_host_rank_count(set); index++) {
        const struct dpu_rank_t *rank = pim_host_rank(set, index);
        any |= rank->callbacks != 0 && rank->holder != &this_thread;
    }
    return any;
}

void pim_host_await_callbacks(struct dpu_set_t set)
{
    pim_host_lock();
    while (has_callbacks_to_await(set)) {
        pim_host_await_change();
    }
    pim_host_unlock();
}

bool pim_host_quiesce(struct dpu_set_t set)
{
    pim_host_lock();
    bool possible = true;
    for (uint32_t index = 0; index < pim_host_rank_count(set); index++) {
        possible &= pim_host_rank(set, index)->holder != &this_thread;
    }
    while (possible && (!is_idle(set, false) || has_callbacks_to_await(set))) {
        pim_host_await_change();
    }
    pim_host_unlock();
    return possible;
}

/* ---- Jobs ---- */

/* Does a job's work for one rank. The lock is released while it runs. */
static dpu_error_t work(pim_job_t *job, uint32_t index)
{
    struct dpu_set_t part = job->single ? job->set : pim_dpu_part(job->set, index, true);
    pim_host_unlock();
    dpu_error_t status = job->work(job, part, index);
    pim_host_lock();
    return status;
}

/* Frees a turn that is over, and its job too if no other rank still needs that. */
static void leave(turn_t *turn)
{
    if (--turn->job->to_leave == 0) {
        free(turn->job);
    }
    free(turn);
}

/* As in the SDK, nobody learns what a non-blocking callback returns. */
static void *call_without_blocking(void *argument)
{
    turn_t *turn = argument;
    this_thread.is_ours = true;
    pim_host_lock();
    (void)work(turn->job, turn->index);
    for (uint32_t index = 0; index < pim_host_rank_count(turn->job->set); index++) {
        if (turn->job->single || index == turn->index) {
            pim_host_rank(turn->job->set, index)->callbacks--;
        }
    }
    leave(turn);
    pim_host_changed();
    pim_host_unlock();
    return NULL;
}

static void start_without_blocking(const turn_t *turn)
{
    turn_t *own = pim_zalloc(1, sizeof *own);
    *own = *turn;
    turn->job->to_leave++;
    for (uint32_t index = 0; index < pim_host_rank_count(turn->job->set); index++) {
        if (turn->job->single || index == turn->index) {
            pim_host_rank(turn->job->set, index)->callbacks++;
        }
    }
    pim_host_spawn(call_without_blocking, own);
}

/* Makes a single job's one call. Each other rank is held by its own worker, which is asleep, so
 * this thread becomes the holder of all, and the callback can use the whole set. */
static dpu_error_t work_for_all(pim_job_t *job)
{
    for (uint32_t index = 0; index < pim_host_rank_count(job->set); index++) {
        pim_host_rank(job->set, index)->holder = &this_thread;
    }
    return work(job, 0);
}

/* A rank has reached a single job. The last rank to arrive makes the call for all of them. */
static dpu_error_t meet(const struct dpu_rank_t *rank, const turn_t *turn)
{
    pim_job_t *job = turn->job;
    job->dropped |= rank->error != DPU_OK;
    if (--job->to_arrive != 0) {
        while (!job->nonblocking && !job->done) {
            pim_host_await_change();
        }
        return DPU_OK;
    }
    dpu_error_t status = DPU_OK;
    if (!job->dropped && job->nonblocking) {
        start_without_blocking(turn);
    } else if (!job->dropped) {
        status = work_for_all(job);
    }
    job->done = true;
    return status;
}

static dpu_error_t do_turn(const struct dpu_rank_t *rank, const turn_t *turn)
{
    if (turn->job->single) {
        return meet(rank, turn);
    }
    if (rank->error != DPU_OK) {
        return DPU_OK;
    }
    if (turn->job->nonblocking) {
        start_without_blocking(turn);
        return DPU_OK;
    }
    return work(turn->job, turn->index);
}

/* On hardware no job is over before the call that queued it returns, and programs count on that.
 * This polls, because a caller that woke the worker might lose its core to it. */
static void await_return(const pim_job_t *job)
{
    while (!__atomic_load_n(&job->returned, __ATOMIC_ACQUIRE)) {
        pim_host_unlock();
        pim_thread_sleep(PAUSE_MICROSECONDS);
        pim_host_lock();
    }
}

static void *serve(void *argument)
{
    struct dpu_rank_t *rank = argument;
    this_thread.is_ours = true;
    pim_host_lock();
    while (rank->jobs != 0) {
        turn_t *turn = rank->first_turn;
        while (turn->job == NULL) {
            turn = turn->next;
        }
        await_return(turn->job);
        take(rank, turn, turn->job->beside_run);
        dpu_error_t status = do_turn(rank, turn);
        rank->error = rank->error != DPU_OK ? rank->error : status;
        leave(turn);
        rank->jobs--;
        give_back(rank);
    }
    rank->has_worker = false;
    pim_host_unlock();
    return NULL;
}

static void wait_for_room(struct dpu_set_t set)
{
    for (uint32_t index = 0; !this_thread.is_ours && index < pim_host_rank_count(set); index++) {
        const struct dpu_rank_t *rank = pim_host_rank(set, index);
        while (rank->jobs >= MOST_JOBS && rank->holder != &this_thread) {
            pim_host_await_change();
        }
    }
}

/* Frees the job unless it gives DPU_OK. */
static dpu_error_t enqueue(pim_job_t *job)
{
    wait_for_room(job->set);
    dpu_error_t status = take_error(job->set);
    if (status != DPU_OK) {
        free(job);
        return status;
    }
    uint32_t count = pim_host_rank_count(job->set);
    job->to_arrive = job->to_leave = count;
    for (uint32_t index = 0; index < count; index++) {
        struct dpu_rank_t *rank = pim_host_rank(job->set, index);
        turn_t *turn = pim_zalloc(1, sizeof *turn);
        *turn = (turn_t){.job = job, .index = index};
        append(rank, turn);
        rank->jobs++;
        if (!rank->has_worker) {
            rank->has_worker = true;
            pim_host_spawn(serve, rank);
        }
    }
    return DPU_OK; /* NOLINT(clang-analyzer-unix.Malloc): a valid set has a rank */
}

static dpu_error_t do_here(pim_job_t *job)
{
    dpu_error_t status = begin(job->set, job->beside_run);
    if (status == DPU_OK) {
        uint32_t calls = job->single ? 1 : pim_host_rank_count(job->set);
        for (uint32_t index = 0; status == DPU_OK && index < calls; index++) {
            status = work(job, index);
        }
        release(job->set);
    }
    free(job);
    return status;
}

dpu_error_t pim_host_submit(struct dpu_set_t set, pim_job_t *job, bool asynchronous)
{
    job->set = set;
    if (set.kind == DPU_SET_RANKS) {
        /* The caller's own list may be gone before the job is done. */
        memcpy(job->ranks, set.list.ranks, set.list.nr_ranks * sizeof(struct dpu_rank_t *));
        job->set.list.ranks = job->ranks;
    }
    if (job->beside_run) {
        pim_host_run_all_at_once();
    }
    pim_host_lock();
    bool needs_worker = asynchronous && (job->may_block || !is_idle(set, job->beside_run));
    dpu_error_t status = needs_worker ? enqueue(job) : do_here(job);
    pim_host_unlock();
    if (needs_worker && status == DPU_OK) {
        __atomic_store_n(&job->returned, true, __ATOMIC_RELEASE);
    }
    return status;
}
