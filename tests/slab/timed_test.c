/* Slabs as compiled for a DPU: through the tool, and stopped at every cycle. */
#include "bench/bench.h"
#include "kernels/stopped.h"
#include "support/rows.h"

#include <string.h>

#define KERNELS "root/tests/slab/kernels/"
#define TREE EXAMPLES "slab/"

static void the_contract_holds_on_both_engines(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "contract.c --tasklets 16");
    tool(0, "run " KERNELS "contract.c --tasklets 5 --sanitize thread");
    tool(0, "run " KERNELS "contract.c --tasklets 5 --sanitize address");
}

static void and_with_upmems_compiler(void **state)
{
    (void)state;
    skip_unless("command -v dpu-upmem-dpurte-clang");
    tool(0, "run " KERNELS "contract.c --tasklets 16 --toolchain upmem");
}

static void mistakes_get_their_file_and_line(void **state)
{
    (void)state;
    static const char *const reports[] = {"leak: 16 bytes in 1 block", "overflow: store",
                                          "use after free: DMA read"};
    for (int bug = 0; bug < 3; bug++) {
        tool(bug != 0, "run " KERNELS "mistakes.c -DBUG=%d --tasklets 1 --sanitize address --leaks",
             bug);
        assert_contains(err, reports[bug]);
        assert_contains(err, "mistakes.c:15)");
    }
}

static void impossible_constants_do_not_compile(void **state)
{
    (void)state;
    static const struct {
        const char *line, *reason;
    } rows[] = {
        {"PIM_SLAB_DEFINE(slab, 20)", "node_size_must_be"},
        {"PIM_SLAB_DEFINE(slab, 0)", "node_size_must_be"},
        {"PIM_SLAB_DEFINE(slab, (1ull << 32) + 8)", "node_size_must_be"},
        {"PIM_SLAB_DEFINE_WITH_CACHE(slab, 8, 12)", "cache_must_be"},
        {"char range[PIM_SLAB_BYTES(256 << 10, 64)]", "range_exceeds_MRAM"},
        {"unsigned bytes(void) { return PIM_SLAB_BYTES(1 << 20, 4096 - 383); }", "range_exceeds"},
        {"char range[PIM_SLAB_BYTES_WITH_CACHE(48 << 10, 1, 64)]", "range_exceeds_MRAM"},
        {"char range[PIM_SLAB_BYTES_WITH_CACHE(12, 1, 2)]", "node_size_must_be"},
    };
    for (size_t index = 0; index < COUNT(rows); index++) {
        shell(1, "echo '%s;' | cc -fsyntax-only -Iroot/include -include pim_slab.h -xc -",
              rows[index].line);
        assert_contains(err, rows[index].reason);
    }
}

static void the_example_crosses_programs_and_engines(void **state)
{
    (void)state;
    tool(0, "run " TREE "build.c --tasklets 16 --save-mram tree");
    assert_string_equal(out, "the tree has 1000 keys\n");
    tool(0,
         "run " TREE "prune.c --tasklets 5 --load-mram tree --save-mram half --sanitize address");
    assert_string_equal(out, "freed 500 keys below 500\n");
    tool(0, "run " TREE "prune.c --tasklets 1 --load-mram half -o prune");
    assert_string_equal(out, "freed 0 keys below 500\n");
    tool(1, "run prune");
    assert_string_equal(out, "no tree: PIM_ERR_SLAB_ABSENT\n");
}

static void the_documented_recipe_links_no_heap(void **state)
{
    (void)state;
    with_sdk(0, "dpu-upmem-dpurte-clang -O2 -DNR_TASKLETS=2 -o kernel " TREE "build.c "
                "-Iroot/include -Iroot/src/dpu root/src/slab/*.c root/src/dpu/*.c");
    pim_error_t error;
    pim_program_t *program = pim_program_open("kernel", &error);
    assert_non_null(program);
    for (size_t index = 0; index < program->symbol_count; index++) {
        assert_null(strstr(program->symbols[index].name, "pim_heap"));
    }
    pim_program_close(program);
    tool(0, "run kernel");
}

/* How many nodes are neither live nor free. */
static uint32_t count_lost(const stopped_t *stopped)
{
    uint32_t nodes[STOPPED_NODES + 1 + STOPPED_TASKLETS * STOPPED_EACH];
    uint32_t count = stopped->drained;
    memcpy(nodes, stopped->free_nodes, sizeof stopped->free_nodes);
    for (uint32_t index = 0; index < STOPPED_TASKLETS * STOPPED_EACH; index++) {
        nodes[count] = stopped->live[index / STOPPED_EACH][index % STOPPED_EACH];
        count += nodes[count] != 0;
    }
    assert_in_range(count, 0, STOPPED_NODES);
    for (uint32_t index = 0; index < count; index++) {
        for (uint32_t other = 0; other < index; other++) {
            assert_int_not_equal(nodes[index], nodes[other]);
        }
    }
    return STOPPED_NODES - count;
}

static void a_stop_at_any_cycle_doubles_no_node_and_hangs_nothing(void **state)
{
    (void)state;
    enum { ENOUGH_CYCLES = 1000000 };
    pim_error_t error;
    pim_build_t build = {.design = pim_designs, .tasklets = STOPPED_TASKLETS};
    pim_words_add(&build.sources, KERNELS "stopped.c");
    pim_program_t *program = pim_build_timed(&build, &error);
    assert_non_null(program);
    pim_dpu_t *dpu = pim_dpu_create(program, &error);
    stopped_t *stopped = pim_dpu_variable(dpu, "stopped", sizeof *stopped);
    uint64_t limit = 0;
    for (bool finished = false; !finished;) {
        *stopped = (stopped_t){.step = STOPPED_INIT};
        assert_true(pim_dpu_launch(dpu, ENOUGH_CYCLES, &error));
        stopped->step = STOPPED_WORK;
        finished = pim_dpu_launch(dpu, ++limit, NULL);
        stopped->step = STOPPED_DRAIN;
        assert_true(pim_dpu_launch(dpu, ENOUGH_CYCLES, &error));
        assert_in_range(count_lost(stopped), 0, finished ? 0 : STOPPED_TASKLETS * STOPPED_CACHE);
        assert_in_range(limit, 1, ENOUGH_CYCLES);
    }
    assert_true(limit > 1000);
    pim_dpu_destroy(dpu);
    pim_program_close(program);
    pim_build_free(&build);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_contract_holds_on_both_engines),
        cmocka_unit_test(and_with_upmems_compiler),
        cmocka_unit_test(mistakes_get_their_file_and_line),
        cmocka_unit_test(impossible_constants_do_not_compile),
        cmocka_unit_test(the_example_crosses_programs_and_engines),
        cmocka_unit_test(the_documented_recipe_links_no_heap),
        cmocka_unit_test(a_stop_at_any_cycle_doubles_no_node_and_hangs_nothing),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
