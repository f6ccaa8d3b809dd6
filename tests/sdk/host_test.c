/* dpu.h, as a host program uses it. */
#include "kernels/arithmetic.h"
#include "platform/random.h"
#include "support/shell.h"

#include <dpu_log.h>
#include <math.h>
#include <string.h>

#define KERNELS "root/tests/sdk/kernels/"
#define DPUS 70u /* two ranks */
#define OK(call) assert_int_equal(call, DPU_OK)

static struct dpu_set_t set;

static int build_kernels(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    tool(0, "cc -O2 -DNR_TASKLETS=3 -DSTACK_SIZE_DEFAULT=256 -DSTACK_SIZE_TASKLET_1=2048 -o "
            "echo " KERNELS "echo.c");
    return 0;
}

static int load_echo(void **state)
{
    (void)state;
    return dpu_alloc(DPUS, NULL, &set) != DPU_OK || dpu_load(set, "echo", NULL) != DPU_OK;
}

static int free_set(void **state)
{
    (void)state;
    return dpu_free(set) != DPU_OK;
}

static void give(struct dpu_set_t dpus, uint32_t number, uint32_t passes)
{
    OK(dpu_broadcast_to(dpus, "input", 0, (uint32_t[]){number, passes}, 8, DPU_XFER_DEFAULT));
}

static uint64_t fetch(uint32_t dpu, const char *symbol, size_t bytes)
{
    uint64_t value = 0;
    OK(dpu_copy_from(pim_dpu_part(set, dpu, false), symbol, 0, &value, bytes));
    return value;
}

static void each_dpu_has_its_own_memory(void **state)
{
    (void)state;
    uint64_t words[DPUS] = {0};
    struct dpu_set_t dpu;
    uint32_t index;
    DPU_FOREACH (set, dpu, index) {
        words[index] = index * 10000;
        OK(dpu_prepare_xfer(dpu, &words[index]));
    }
    assert_int_equal(index, DPUS);
    OK(dpu_push_xfer(set, DPU_XFER_TO_DPU, DPU_MRAM_HEAP_POINTER_NAME, 0, 8, DPU_XFER_NO_RESET));
    give(set, 8, 0);
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    OK(dpu_prepare_xfer(pim_dpu_part(set, 5, false), NULL));
    OK(dpu_push_xfer(set, DPU_XFER_FROM_DPU, "kept", 0, 8, DPU_XFER_DEFAULT));
    OK(dpu_push_xfer(set, DPU_XFER_FROM_DPU, "initialised", 0, 8, DPU_XFER_DEFAULT)); /* to none */
    for (index = 0; index < DPUS; index++) {
        assert_int_equal(words[index], index * 10000 + (index != 5 ? 7 + 125 : 0));
    }
}

static void a_launch_keeps_variables_and_a_load_resets_them(void **state)
{
    (void)state;
    give(set, 8, 0);
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    FILE *file = fopen("log", "w");
    OK(dpulog_read_for_dpu(set.dpu, file));
    assert_int_equal(dpu_log_read(set, file), DPU_ERR_INVALID_DPU_SET);
    assert_int_equal(fclose(file), 0);
    shell(0, "cat log");
    assert_string_equal(out, "launch 102\n");

    struct dpu_program_t *program;
    struct dpu_symbol_t symbol;
    uint64_t kept;
    OK(dpu_load(set, "echo", &program));
    OK(dpu_get_symbol(program, "kept", &symbol));
    OK(dpu_copy_from_symbol(pim_dpu_part(set, 69, false), symbol, 0, &kept, 8));
    assert_int_equal(kept, 8 + 125);
    assert_int_equal(fetch(69, "launches", 4), 100);
    assert_int_equal(fetch(69, "initialised", 8), 7);
}

static void each_tasklet_has_the_stack_it_asked_for(void **state)
{
    (void)state;
    uint32_t words[3];
    give(set, 8, 0);
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    OK(dpu_copy_from(pim_dpu_part(set, 0, false), "stack_words", 0, words, sizeof words));
    assert_in_range(words[0], 32, 64);
    assert_int_equal(words[1], words[0] + (2048 - 256) / 4);
    assert_int_equal(words[2], words[0]);
}

static void a_dma_drops_low_address_bits(void **state)
{
    (void)state;
    OK(dpu_copy_to(set, DPU_MRAM_HEAP_POINTER_NAME, 0, &(uint64_t){5000}, 8));
    give(set, 1003, 0);
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    assert_int_equal(fetch(0, "kept", 8), 5007);
}

static void each_wrong_call_has_its_error(void **state)
{
    (void)state;
    uint64_t words[3] = {1, 2, 3};
    struct dpu_set_t other;
    assert_int_equal(dpu_copy_to(set, "kept", 4, words, 8), DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, "kept", 0, words, 12), DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, "input", 2, words, 4), DPU_ERR_INVALID_WRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, "input", 0, words, 6), DPU_ERR_INVALID_WRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, "kept", 0, words, 24), DPU_ERR_INVALID_SYMBOL_ACCESS);
    assert_int_equal(dpu_copy_to(set, DPU_MRAM_HEAP_POINTER_NAME, (64u << 20) - 24, words, 8),
                     DPU_ERR_INVALID_SYMBOL_ACCESS);
    OK(dpu_copy_to(set, DPU_MRAM_HEAP_POINTER_NAME, (64u << 20) - 32, words, 8));
    assert_int_equal(dpu_copy_to(set, "main", 0, words, 8), DPU_ERR_INVALID_IRAM_ACCESS);
    assert_int_equal(dpu_copy_to(set, "absent", 0, words, 8), DPU_ERR_UNKNOWN_SYMBOL);
    assert_int_equal(dpu_copy_to(set, "kept", 0, NULL, 8), DPU_ERR_INVALID_MEMORY_TRANSFER);
    assert_int_equal(dpu_copy_from(set, "kept", 0, words, 8), DPU_ERR_INVALID_DPU_SET);
    assert_int_equal(fetch(0, "kept", 8), 0);
    assert_int_equal(dpu_free(pim_dpu_part(set, 0, true)), DPU_ERR_INVALID_DPU_SET);
    assert_int_equal(dpu_launch(set, (dpu_launch_policy_t)7), DPU_ERR_INVALID_LAUNCH_POLICY);
    assert_int_equal(dpu_load(set, "absent", NULL), DPU_ERR_ELF_NO_SUCH_FILE);
    assert_int_equal(dpu_load(set, KERNELS "echo.c", NULL), DPU_ERR_ELF_INVALID_FILE);
    assert_int_equal(dpu_alloc(0, NULL, &other), DPU_ERR_ALLOCATION);
    assert_int_equal(dpu_alloc(2560 - DPUS + 1, NULL, &other), DPU_ERR_ALLOCATION);

    OK(dpu_alloc(DPU_ALLOCATE_ALL, NULL, &other));
    assert_int_equal(dpu_launch(other, DPU_SYNCHRONOUS), DPU_ERR_NO_PROGRAM_LOADED);
    assert_int_equal(dpu_copy_to(other, "kept", 0, words, 8), DPU_ERR_NO_PROGRAM_LOADED);
    OK(dpu_free(other));
    assert_int_equal(dpu_free(other), DPU_ERR_INVALID_DPU_SET);
    assert_int_equal(dpu_sync(other), DPU_ERR_INVALID_DPU_SET);
    char *text = dpu_error_to_string(DPU_ERR_INVALID_MRAM_ACCESS);
    assert_contains(text, "multiples of 8");
    free(text);
}

static void ranks_run_asynchronously(void **state)
{
    (void)state;
    struct dpu_set_t rank;
    uint32_t index;
    uint32_t count;
    bool done;
    bool fault;
    OK(dpu_get_nr_ranks(set, &count));
    assert_int_equal(count, 2);
    DPU_RANK_FOREACH (set, rank, index) {
        OK(dpu_get_nr_dpus(rank, &count));
        assert_int_equal(count, index == 0 ? 64 : DPUS - 64);
        give(rank, 8 + 8 * index, 2000);
        OK(dpu_launch(rank, DPU_ASYNCHRONOUS));
    }
    assert_int_equal(fetch(64, "kept", 8), 7 + 62); /* waits for that rank */
    do {
        OK(dpu_status(set, &done, &fault));
    } while (!done);
    assert_false(fault);
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_sync(set));
    assert_int_equal(fetch(63, "launches", 4), 103);
    OK(dpu_launch(set, DPU_ASYNCHRONOUS)); /* and is freed while it runs */
}

static void a_fault_is_reported_once(void **state)
{
    (void)state;
    bool done;
    bool fault;
    give(set, 8, 0);
    give(pim_dpu_part(set, 66, false), 0, 0);
    assert_int_equal(dpu_launch(set, DPU_SYNCHRONOUS), DPU_ERR_DPU_FAULT);
    assert_int_equal(fetch(67, "kept", 8), 7 + 125);
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_sync(pim_dpu_part(set, 0, true)));
    assert_int_equal(dpu_sync(set), DPU_ERR_DPU_FAULT);
    OK(dpu_sync(set));
    OK(dpu_status(set, &done, &fault));
    assert_true(done && fault);
}

/* Exponents near the ends and the middle of both formats, and fractions that round awkwardly. */
static number_t awkward(pim_random_t *random)
{
    static const uint64_t tops[] = {0x000, 0x001, 0x008, 0x36a, 0x380, 0x3f8, 0x3ff, 0x400, 0x41e,
                                    0x43e, 0x47e, 0x4f0, 0x5f0, 0x7f0, 0x7f8, 0x7fe, 0x7ff};
    uint64_t bits = pim_random_next(random);
    uint64_t fraction = bits >> (12 + pim_random_below(random, 52)) << pim_random_below(random, 52);
    uint32_t form = pim_random_below(random, 8);
    fraction = form == 0 ? 0 : form < 3 ? ~fraction : form < 5 ? bits >> 1 : fraction;
    return (number_t){form == 7 ? bits
                                : bits << 63 | tops[pim_random_below(random, COUNT(tops))] << 52 |
                                      (fraction & ((UINT64_C(1) << 52) - 1))};
}

static void assert_same_real(double found, double expected)
{
    if (isnan(expected) ? !isnan(found)
                        : found != expected || !signbit(found) != !signbit(expected)) {
        fail_msg("%a is not %a", found, expected);
    }
}

static void software_arithmetic_agrees_with_the_host(void **state)
{
    (void)state;
#if __FLT_EVAL_METHOD__ != 0
    skip(); /* this host rounds twice */
#endif
    static number_t operands[CASES][2];
    static results_t results[CASES];
    pim_random_t random = pim_random_seeded(1);
    for (uint32_t index = 0; index < CASES; index++) {
        operands[index][0] = awkward(&random);
        operands[index][1] = awkward(&random);
    }
    struct dpu_set_t dpu = pim_dpu_part(set, 0, false);
    tool(0, "cc -Oz -DNR_TASKLETS=4 -o arithmetic " KERNELS "arithmetic.c");
    OK(dpu_load(dpu, "arithmetic", NULL));
    OK(dpu_copy_to(dpu, "operands", 0, operands, sizeof operands));
    OK(dpu_launch(dpu, DPU_SYNCHRONOUS));
    OK(dpu_copy_from(dpu, "results", 0, results, sizeof results));
    for (uint32_t index = 0; index < CASES; index++) {
        results_t expected;
        calculate(operands[index][0], operands[index][1], &expected);
        for (size_t each = 0; each < COUNT(expected.wide); each++) {
            assert_same_real(results[index].wide[each], expected.wide[each]);
            assert_same_real(results[index].narrow[each], expected.narrow[each]);
        }
        assert_memory_equal(results[index].whole, expected.whole, sizeof expected.whole);
    }
}

#define SET_TEST(test) cmocka_unit_test_setup_teardown(test, load_echo, free_set)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SET_TEST(each_dpu_has_its_own_memory),
        SET_TEST(a_launch_keeps_variables_and_a_load_resets_them),
        SET_TEST(each_tasklet_has_the_stack_it_asked_for),
        SET_TEST(a_dma_drops_low_address_bits),
        SET_TEST(each_wrong_call_has_its_error),
        SET_TEST(ranks_run_asynchronously),
        SET_TEST(a_fault_is_reported_once),
        SET_TEST(software_arithmetic_agrees_with_the_host),
    };
    return cmocka_run_group_tests(tests, build_kernels, leave_shell);
}
