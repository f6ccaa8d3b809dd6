/* Loading programs, running them on the host's cores, and reading their logs. */
#include "host.h"
#include "platform/parallel.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

typedef struct pim_launch {
    struct dpu_set_t set;
    uint64_t cycle_limit;
    size_t in_report;
    char **faults; /* by DPU */
    pthread_t thread;
    uint32_t ranks; /* that still point here */
    bool done;
} launch_t;

/* Over every rank's `launch`, and the fields of those that change. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t ended = PTHREAD_COND_INITIALIZER;

void pim_host_unload(struct dpu_t *dpu)
{
    if (dpu->program != NULL &&
        __atomic_sub_fetch(&dpu->program->users, 1, __ATOMIC_ACQ_REL) == 0) {
        pim_program_close(dpu->program->code);
        free(dpu->program);
    }
    dpu->program = NULL;
}

dpu_error_t dpu_load(struct dpu_set_t set, const char *path, struct dpu_program_t **program)
{
    dpu_error_t status = dpu_sync(set);
    if (status != DPU_OK) {
        return status;
    }
    if (access(path, F_OK) != 0) {
        return DPU_ERR_ELF_NO_SUCH_FILE;
    }
    pim_error_t error;
    pim_program_t *code = pim_program_open(path, &error);
    if (code == NULL) {
        (void)fprintf(stderr, "pim-emu: %s: %s\n", path, error.text);
        return strstr(error.text, PIM_TASKLET_LIMIT_TEXT) != NULL ? DPU_ERR_TOO_MANY_TASKLETS
                                                                  : DPU_ERR_ELF_INVALID_FILE;
    }
    struct dpu_t holder = {.program = pim_zalloc(1, sizeof *holder.program)};
    *holder.program = (struct dpu_program_t){code, 1};
    for (struct dpu_t *dpu = set.dpu; dpu != set.dpu + set.pim_count; dpu++) {
        if (dpu->engine != NULL) {
            pim_dpu_load(dpu->engine, code);
        } else if ((dpu->engine = pim_dpu_create(code, &error)) == NULL) {
            (void)fprintf(stderr, "pim-emu: %s\n", error.text);
            status = DPU_ERR_SYSTEM;
            break;
        }
        pim_host_unload(dpu);
        dpu->program = holder.program;
        dpu->program->users++;
        dpu->faulted = false;
    }
    if (status == DPU_OK && program != NULL) {
        *program = holder.program;
    }
    pim_host_unload(&holder);
    return status;
}

static void run_dpu(size_t index, void *context)
{
    launch_t *launch = context;
    struct dpu_t *dpu = &launch->set.dpu[index];
    pim_error_t error;
    dpu->faulted = !pim_dpu_run(dpu->engine, launch->cycle_limit, &error);
    dpu->fault_unreported = dpu->faulted;
    launch->faults[index] = dpu->faulted ? pim_format("%s", error.text) : NULL;
}

static void warn_of_misalignment(const struct dpu_t *dpu)
{
    static bool warned;
    if (pim_dpu_counters(dpu->engine)->misaligned_dmas != 0 &&
        !__atomic_exchange_n(&warned, true, __ATOMIC_RELAXED)) {
        (void)fprintf(stderr,
                      "pim-emu: warning: DPU %u gave a DMA an address that is not 8-aligned; "
                      "as on hardware, its low 3 bits were dropped\n",
                      dpu->number);
    }
}

/* Names the first fault, so that the text is the same on any number of cores. */
static void conclude(const launch_t *launch)
{
    uint64_t cycles = 0;
    double seconds = 0;
    uint32_t faults = 0;
    for (uint32_t index = 0; index < launch->set.pim_count; index++) {
        const struct dpu_t *dpu = &launch->set.dpu[index];
        uint64_t own = pim_dpu_counters(dpu->engine)->cycles;
        double own_seconds = (double)own / dpu->program->code->model->megahertz / 1e6;
        if (own_seconds > seconds) {
            cycles = own;
            seconds = own_seconds;
        }
        if (launch->faults[index] != NULL && faults++ == 0) {
            (void)fprintf(stderr, "pim-emu: DPU %u: %s\n", dpu->number, launch->faults[index]);
        }
        free(launch->faults[index]);
        warn_of_misalignment(dpu);
    }
    if (faults > 1) {
        (void)fprintf(stderr, "pim-emu: %u DPUs faulted in all\n", faults);
    }
    pim_host_time_kernel(launch->in_report, cycles, seconds);
}

static void *run_launch(void *context)
{
    launch_t *launch = context;
    launch->faults = pim_zalloc(launch->set.pim_count, sizeof *launch->faults);
    pim_parallel_for(launch->set.pim_count, run_dpu, launch);
    conclude(launch);
    free(launch->faults);
    (void)pthread_mutex_lock(&lock);
    launch->done = true;
    (void)pthread_cond_broadcast(&ended);
    (void)pthread_mutex_unlock(&lock);
    return NULL;
}

static launch_t **launch_on(struct dpu_set_t rank)
{
    return &(rank.dpu - rank.dpu->number % PIM_RANK_DPUS)->launch;
}

static dpu_error_t start_in_background(launch_t plan)
{
    launch_t *launch = pim_zalloc(1, sizeof *launch);
    *launch = plan;
    (void)pthread_mutex_lock(&lock);
    bool started = pthread_create(&launch->thread, NULL, run_launch, launch) == 0;
    struct dpu_set_t rank;
    if (started) {
        DPU_RANK_FOREACH (plan.set, rank) {
            *launch_on(rank) = launch;
            launch->ranks++;
        }
    } else {
        free(launch);
    }
    (void)pthread_mutex_unlock(&lock);
    return started ? DPU_OK
                   : DPU_ERR_SYSTEM; /* NOLINT(clang-analyzer-unix.Malloc): a rank has it */
}

dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy)
{
    if (policy != DPU_SYNCHRONOUS && policy != DPU_ASYNCHRONOUS) {
        return DPU_ERR_INVALID_LAUNCH_POLICY;
    }
    dpu_error_t status = dpu_sync(set);
    for (uint32_t index = 0; status == DPU_OK && index < set.pim_count; index++) {
        status = set.dpu[index].program != NULL ? DPU_OK : DPU_ERR_NO_PROGRAM_LOADED;
    }
    if (status != DPU_OK) {
        return status;
    }
    launch_t launch = {.set = set,
                       .cycle_limit = pim_host_setting("PIM_CYCLE_LIMIT", 0),
                       .in_report = pim_host_time_launch(set.pim_count)};
    if (policy == DPU_ASYNCHRONOUS) {
        return start_in_background(launch);
    }
    (void)run_launch(&launch);
    return dpu_sync(set);
}

void pim_host_wait(struct dpu_set_t set)
{
    struct dpu_set_t rank;
    (void)pthread_mutex_lock(&lock);
    DPU_RANK_FOREACH (set, rank) {
        launch_t **place = launch_on(rank);
        while (*place != NULL && !(*place)->done) {
            (void)pthread_cond_wait(&ended, &lock);
        }
        if (*place != NULL && --(*place)->ranks == 0) {
            (void)pthread_join((*place)->thread, NULL);
            free(*place);
        }
        *place = NULL;
    }
    (void)pthread_mutex_unlock(&lock);
}

dpu_error_t dpu_sync(struct dpu_set_t set)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    pim_host_wait(set);
    bool faulted = false;
    for (struct dpu_t *dpu = set.dpu; dpu != set.dpu + set.pim_count; dpu++) {
        faulted |= dpu->fault_unreported;
        dpu->fault_unreported = false;
    }
    return faulted ? DPU_ERR_DPU_FAULT : DPU_OK;
}

dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_set_t rank;
    *done = true;
    *fault = false;
    (void)pthread_mutex_lock(&lock);
    DPU_RANK_FOREACH (set, rank) {
        bool idle = *launch_on(rank) == NULL || (*launch_on(rank))->done;
        *done &= idle;
        for (uint32_t index = 0; idle && index < rank.pim_count; index++) {
            *fault |= rank.dpu[index].faulted;
        }
    }
    (void)pthread_mutex_unlock(&lock);
    return DPU_OK;
}

dpu_error_t dpu_log_read(struct dpu_set_t set, FILE *stream)
{
    if (!pim_host_valid(set) || set.pim_count != 1) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    pim_host_wait(set);
    if (set.dpu->program == NULL) {
        return DPU_ERR_NO_PROGRAM_LOADED;
    }
    size_t bytes;
    const char *log = pim_dpu_log(set.dpu->engine, &bytes);
    return fwrite(log, 1, bytes, stream) == bytes ? DPU_OK : DPU_ERR_SYSTEM;
}

dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *stream)
{
    return dpu_log_read((struct dpu_set_t){dpu, 1}, stream);
}
