/* What the checker finds in a real DPU's executable. */
#include "assembler.h"
#include "timed/check/check.h"

#define RETURN LOGIC_IMM(CALL, ZERO, LINK)
#define IF_ID(id, target) (ARITHMETIC_IMM(SUB, ZERO, ID) | imm(id, 8) | IF(Z) | (target))

/* Launches the loaded program on a DPU of its own. Gives the summary, or "" if all is sound. */
static const char *check_program(void)
{
    static pim_error_t summary;
    pim_checker_t *checker = pim_checker_open(NULL, &error);
    pim_dpu_t *checked = pim_dpu_create(program, &error);
    pim_check_dpu(checker, checked, 0);
    assert_true(pim_dpu_run(checked, 0, &error));
    assert_runs();
    assert_int_equal(pim_dpu_counters(checked)->cycles, pim_dpu_counters(dpu)->cycles);
    pim_dpu_destroy(checked);
    bool is_sound = pim_checker_finish(checker, &summary);
    pim_checker_close(checker);
    return is_sound ? "" : summary.text;
}

static const char *read_into_variable(uint32_t words)
{
    LOAD_WITH(SYMBOLS({"buffer", 64, 20, IN_WRAM}), MOVE(0, 64), MOVE(1, 0),
              DMA(LDMA, 0, 1, words));
    return check_program();
}

static void a_dma_may_round_up_and_no_more(void **state)
{
    (void)state;
    assert_string_equal(read_into_variable(3), "");
    assert_contains(read_into_variable(4), "1 report: 1 bounds");
}

static const char *free_with_status(uint32_t status)
{
    LOAD_WITH(SYMBOLS({"pim_free", IRAM_AT(3), 16, IN_CODE}), MOVE(0, 4096), JUMP(LINK, 3), STOP,
              MOVE(0, status), RETURN);
    return check_program();
}

static void a_refused_free_is_reported(void **state)
{
    (void)state;
    assert_string_equal(free_with_status(0), "");
    assert_contains(free_with_status(9), "1 report: 1 block");
}

/* Thread 0 calls mem_reset before or after it starts thread 1, which calls mem_alloc. */
static const char *reset_and_boot(bool resets_first)
{
    word_t reset = JUMP(LINK, 7);
    word_t boot = BOOT(ZERO, 1);
    LOAD_WITH(SYMBOLS({"mem_reset", IRAM_AT(7), 8, IN_CODE}, {"mem_alloc", IRAM_AT(8), 8, IN_CODE}),
              IF_ID(1, 4), resets_first ? reset : boot, resets_first ? boot : reset, STOP,
              MOVE(0, 8), JUMP(LINK, 8), STOP, RETURN, RETURN);
    return check_program();
}

static void a_reset_must_come_before_the_others_start(void **state)
{
    (void)state;
    assert_string_equal(reset_and_boot(true), "");
    assert_contains(reset_and_boot(false), "1 report: 1 race");
}

static void count_and_report(pim_dpu_t *checked, uint32_t tasklet, void *reports)
{
    assert_int_equal(tasklet, 0);
    assert_int_equal(pim_dpu_counters(checked)->dmas, 0);
    *(size_t *)reports += pim_check_report(checked);
}

static void an_observer_learns_of_a_finding_before_it_happens(void **state)
{
    (void)state;
    (void)read_into_variable(4);
    size_t reports = 0;
    pim_checker_t *checker = pim_checker_open(NULL, &error);
    pim_dpu_t *checked = pim_dpu_create(program, &error);
    pim_check_dpu(checker, checked, 0);
    pim_check_observe(checked, count_and_report, &reports);
    assert_true(pim_dpu_run(checked, 0, &error));
    assert_int_equal(reports, 1);
    pim_dpu_destroy(checked);
    pim_checker_close(checker);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dma_may_round_up_and_no_more),
        cmocka_unit_test(a_refused_free_is_reported),
        cmocka_unit_test(a_reset_must_come_before_the_others_start),
        cmocka_unit_test(an_observer_learns_of_a_finding_before_it_happens),
    };
    return cmocka_run_group_tests(tests, create_dpu, destroy_dpu);
}
