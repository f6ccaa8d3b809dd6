/* With PIM_TIMING=1, each launch's modelled times go to standard error when the program ends.
 * A transfer to the DPUs counts for the next launch, and one from them for the last. */
#include "host.h"

/* Booting a rank and noticing that it has ended; docs/timing.md gives the source. */
#define LAUNCH_SECONDS 150e-6

typedef struct {
    uint32_t dpus; /* 0: transfers that no launch has followed yet */
    uint64_t cycles;
    double in, kernel, out;
} line_t;

static pim_os_mutex_t lock = PIM_OS_MUTEX_INIT;
static line_t *lines; /* one for each launch, and the one to come */
static size_t launches;
static bool warm; /* a transfer has been made; the first has a longer set-up */

static void print_line(const char *name, const line_t *line)
{
    (void)fprintf(stderr, "pim-emu: %6s %5u %14llu %12.3f %12.3f %12.3f\n", name, line->dpus,
                  (unsigned long long)line->cycles, line->kernel * 1e3, line->in * 1e3,
                  line->out * 1e3);
}

static void print_report(void)
{
    (void)fflush(stdout);
    pim_os_lock(&lock);
    (void)fprintf(stderr, "pim-emu: modelled times\npim-emu: %6s %5s %14s %12s %12s %12s\n",
                  "launch", "DPUs", "cycles", "kernel_ms", "to_dpu_ms", "from_dpu_ms");
    line_t total = lines[launches];
    for (size_t index = 0; index < launches; index++) {
        const line_t *line = &lines[index];
        char *name = pim_format("%zu", index + 1);
        print_line(name, line);
        free(name);
        total =
            (line_t){line->dpus > total.dpus ? line->dpus : total.dpus, total.cycles + line->cycles,
                     total.in + line->in, total.kernel + line->kernel, total.out + line->out};
    }
    print_line("total", &total);
    pim_os_unlock(&lock);
}

/* Gives whether a report is wanted. If so, the caller then has the lock. */
static bool open_report(void)
{
    if (pim_host_setting("PIM_TIMING", 0) == 0) {
        return false;
    }
    pim_os_lock(&lock);
    if (lines == NULL) {
        lines = pim_zalloc(1, sizeof *lines);
        (void)atexit(print_report);
    }
    return true;
}

void pim_host_time_transfer(bool to_dpu, uint32_t dpus_in_fullest_rank, uint64_t bytes_each)
{
    if (dpus_in_fullest_rank != 0 && open_report()) {
        double seconds = pim_transfer_seconds(to_dpu, dpus_in_fullest_rank, bytes_each) +
                         (warm ? 0 : PIM_FIRST_TRANSFER_SETUP_SECONDS - PIM_TRANSFER_SETUP_SECONDS);
        warm = true;
        if (to_dpu) {
            lines[launches].in += seconds;
        } else {
            lines[launches != 0 ? launches - 1 : 0].out += seconds;
        }
        pim_os_unlock(&lock);
    }
}

size_t pim_host_time_launch(uint32_t dpus)
{
    if (!open_report()) {
        return SIZE_MAX;
    }
    size_t launch = launches++;
    lines = pim_regrow(lines, launches + 1, sizeof *lines);
    lines[launch].dpus = dpus;
    lines[launches] = (line_t){0};
    pim_os_unlock(&lock);
    return launch;
}

void pim_host_time_kernel(size_t launch, uint64_t cycles, uint32_t megahertz)
{
    if (launch == SIZE_MAX) {
        return;
    }
    double seconds = LAUNCH_SECONDS + (double)cycles / megahertz / 1e6;
    pim_os_lock(&lock);
    if (seconds > lines[launch].kernel) {
        lines[launch].cycles = cycles;
        lines[launch].kernel = seconds;
    }
    pim_os_unlock(&lock);
}
