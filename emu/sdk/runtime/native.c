/* pim_engine.h on the native engine, and the host program around a kernel:
 *
 *     kernel SEED STATS CHECK_BLOCKS LOAD_IMAGE SAVE_IMAGE LEAKS FAIL_NTH
 *
 * An empty argument means "no".
 */
#include "device/dma.h"
#include "native/blocks.h"

#include <defs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WRAM_HEAP_BYTES 65536u

enum { SEED = 1, STATS, CHECK_BLOCKS, LOAD_IMAGE, SAVE_IMAGE, LEAKS, FAIL_NTH, ARGUMENTS };

int pim_kernel_main(void);

/* `__mram` variables are host variables, in a section whose ends the linker names. */
extern char __start_pim_mram[] __weak;
extern char __stop_pim_mram[] __weak;

static uint32_t asleep[PIM_EMU_MAX_TASKLETS];

uint32_t pim_engine_id(void)
{
    return pim_emu_tasklet();
}

/* Whether a DMA is to a `__mram` variable; if so, it has been checked. */
static bool to_variable(const void *mram, const void *wram, uint32_t bytes)
{
    uintptr_t offset = (uintptr_t)mram - (uintptr_t)__start_pim_mram;
    if (offset >= (uintptr_t)__stop_pim_mram - (uintptr_t)__start_pim_mram) {
        return false;
    }
    const char *rule = pim_dma_broken_rule((uint32_t)offset, (uintptr_t)wram, bytes);
    if (rule != NULL) {
        PIM_NATIVE_FAULT("DMA of %u bytes at MRAM 0x%x: %s", bytes, (uint32_t)offset, rule);
    }
    pim_emu_yield();
    return true;
}

/* Kernels cast MRAM pointers through uint32_t, and the low half still tells the offset. */
static void *widen(const void *mram)
{
    uint32_t low = (uint32_t)(uintptr_t)mram;
    uint32_t origin = (uint32_t)(uintptr_t)pim_native_pointer(0);
    return low == (uintptr_t)mram ? pim_native_pointer(low - origin) : (void *)mram;
}

void pim_engine_read(const void *from, void *to, uint32_t bytes)
{
    if (to_variable(from, to, bytes)) {
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_read(widen(from), to, bytes);
    }
}

void pim_engine_write(const void *from, void *to, uint32_t bytes)
{
    if (to_variable(to, from, bytes)) {
        memcpy(to, from, bytes);
    } else {
        pim_emu_mram_write(from, widen(to), bytes);
    }
}

void pim_engine_acquire(uint8_t *bit)
{
    pim_native_lock(bit, "a mutex");
}

uint32_t pim_engine_try_acquire(uint8_t *bit)
{
    return pim_native_try_lock(bit);
}

void pim_engine_release(uint8_t *bit)
{
    pim_native_unlock(bit);
}

void pim_engine_sleep(uint8_t *bit)
{
    __atomic_store_n(&asleep[me()], 1, __ATOMIC_SEQ_CST);
    pim_native_unlock(bit);
    pim_native_await_zero(&asleep[me()], "a barrier or semaphore");
}

void pim_engine_wake(uint32_t tasklet)
{
    __atomic_store_n(&asleep[tasklet], 0, __ATOMIC_SEQ_CST);
}

void pim_engine_perf_config(uint32_t counts, uint32_t reset)
{
    (void)counts;
    (void)reset;
}

uint32_t pim_engine_perf_steps(void)
{
    return 0;
}

void pim_engine_fault(const char *reason)
{
    PIM_NATIVE_FAULT("%s", reason);
}

void *pim_engine_mram_heap(void)
{
    return pim_native_pointer(pim_native_heap_start());
}

char *pim_engine_wram_heap(uint32_t *bytes)
{
    static __dma_aligned char heap[WRAM_HEAP_BYTES];
    *bytes = sizeof heap;
    return heap;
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
    pim_emu_t *dpu = pim_emu_create(&(pim_emu_config_t){
        .tasklets = NR_TASKLETS,
        .check_blocks = *arguments[CHECK_BLOCKS] != 0 || *arguments[LEAKS] != 0});
    if (dpu == NULL) {
        (void)fputs("pim-emu: the host has no room for an MRAM bank\n", stderr);
        return EXIT_FAILURE;
    }
    pim_emu_fail_allocation(dpu, (uint32_t)strtoul(arguments[FAIL_NTH], NULL, 10));
    pim_emu_launch_t launch = {.tasklets = NR_TASKLETS,
                               .schedule = *arguments[SEED] != 0 ? PIM_EMU_SEEDED : PIM_EMU_THREADS,
                               .seed = strtoull(arguments[SEED], NULL, 10)};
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
