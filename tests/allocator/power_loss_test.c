/* Stops a DPU program after each of its instructions in turn. Another program, on the native
 * engine, must then recover every live block from MRAM alone; and the next launch must end. */
#include "kernels/power_loss.h"
#include "support/heap.h"
#include "timed/engine.h"
#include "toolchain/toolchain.h"

#include <stdlib.h>
#include <string.h>

#define RELAUNCH_CYCLES 2000000u
#define METADATA_BYTES (2 * PIM_PAGE_BYTES)
#define CELLS (POWER_TASKLETS * POWER_CELLS)

/* The bound of docs/allocator.md for the 5 kinds in use: a span of each and an open one, and the
 * largest block on its way. The 64 blocks that the kernel keeps no note of come on top. */
#define STRANDED_BYTES (POWER_TASKLETS * (5 + 2 + 3) * PIM_PAGE_BYTES + 64 * 16)

typedef struct {
    pim_dpu_t *dpu;
    pim_emu_t *rescuer;
    uint8_t *wram;
    uint8_t *heap;
    power_cell_t *ledger;
} rig_t;

static bool launch(const rig_t *rig, uint32_t step, uint64_t cycle_limit)
{
    *(uint32_t *)pim_dpu_variable(rig->dpu, "step", sizeof step) = step;
    return pim_dpu_launch(rig->dpu, cycle_limit, NULL);
}

static void assert_intact(const rig_t *rig, const power_cell_t *cell)
{
    uint64_t word = cell->block;
    assert_in_range(cell->block + cell->size, POWER_HEAP_AT, POWER_HEAP_AT + POWER_USED_BYTES);
    const uint8_t *contents = rig->heap + (cell->block - POWER_HEAP_AT);
    assert_true(pim_usable_size(pim_emu_mram(rig->rescuer) + cell->block) >= cell->size);
    assert_memory_equal(contents, &word, sizeof word);
    assert_memory_equal(contents + cell->size - sizeof word, &word, sizeof word);
}

static void recover(const rig_t *rig)
{
    uint8_t *base = pim_emu_mram(rig->rescuer) + POWER_HEAP_AT;
    memcpy(base, rig->heap, METADATA_BYTES);
    assert_int_equal(pim_recover(&(pim_config_t){.base = base}), PIM_OK);
    assert_int_equal(pim_check(), PIM_OK);
    for (const power_cell_t *cell = rig->ledger; cell != rig->ledger + CELLS; cell++) {
        if (cell->block != 0) {
            assert_intact(rig, cell);
            /* This fails for a block that two cells hold. */
            assert_int_equal(pim_free(pim_emu_mram(rig->rescuer) + cell->block), PIM_OK);
        }
    }
    assert_in_range(heap_stats().live_bytes, 64 * 16, STRANDED_BYTES);
}

static pim_program_t *build_kernel(void)
{
    pim_error_t error;
    pim_build_t build = {.design = pim_design_named("fast"), .tasklets = POWER_TASKLETS};
    pim_words_add(&build.sources, "%s/tests/allocator/kernels/power_loss.c", pim_source_root);
    pim_program_t *program = pim_build_timed(&build, &error);
    pim_build_free(&build);
    assert_non_null(program);
    return program;
}

/* Stops `step` after 1 cycle, and then after every `stride` more. */
static void stop_everywhere(void **state, uint32_t step, uint64_t stride)
{
    static uint8_t prepared_heap[POWER_USED_BYTES];
    pim_error_t error;
    pim_program_t *program = build_kernel();
    rig_t rig = {.dpu = pim_dpu_create(program, &error), .rescuer = *state};
    size_t wram_bytes = program->variable_bytes;
    rig.wram = pim_dpu_memory(rig.dpu, PIM_ABI_WRAM_BASE, program->variable_bytes);
    rig.heap = pim_dpu_bank(rig.dpu)->bytes + POWER_HEAP_AT;
    rig.ledger = pim_dpu_variable(rig.dpu, "ledger", CELLS * sizeof *rig.ledger);
    pim_emu_reload(rig.rescuer, 2);
    assert_true(launch(&rig, POWER_PREPARE, 0));
    uint8_t *prepared_wram = memcpy(pim_zalloc(wram_bytes, 1), rig.wram, wram_bytes);
    memcpy(prepared_heap, rig.heap, sizeof prepared_heap);

    uint32_t stops = 0;
    uint64_t issues = 0;
    for (uint64_t cycles = 1;; cycles += stride) {
        memcpy(rig.wram, prepared_wram, wram_bytes);
        memcpy(rig.heap, prepared_heap, sizeof prepared_heap);
        if (launch(&rig, step, cycles)) {
            break;
        }
        assert_true(cycles < RELAUNCH_CYCLES);
        if (pim_dpu_counters(rig.dpu)->issues != issues) {
            issues = pim_dpu_counters(rig.dpu)->issues;
            stops++;
            recover(&rig);
            assert_true(launch(&rig, POWER_GO_ON, RELAUNCH_CYCLES));
            recover(&rig);
        }
    }
    print_message("%u stops\n", stops);
    assert_true(stops > 3000);
    free(prepared_wram);
    pim_dpu_destroy(rig.dpu);
    pim_program_close(program);
}

static void a_stop_at_any_instruction_loses_no_block(void **state)
{
    stop_everywhere(state, POWER_WORK, 1);
}

/* One tasklet runs, and it issues an instruction at most every 11 cycles. */
static void nor_does_one_in_suspend_or_resume(void **state)
{
    stop_everywhere(state, POWER_PASS_ON, 11);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(a_stop_at_any_instruction_loses_no_block),
        DPU_TEST(nor_does_one_in_suspend_or_resume),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
