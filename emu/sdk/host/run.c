/* Running DPUs on the host's cores, and telling what went wrong. DPUs of all ranks wait in one
 * queue. Worker threads are started as it fills, and end when they find it empty. */
#include "host.h"
#include "platform/parallel.h"
#include "timed/check/check.h"

/* Under the lock. */
static struct dpu_t *first_waiting, *last_waiting;
static size_t waiting;
static size_t threads, busy_threads;
static bool all_at_once;

/* A warning that has been printed. The file's size stands for the program, because loading it
 * again makes a new pim_program_t, and its warnings should not then be repeated. */
typedef struct {
    size_t file_bytes;
    const char *kind;
    uint32_t instruction;
} told_t;

/* Whether a warning is the first of its kind at its instruction. */
static bool is_news(const pim_program_t *code, const pim_warning_t *warning)
{
    static told_t *told;
    static size_t count;
    for (size_t index = 0; index < count; index++) {
        if (told[index].file_bytes == code->file_bytes && told[index].kind == warning->kind &&
            told[index].instruction == warning->instruction) {
            return false;
        }
    }
    told = pim_regrow(told, count + 1, sizeof *told);
    told[count++] = (told_t){code->file_bytes, warning->kind, warning->instruction};
    return true;
}

static void tell_warnings(const struct dpu_t *dpu)
{
    size_t count;
    const pim_warning_t *warnings = pim_dpu_warnings(dpu->engine, &count);
    for (size_t index = 0; index < count; index++) {
        if (is_news(dpu->program->code, &warnings[index])) {
            pim_error_t text;
            pim_warning_text(dpu->program->code, &warnings[index], &text);
            pim_host_warn("DPU %u: %s", dpu->number, text.text);
        }
    }
}

/* Of several faults, only that of the lowest DPU is described. Going by number and not by time
 * makes the text the same on any number of cores. */
void pim_host_tell(struct dpu_set_t set)
{
    uint32_t faults = 0;
    struct dpu_set_t part;
    DPU_FOREACH (set, part) {
        struct dpu_t *dpu = part.dpu;
        if (!dpu->untold) {
            continue;
        }
        dpu->untold = false;
        tell_warnings(dpu);
        (void)pim_check_report(dpu->engine);
        if (dpu->fault != NULL && faults++ == 0) {
            (void)fprintf(stderr, "pim-emu: DPU %u: %s\n", dpu->number, dpu->fault);
        }
    }
    if (faults > 1) {
        (void)fprintf(stderr, "pim-emu: %u DPUs faulted in all\n", faults);
    }
}

/* Gives the fault, or NULL. */
static char *run(const struct dpu_t *dpu)
{
    pim_error_t error;
    pim_host_before_launch(dpu);
    bool ok = pim_dpu_run(dpu->engine, dpu->launch.cycle_limit, &error);
    pim_host_after_launch(dpu);
    pim_host_time_kernel(dpu->launch.in_report, pim_dpu_counters(dpu->engine)->cycles,
                         dpu->program->code->model->megahertz);
    return ok ? NULL : pim_format("%s", error.text);
}

static void conclude(struct dpu_t *dpu, char *fault)
{
    struct dpu_rank_t *rank = dpu->rank;
    dpu->running = false;
    dpu->untold = true;
    dpu->fault = fault;
    if (fault != NULL && rank->error == DPU_OK) {
        rank->error = DPU_ERR_DPU_FAULT;
    }
    if (--rank->running == 0) {
        if (!dpu->launch.awaited) {
            pim_host_tell(dpu_set_from_rank(&rank));
        }
        pim_host_changed();
    }
}

static void *run_waiting(void *unused)
{
    pim_host_lock();
    while (first_waiting != NULL) {
        struct dpu_t *dpu = first_waiting;
        first_waiting = dpu->next_to_run;
        waiting--;
        busy_threads++;
        pim_host_unlock();
        char *fault = run(dpu);
        pim_host_lock();
        busy_threads--;
        conclude(dpu, fault);
    }
    threads--;
    pim_host_unlock();
    return unused;
}

static void add_threads(void)
{
    size_t most = all_at_once ? SIZE_MAX : pim_cores();
    for (; threads < most && threads < busy_threads + waiting; threads++) {
        pim_host_spawn(run_waiting, NULL);
    }
}

void pim_host_start(struct dpu_set_t part, pim_launch_t launch)
{
    struct dpu_set_t each;
    pim_host_lock();
    pim_host_tell(part);
    DPU_FOREACH (part, each) {
        struct dpu_t *dpu = each.dpu;
        free(dpu->fault);
        dpu->fault = NULL;
        dpu->launch = launch;
        dpu->running = true;
        dpu->rank->running++;
        dpu->next_to_run = NULL;
        if (first_waiting != NULL) {
            last_waiting->next_to_run = dpu;
        } else {
            first_waiting = dpu;
        }
        last_waiting = dpu;
        waiting++;
    }
    add_threads();
    pim_host_unlock();
}

void pim_host_run_all_at_once(void)
{
    pim_host_lock();
    all_at_once = true;
    add_threads();
    pim_host_unlock();
}
