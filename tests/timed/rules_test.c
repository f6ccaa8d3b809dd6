/* The timed engine against the published behaviour of a DPU. It prints the figures of
 * docs/timing.md. */
#include "kernels/rules.h"
#include "support/test.h"
#include "timed/engine.h"
#include "toolchain/toolchain.h"

#define CYCLE_LIMIT 100000000u

static pim_program_t *program;
static pim_dpu_t *dpu;
static pim_error_t error;

static pim_program_t *build_rules(const char *flags)
{
    pim_build_t build = {.design = pim_designs, .tasklets = 24};
    pim_words_add(&build.sources, "%s/tests/timed/kernels/rules.c", pim_source_root);
    pim_words_split(&build.flags, "", flags);
    pim_program_t *built = pim_build_timed(&build, &error);
    pim_build_free(&build);
    return built;
}

static int set_up(void **state)
{
    (void)state;
    program = build_rules("");
    dpu = program != NULL ? pim_dpu_create(program, &error) : NULL;
    return dpu != NULL ? 0 : -1;
}

static int tear_down(void **state)
{
    (void)state;
    pim_dpu_destroy(dpu);
    pim_program_close(program);
    return 0;
}

static bool launch(rules_t rules, uint64_t cycle_limit)
{
    pim_dpu_reload(dpu);
    *(rules_t *)pim_dpu_variable(dpu, "rules", sizeof rules) = rules;
    return pim_dpu_launch(dpu, cycle_limit, &error);
}

/* The cycles of the whole DPU, divided by the passes that all its tasklets made. */
static double cycles(uint32_t action, uint32_t active, uint32_t a, uint32_t b)
{
    assert_true(launch((rules_t){action, active, a, b}, CYCLE_LIMIT));
    return (double)pim_dpu_counters(dpu)->cycles / (RULES_PASSES * active);
}

static void assert_near(double measured, double expected, double share)
{
    if (measured < expected * (1 - share) || measured > expected * (1 + share)) {
        fail_msg("%.2f is not within %.0f%% of %.2f", measured, share * 100, expected);
    }
}

static void throughput_grows_to_eleven_tasklets(void **state)
{
    (void)state;
    double lone = cycles(RULES_STORE, 1, 0, 0);
    for (uint32_t active = 1; active <= 24; active++) {
        double speed_up = lone / cycles(RULES_STORE, active, 0, 0);
        print_message("%2u tasklets: %.2fx\n", active, speed_up);
        assert_near(speed_up, active < 11 ? active : 11, 0.02);
    }
}

/* The cycles from issuing a transfer to issuing the next instruction, with nothing else going on.
 */
static double lone_dma(uint32_t action, uint32_t bytes)
{
    double waiting = 0;
    (void)cycles(action, 1, 0, bytes);
    for (uint32_t pc = 0; pc < program->instructions; pc++) {
        waiting += (double)pim_dpu_accounts(dpu)[pc].cycles[PIM_IN_DMA];
    }
    return waiting / RULES_PASSES;
}

static void dma_costs_what_hardware_does(void **state)
{
    (void)state;
    for (uint32_t bytes = 8; bytes <= 2048; bytes *= 2) {
        double read = lone_dma(RULES_READ, bytes);
        double write = lone_dma(RULES_WRITE, bytes);
        double saturated = cycles(RULES_READ, 16, 0, bytes);
        print_message("%4u B: read %.0f, write %.0f, saturated %.0f\n", bytes, read, write,
                      saturated);
        assert_near(read, 77 + 0.5 * bytes, 0.1);
        assert_near(write, 61 + 0.5 * bytes, 0.1);
        assert_near(saturated, (bytes > 1024 ? 76.2 : 38.1) + 0.545 * bytes, 0.1);
    }
}

static void multiply_and_divide_cost_by_operand(void **state)
{
    (void)state;
    assert_near(cycles(RULES_MULTIPLY, 1, 255, 70000) - cycles(RULES_MULTIPLY, 1, 70000, 1), 7 * 11,
                0.01);
    assert_near(cycles(RULES_DIVIDE, 1, 1024, 2) - cycles(RULES_DIVIDE, 1, 1, 2), 10 * 11, 0.01);
}

static void a_narrow_store_to_mram_is_two_transfers(void **state)
{
    (void)state;
    (void)cycles(RULES_DEREFERENCE, 1, 12, 0);
    assert_int_equal(pim_dpu_counters(dpu)->dmas, 2 * RULES_PASSES);
    assert_int_equal(pim_dpu_bank(dpu)->bytes[12], (uint8_t)(RULES_PASSES - 1));
}

static void broken_rules_stop_the_dpu(void **state)
{
    (void)state;
    static const struct {
        rules_t rules;
        const char *message;
    } cases[] = {
        {{RULES_READ, 1, 4, 8}, "tasklet 0 in main: DMA read of 8 bytes at MRAM 0x4,"},
        {{RULES_WRITE, 1, 4, 8}, "MRAM address must be 8-aligned"},
        {{RULES_READ, 1, 0, 2056}, "multiple of 8 from 8 to 2048"},
        {{RULES_READ, 1, PIM_BANK_BYTES - 8, 16}, "inside the 64 MiB"},
        {{RULES_READ_TO, 1, 4, 8}, "WRAM address must be 8-aligned"},
        {{RULES_READ_TO, 1, 65536, 8}, "inside WRAM"},
        {{RULES_DEREFERENCE, 1, 2, 0}, "misaligned"},
        {{RULES_DEREFERENCE, 1, PIM_BANK_BYTES, 0}, "outside WRAM and MRAM"},
        {{RULES_DIVIDE, 1, 1, 0}, "division by zero"},
        {{RULES_LOCK, 3, 0, 0}, "tasklet 2 in main waits for a mutex that tasklet 0 holds"},
        {{RULES_BARRIER, 2, 0, 0},
         "deadlock\n  tasklet 0 in barrier_wait sleeps, called from main"},
        {{RULES_DEEP_FRAME, 1, 0, 0}, "in deep_frame: stack overflow"},
        {{RULES_RETURN, 1, 7, 0}, "tasklet 0 returned 7"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        assert_false(launch(cases[index].rules, CYCLE_LIMIT));
        assert_contains(error.text, cases[index].message);
    }
    assert_false(launch((rules_t){RULES_STORE, 1, 0, 0}, 5000));
    assert_contains(error.text, "in main: the cycle limit of 5000");
    assert_true(launch((rules_t){RULES_BARRIER, 24, 0, 0}, CYCLE_LIMIT));
}

static void programs_must_fit(void **state)
{
    (void)state;
    assert_null(build_rules("-DTOO_MUCH_IRAM"));
    assert_contains(error.text, "too large for IRAM");
    assert_contains(error.text, "long_function");
    assert_null(build_rules("-DTOO_MUCH_WRAM"));
    assert_contains(error.text, "too large for WRAM");
    assert_contains(error.text, "ballast");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(throughput_grows_to_eleven_tasklets),
        cmocka_unit_test(dma_costs_what_hardware_does),
        cmocka_unit_test(multiply_and_divide_cost_by_operand),
        cmocka_unit_test(a_narrow_store_to_mram_is_two_transfers),
        cmocka_unit_test(broken_rules_stop_the_dpu),
        cmocka_unit_test(programs_must_fit),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
