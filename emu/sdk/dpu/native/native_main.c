/* The host program around a kernel on the native engine:
 *
 *     kernel TASKLETS SEED STATS CHECK_BLOCKS LOAD_IMAGE SAVE_IMAGE LEAKS FAIL_NTH
 *
 * An empty argument means "no".
 */
#include "native.h"
#include "native/blocks.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    TASKLETS = 1,
    SEED,
    STATS,
    CHECK_BLOCKS,
    LOAD_IMAGE,
    SAVE_IMAGE,
    LEAKS,
    FAIL_NTH,
    ARGUMENTS
};

int pim_kernel_main(void);

/* The linker sends calls of exit here. As on a DPU, it ends one tasklet. */
PIM_NORETURN void __wrap_exit(int status)
{
    pim_native_self()->status = status;
    pim_native_leave();
}

static uint64_t number(const char *text)
{
    return strtoull(text, NULL, text[0] == '0' && text[1] == 'x' ? 16 : 10);
}

static int run_tasklet(uint32_t tasklet, void *context)
{
    (void)tasklet;
    (void)context;
    return pim_kernel_main();
}

static void print_counters(const pim_emu_t *dpu)
{
    pim_emu_counters_t counters = pim_emu_counters(dpu);
    (void)fprintf(stderr, "DMA transfers  %llu\nDMA bytes      %llu\nlocks          %llu\n",
                  (unsigned long long)counters.dma_reads + counters.dma_writes,
                  (unsigned long long)counters.dma_read_bytes + counters.dma_write_bytes,
                  (unsigned long long)counters.locks);
}

int main(int count, char **arguments)
{
    if (count != ARGUMENTS) {
        return EXIT_FAILURE;
    }
    pim_emu_config_t config = {.tasklets = (uint32_t)number(arguments[TASKLETS]),
                               .check_blocks =
                                   *arguments[CHECK_BLOCKS] != 0 || *arguments[LEAKS] != 0};
    pim_emu_t *dpu;
    do { /* a bank that will not do stays mapped, so that the next lies elsewhere */
        dpu = pim_emu_create(&config);
    } while (dpu != NULL && !pim_low_halves_differ(pim_emu_mram(dpu)));
    if (dpu == NULL) {
        (void)fputs("pim-emu: the host has no room for an MRAM bank\n", stderr);
        return EXIT_FAILURE;
    }
    pim_emu_fail_allocation(dpu, (uint32_t)number(arguments[FAIL_NTH]));
    pim_emu_launch_t launch = {.tasklets = config.tasklets,
                               .schedule = *arguments[SEED] != 0 ? PIM_EMU_SEEDED : PIM_EMU_THREADS,
                               .seed = number(arguments[SEED])};
    bool ok = (*arguments[LOAD_IMAGE] == 0 || pim_emu_load_image(dpu, arguments[LOAD_IMAGE])) &&
              pim_emu_launch(dpu, run_tasklet, NULL, &launch) == PIM_EMU_OK &&
              (*arguments[SAVE_IMAGE] == 0 || pim_emu_save_image(dpu, arguments[SAVE_IMAGE]));
    if (!ok) {
        (void)fprintf(stderr, "pim-emu: %s\n", pim_emu_fault(dpu));
    }
    if (ok && *arguments[LEAKS] != 0) {
        pim_blocks_list_leaks(dpu->blocks, stderr);
    }
    if (*arguments[STATS] != 0) {
        print_counters(dpu);
    }
    pim_emu_destroy(dpu);
    return ok && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
