#include "bench/attention/costs.h"
#include "device/transfer.h"
#include "support/test.h"

#include <stdlib.h>

#define STEP_CYCLES 3500000.0 /* 10 ms */

static pim_error_t error;

static void check(bool ok)
{
    if (!ok) {
        fail_msg("%s", error.text);
    }
}

static void compute_on(const pim_design_t *design)
{
    static const attention_job_t prompts[] = {{0, 0, 1}, {ATTENTION_SLOTS - 1, 0, 51}};
    static const attention_job_t next[] = {{0, 1, 2}, {ATTENTION_SLOTS - 1, 51, 52}};
    pim_program_t *program = pim_cache_build(design, PIM_TIMED_TASKLETS, &error);
    pim_cache_t cache = {0};
    check(program != NULL && pim_cache_open(&cache, program, 0, PIM_PREFILL_DEFAULT, 1, &error));
    check(pim_cache_run(&cache, ATTENTION_GROW, prompts, 2, 2) &&
          pim_cache_run(&cache, ATTENTION_ATTEND, prompts, 2, 2) &&
          pim_cache_run(&cache, ATTENTION_GROW, next, 2, 2) &&
          pim_cache_run(&cache, ATTENTION_ATTEND, next, 2, 2) && pim_cache_audit(&cache, 54));
    check(pim_cache_run(&cache, ATTENTION_RELEASE, next, 2, 2) && pim_cache_audit(&cache, 0));
    assert_false(pim_cache_audit(&cache, 1));
    pim_cache_close(&cache);
    pim_program_close(program);
}

static void every_design_computes_the_hosts_attention(void **state)
{
    (void)state;
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        compute_on(design);
    }
    compute_on(&pim_slab_as_design);
}

static void a_damaged_cache_is_noticed(void **state)
{
    (void)state;
    pim_program_t *program = pim_cache_build(NULL, 3, &error);
    pim_cache_t cache = {0};
    check(program != NULL && pim_cache_open(&cache, program, 64, PIM_PREFILL_DEFAULT, 1, &error) &&
          pim_cache_run(&cache, ATTENTION_ATTEND, &(attention_job_t){0, 0, 20}, 1, 1));
    for (uint32_t token = 0; cache.workload.mram != NULL && token < 20; token++) {
        cache.workload.mram[WORKLOAD_HEAP_AT + (token + 1) * ATTENTION_TOKEN_BYTES - 1] ^= 0x80;
    }
    assert_false(pim_cache_run(&cache, ATTENTION_ATTEND, &(attention_job_t){0, 20, 21}, 1, 1));
    assert_contains(error.text, "differs from the host's");
    pim_cache_close(&cache);
    pim_program_close(program);
}

/* Follows one group's slots, and charges a fixed time for each job. */
typedef struct {
    uint32_t tokens[ATTENTION_SLOTS];
    uint32_t most_blocks;
} ledger_t;

static double keep_books(const pim_step_t *step, void *context)
{
    ledger_t *ledger = context;
    uint32_t blocks = 0;
    for (const attention_job_t *job = step->released; job != step->released + step->releases;
         job++) {
        assert_int_equal(ledger->tokens[job->slot], job->to);
        ledger->tokens[job->slot] = 0;
    }
    for (const attention_job_t *job = step->jobs; job != step->jobs + step->count; job++) {
        assert_int_equal(ledger->tokens[job->slot], job->from);
        ledger->tokens[job->slot] = job->to;
        blocks += ATTENTION_BLOCKS(job->to);
    }
    ledger->most_blocks = blocks > ledger->most_blocks ? blocks : ledger->most_blocks;
    return step->count * STEP_CYCLES;
}

static pim_service_t serve(pim_prompt_t *items, uint32_t count, bool reserve, uint32_t capacity)
{
    static const uint32_t none[ATTENTION_SLOTS];
    ledger_t ledger = {0};
    pim_server_t server = {1, 512, reserve, capacity, keep_books, &ledger};
    pim_service_t service;
    assert_true(pim_serve(&server, &(pim_prompts_t){.items = items, .count = count}, &service));
    assert_memory_equal(ledger.tokens, none, sizeof none);
    assert_in_range(ledger.most_blocks, 0, capacity);
    assert_int_equal(service.served + service.too_long, count);
    return service;
}

static void a_lone_request_takes_the_sum_of_its_steps(void **state)
{
    (void)state;
    pim_service_t service = serve((pim_prompt_t[]){{2000000, 1, 3}}, 1, false, 256);
    double step = 10e-3 + 14e-3 + 0.1e-3 +
                  32 * (pim_transfer_seconds(true, 32, 384) + pim_transfer_seconds(false, 32, 128));
    assert_float_equal(service.seconds, (2 + 3 * step), 1e-6);
    assert_float_equal(service.token_seconds[0], step, 1e-6);
    assert_int_equal(service.output_tokens, 3);
    free(service.token_seconds);
}

static void reservation_limits_the_batch_and_growth_evicts(void **state)
{
    (void)state;
    pim_prompt_t items[] = {{0, 10, 400}, {0, 10, 400}, {0, 10, 400}, {0, 500, 13}, {0, 5, 0}};
    for (int reserve = 0; reserve < 2; reserve++) {
        pim_service_t service = serve(items, COUNT(items), reserve, 512);
        assert_int_equal(service.max_batch, reserve ? 2 : 3);
        assert_int_equal(service.evictions != 0, !reserve);
        assert_int_equal(service.too_long, 1);
        assert_int_equal(service.output_tokens, 1200);
        free(service.token_seconds);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_design_computes_the_hosts_attention),
        cmocka_unit_test(a_damaged_cache_is_noticed),
        cmocka_unit_test(a_lone_request_takes_the_sum_of_its_steps),
        cmocka_unit_test(reservation_limits_the_batch_and_growth_evicts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
