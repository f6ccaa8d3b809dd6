/* The stand-in charges a loop the instructions that it has on a DPU. */
#include "kernels/costs.h"
#include "support/test.h"
#include "timed/engine.h"
#include "toolchain/toolchain.h"

static pim_program_t *program;
static pim_dpu_t *dpu;
static pim_error_t error;

static int build_costs(void **state)
{
    (void)state;
    pim_build_t build = {.design = pim_designs, .tasklets = 1};
    pim_words_add(&build.sources, "%s/tests/toolchain/kernels/costs.c", pim_source_root);
    pim_words_split(&build.flags, "", "-DSTACK_SIZE_DEFAULT=512");
    program = pim_build_timed(&build, &error);
    pim_build_free(&build);
    dpu = program != NULL ? pim_dpu_create(program, &error) : NULL;
    return dpu == NULL;
}

static int close_costs(void **state)
{
    (void)state;
    pim_dpu_destroy(dpu);
    pim_program_close(program);
    return 0;
}

static uint32_t *variable(const char *name)
{
    return pim_dpu_variable(dpu, name, sizeof(uint32_t));
}

/* Launches as a host program would, so that a stack has its slack. */
static bool run(uint32_t action)
{
    *variable("action") = action;
    return pim_dpu_run(dpu, 0, &error);
}

static const char *only_warning(void)
{
    size_t count;
    const pim_warning_t *warnings = pim_dpu_warnings(dpu, &count);
    assert_int_equal(count, 1);
    return warnings->cause;
}

static uint32_t instructions_a_pass(uint32_t loop)
{
    assert_true(run(loop));
    return (*variable("instructions") + COSTS_PASSES / 2) / COSTS_PASSES;
}

/* Each pass also has an add for each pointer, and one that counts and jumps. */
static void a_pass_takes_a_dpus_instructions(void **state)
{
    (void)state;
    static const uint32_t expected[COSTS_LOOPS] = {
        [COSTS_ADD32] = 3 + 4,                      /* lw lw add sw */
        [COSTS_ADD64] = 3 + 5,                      /* ld ld add addc sd */
        [COSTS_SUM64] = 2 + 3,                      /* ld add addc */
        [COSTS_COUNT_BELOW64] = 3 + 5,              /* ld ld sub subc add */
        [COSTS_COUNT_EQUAL] = 3 + 4,                /* lw lw sub add */
        [COSTS_BYTE_PRODUCT] = 3 + 4,               /* lbs lbs mul_sl_sl add */
        [COSTS_CONSTANT_PRODUCT] = 2 + 5,           /* lw lsl lsl_add lsl_add sw */
        [COSTS_PRODUCT] = 3 + 3 + 8 + 8,            /* lw lw xor; __mulsi3, and the 8 bits of 200 */
        [COSTS_CONSTANT_QUOTIENT] = 2 + 2 + 10 + 7, /* lw xor; __udiv32, and 7 places */
        [COSTS_SHIFT_IN_BIT] = 2 + 3,               /* lw and lsl_add */
        [COSTS_SHIFT_OVER_WORD] = 2 + 3,            /* lw lsl or, as the bits may overlap */
        [COSTS_SHIFT64] = 3 + 7,                    /* ld lw and lsrx lsr or add */
        [COSTS_COUNT_BELOW_CONSTANT] = 2 + 4,       /* lw move sub add */
        [COSTS_TEST_NARROW_MASK] = 2 + 2,           /* lw, and an `and` that jumps */
        [COSTS_TEST_WIDE_MASK] = 2 + 3,             /* lw and jz */
        [COSTS_READ_COUNTER] = 1 + 1 + 4,           /* call; time lslx lsl jump */
        [COSTS_SET_COUNTER] = 1 + 3 + 5, /* move move call; lsl_add time_cfg lslx lsl jump */
        [COSTS_STORE_TO_MRAM] = 2 + 3,   /* add sd sdma */
    };
    uint32_t wrong = 0;
    for (uint32_t loop = 0; loop < COSTS_LOOPS; loop++) {
        uint32_t measured = instructions_a_pass(loop);
        if (measured != expected[loop]) {
            print_error("loop %u takes %u instructions, not %u\n", loop, measured, expected[loop]);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

/* PrIM's Arithmetic-Throughput adds 2^20 numbers on one tasklet in 2,365 ms as `float` and 3,508 ms
 * as `double`. At 350 MHz and 11 cycles a slot, less the DMAs, that is 71 and 105 slots a pass. */
static void a_floating_point_sum_takes_as_long_as_on_hardware(void **state)
{
    (void)state;
    assert_in_range(instructions_a_pass(COSTS_ADD_FLOAT), 71 * 92 / 100, 71 * 108 / 100);
    assert_in_range(instructions_a_pass(COSTS_ADD_DOUBLE), 105 * 92 / 100, 105 * 108 / 100);
}

/* A DPU has two loads and two jumps. Where clang joins the conditions, one jump more is left. */
static void joined_conditions_cost_as_jumps(void **state)
{
    (void)state;
    assert_in_range(instructions_a_pass(COSTS_TEST_EITHER), 3 + 4, 3 + 5);
}

static void a_word_of_mram_is_one_transfer(void **state)
{
    (void)state;
    assert_true(run(COSTS_SKEWED_IN_MRAM));
    assert_contains(only_warning(), "store of 8 bytes at 0xc: misaligned");
    assert_memory_equal(pim_dpu_bank(dpu)->bytes + 8, "\2\0\0\0\1\0\0\0", 8);
    assert_true(run(COSTS_SKEWED_ARGUMENT));
    assert_int_equal(*variable("sink"), 21);
    assert_int_equal(pim_dpu_counters(dpu)->dmas, 1);
    assert_true(run(COSTS_STORE_TO_MRAM));
    assert_int_equal(pim_dpu_counters(dpu)->dmas, COSTS_PASSES);
    assert_true(run(COSTS_SKEWED_IN_WRAM));
    assert_contains(only_warning(), "no multiple of 8");
}

static void a_stack_has_slack_under_a_host(void **state)
{
    (void)state;
    assert_true(run(COSTS_FRAME_IN_SLACK));
    assert_contains(only_warning(), "stack overflow");
    assert_false(pim_dpu_launch(dpu, 0, &error));
    assert_false(run(COSTS_FRAME_PAST_SLACK));
    assert_contains(error.text, "stack overflow: more than 512 bytes");
}

static void free_instructions_take_no_iram(void **state)
{
    (void)state;
    const pim_symbol_t *function = pim_program_symbol(program, "add64");
    assert_true(function->instructions < function->bytes / PIM_INSTRUCTION_BYTES);
    assert_true(program->iram_instructions < program->instructions);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_word_of_mram_is_one_transfer),
        cmocka_unit_test(a_pass_takes_a_dpus_instructions),
        cmocka_unit_test(a_floating_point_sum_takes_as_long_as_on_hardware),
        cmocka_unit_test(joined_conditions_cost_as_jumps),
        cmocka_unit_test(a_stack_has_slack_under_a_host),
        cmocka_unit_test(free_instructions_take_no_iram),
    };
    return cmocka_run_group_tests(tests, build_costs, close_costs);
}
