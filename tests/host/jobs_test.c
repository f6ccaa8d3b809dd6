/* Queues, callbacks, and reaching DPUs while they run. A test shows that a call does not wait by
 * making it while an earlier job cannot end. */
#include "fixture.h"
#include "platform/thread.h"

#include <dpu_memory.h>
#include <dpu_program.h>
#include <dpu_runner.h>

#define RANKS 2
#define ASYNC_AND(flags) ((dpu_callback_flags_t)(DPU_CALLBACK_ASYNC | (flags)))

typedef struct {
    int entered[RANKS];
    int may_leave;
    int left;
} door_t;

static void raise_flag(int *flag)
{
    __atomic_store_n(flag, 1, __ATOMIC_RELEASE);
}

static void spin_until(const int *flag)
{
    while (!__atomic_load_n(flag, __ATOMIC_ACQUIRE)) {
        pim_thread_sleep(200);
    }
}

static dpu_error_t stand_in_door(struct dpu_set_t rank, uint32_t index, void *argument)
{
    (void)rank;
    door_t *door = argument;
    raise_flag(&door->entered[index % RANKS]);
    spin_until(&door->may_leave);
    (void)__atomic_add_fetch(&door->left, 1, __ATOMIC_ACQ_REL);
    return DPU_OK;
}

static dpu_error_t count_call(struct dpu_set_t rank, uint32_t index, void *calls)
{
    (void)rank;
    (void)index;
    (void)__atomic_add_fetch((int *)calls, 1, __ATOMIC_ACQ_REL);
    return DPU_OK;
}

static void queued_jobs_wait_their_turn_and_the_caller_does_not(void **state)
{
    (void)state;
    door_t door = {0};
    uint32_t input = 1;
    uint32_t totals[DPUS] = {0};
    struct dpu_set_t dpu;
    uint32_t index;
    bool done;
    bool fault;
    OK(dpu_callback(set, stand_in_door, &door, DPU_CALLBACK_ASYNC));
    OK(dpu_broadcast_to(set, "input", 0, &input, sizeof input, DPU_XFER_ASYNC));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    DPU_FOREACH (set, dpu, index) {
        OK(dpu_prepare_xfer(dpu, &totals[index]));
    }
    OK(dpu_push_xfer(set, DPU_XFER_FROM_DPU, "total", 0, 4, DPU_XFER_ASYNC));
    await(&door.entered[0]);
    await(&door.entered[1]);
    OK(dpu_status(set, &done, &fault));
    assert_false(done);
    input = 10; /* its job has not read it yet */
    raise_flag(&door.may_leave);
    OK(dpu_sync(set));
    for (index = 0; index < DPUS; index++) {
        assert_int_equal(totals[index], 200);
    }
}

static void a_rank_does_not_wait_for_another(void **state)
{
    (void)state;
    door_t door = {0};
    OK(dpu_callback(pim_dpu_part(set, 0, true), stand_in_door, &door, DPU_CALLBACK_ASYNC));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    assert_int_equal(get(dpu_number(65), "total"), 1000);
    raise_flag(&door.may_leave);
    assert_int_equal(get(dpu_number(0), "total"), 1000);
}

/* Neither rank's call can end before the other's has begun. */
static dpu_error_t shake_hands(struct dpu_set_t rank, uint32_t index, void *argument)
{
    door_t *door = argument;
    raise_flag(&door->entered[index]);
    spin_until(&door->entered[1 - index]);
    return rank.list.ranks == set.list.ranks + index ? DPU_OK : DPU_ERR_INTERNAL;
}

static void a_waited_callback_has_its_ranks_side_by_side(void **state)
{
    (void)state;
    door_t door = {0};
    OK(dpu_callback(set, shake_hands, &door, DPU_CALLBACK_DEFAULT));
    assert_true(door.entered[0] && door.entered[1]);
}

static dpu_error_t launch_and_collect(struct dpu_set_t rank, uint32_t index, void *argument)
{
    uint32_t *totals = (uint32_t *)argument + (index != UINT32_MAX ? index * 64 : 0);
    struct dpu_set_t dpu;
    uint32_t each;
    DPU_CHECK(dpu_launch(rank, DPU_SYNCHRONOUS), return __error);
    DPU_FOREACH (rank, dpu, each) {
        DPU_CHECK(dpu_prepare_xfer(dpu, &totals[each]), return __error);
    }
    return dpu_push_xfer(rank, DPU_XFER_FROM_DPU, "total", 0, 4, DPU_XFER_DEFAULT);
}

static void a_callback_goes_ahead_of_the_queue_with_its_own_buffers(void **state)
{
    (void)state;
    door_t door = {0};
    uint32_t first[DPUS] = {0};
    uint32_t second[DPUS] = {0};
    uint32_t last = 0;
    OK(dpu_prepare_xfer(dpu_number(65), &last));
    OK(dpu_callback(set, stand_in_door, &door, DPU_CALLBACK_ASYNC));
    OK(dpu_callback(set, launch_and_collect, first, DPU_CALLBACK_ASYNC));
    OK(dpu_callback(set, launch_and_collect, second, ASYNC_AND(DPU_CALLBACK_SINGLE_CALL)));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    raise_flag(&door.may_leave);
    OK(dpu_sync(set));
    OK(dpu_push_xfer(set, DPU_XFER_FROM_DPU, "total", 0, 4, DPU_XFER_DEFAULT));
    for (uint32_t index = 0; index < DPUS; index++) {
        assert_int_equal(first[index], 1000);
        assert_int_equal(second[index], 2000);
    }
    assert_int_equal(last, 3000);
}

static void a_single_call_waits_for_every_rank(void **state)
{
    (void)state;
    const dpu_callback_flags_t ways[] = {
        ASYNC_AND(DPU_CALLBACK_SINGLE_CALL),
        ASYNC_AND(DPU_CALLBACK_SINGLE_CALL | DPU_CALLBACK_NONBLOCKING)};
    for (size_t way = 0; way < COUNT(ways); way++) {
        door_t door = {0};
        int calls = 0;
        OK(dpu_callback(dpu_number(65), stand_in_door, &door, DPU_CALLBACK_ASYNC));
        OK(dpu_callback(set, count_call, &calls, ways[way]));
        await(&door.entered[UINT32_MAX % RANKS]);
        pim_thread_sleep(5000);
        assert_int_equal(__atomic_load_n(&calls, __ATOMIC_ACQUIRE), 0);
        raise_flag(&door.may_leave);
        OK(dpu_sync(set));
        assert_int_equal(calls, 1);
        OK(dpu_callback(set, count_call, &calls, DPU_CALLBACK_SINGLE_CALL));
        assert_int_equal(calls, 2);
    }
}

static void a_nonblocking_callback_holds_up_no_job(void **state)
{
    (void)state;
    door_t door = {0};
    OK(dpu_callback(set, stand_in_door, &door, ASYNC_AND(DPU_CALLBACK_NONBLOCKING)));
    OK(dpu_launch(set, DPU_SYNCHRONOUS));
    assert_int_equal(get(dpu_number(0), "total"), 1000);
    raise_flag(&door.may_leave);
    OK(dpu_sync(set));
    assert_int_equal(door.left, RANKS);
    assert_int_equal(dpu_callback(set, count_call, NULL, DPU_CALLBACK_NONBLOCKING),
                     DPU_ERR_NONBLOCKING_SYNC_CALLBACK);
}

static dpu_error_t time_out(struct dpu_set_t rank, uint32_t index, void *door)
{
    (void)stand_in_door(rank, index, door);
    return index == 1 ? DPU_ERR_TIMEOUT : DPU_OK;
}

static void a_failed_job_drops_those_behind_it_on_its_rank(void **state)
{
    (void)state;
    door_t door = {0};
    int calls = 0;
    OK(dpu_callback(set, time_out, &door, DPU_CALLBACK_ASYNC));
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_callback(set, count_call, &calls, ASYNC_AND(DPU_CALLBACK_SINGLE_CALL)));
    raise_flag(&door.may_leave);
    assert_int_equal(dpu_sync(set), DPU_ERR_TIMEOUT);
    assert_int_equal(calls, 0);
    assert_int_equal(get(dpu_number(0), "total"), 1000);
    assert_int_equal(get(dpu_number(64), "total"), 0);
}

static void the_log_can_be_read_before_a_fault_is_returned(void **state)
{
    (void)state;
    put(dpu_number(65), "input", 0);
    start_listening();
    OK(dpu_launch(set, DPU_ASYNCHRONOUS));
    OK(dpu_log_read(dpu_number(65), stderr));
    const char *text = heard();
    assert_contains(text, "pim-emu: DPU 65: tasklet 0");
    assert_contains(text, "=== DPU#0x10001 ===\n");
    assert_contains(text, "input 0\n");
    assert_int_equal(dpu_get_run_context(set.list.ranks[1])->dpu_in_fault[0], 1 << 1);
    assert_int_equal(dpu_sync(set), DPU_ERR_DPU_FAULT);
}

static dpu_error_t queue_more(struct dpu_set_t rank, uint32_t index, void *calls)
{
    (void)count_call(rank, index, calls);
    return *(int *)calls < 100 ? dpu_callback(rank, queue_more, calls, DPU_CALLBACK_ASYNC) : DPU_OK;
}

static void freeing_waits_for_jobs_that_callbacks_add(void **state)
{
    (void)state;
    struct dpu_set_t one;
    int calls = 0;
    OK(dpu_alloc(1, NULL, &one));
    OK(dpu_callback(one, queue_more, &calls, DPU_CALLBACK_ASYNC));
    OK(dpu_free(one));
    assert_int_equal(calls, 100);
}

static void a_lock_keeps_jobs_off_a_rank(void **state)
{
    (void)state;
    struct dpu_rank_t *rank = set.list.ranks[1];
    door_t door = {0};
    dpu_lock_rank(rank);
    assert_int_equal(dpu_trylock_rank(rank), 0);
    dpu_unlock_rank(rank);
    OK(dpu_callback(set, stand_in_door, &door, DPU_CALLBACK_ASYNC));
    await(&door.entered[0]);
    assert_int_not_equal(dpu_trylock_rank(set.list.ranks[0]), 0);
    assert_int_equal(get(dpu_number(64), "input"), 1);
    assert_false(__atomic_load_n(&door.entered[1], __ATOMIC_ACQUIRE));
    dpu_unlock_rank(rank);
    raise_flag(&door.may_leave);
    OK(dpu_sync(set));
    assert_int_equal(door.left, RANKS);
}

/* ---- Beside a launch. These come last, as from then on every DPU gets a thread at once. ---- */

static void load_on_three(struct dpu_set_t *three, const char *kernel)
{
    OK(dpu_alloc(3, NULL, three));
    OK(dpu_load(*three, kernel, NULL));
}

static void wram_is_reached_while_all_dpus_run(void **state)
{
    (void)state;
    struct dpu_set_t three;
    struct dpu_set_t dpu;
    int calls = 0;
    bool done;
    bool fault;
    load_on_three(&three, "worker");
    put(three, "gate", 0);
    OK(dpu_launch(three, DPU_ASYNCHRONOUS));
    DPU_FOREACH (three, dpu) {
        for (uint32_t started = 0; started == 0; pim_thread_sleep(200)) {
            OK(dpu_prepare_xfer(dpu, &started));
            OK(dpu_push_xfer(three, DPU_XFER_FROM_DPU, "started", 0, 4, DPU_XFER_PARALLEL));
        }
    }
    OK(dpu_callback(three, count_call, &calls, DPU_CALLBACK_PARALLEL));
    assert_int_equal(calls, 1);
    OK(dpu_status_rank(three.list.ranks[0], &done, &fault));
    assert_false(done);
    assert_int_equal(dpu_get_run_context(three.list.ranks[0])->nb_dpu_running, 3);
    assert_int_equal(dpu_boot_dpu(dpu.dpu), DPU_ERR_DPU_ALREADY_RUNNING);
    OK(dpu_prepare_xfer(three, (uint32_t[]){1, 0}));
    assert_int_equal(dpu_push_xfer(three, DPU_XFER_TO_DPU, "block", 0, 8, DPU_XFER_PARALLEL),
                     DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER);
    OK(dpu_push_xfer(three, DPU_XFER_TO_DPU, "gate", 0, 4, DPU_XFER_PARALLEL));
    assert_int_equal(get(dpu, "total"), 1000);
    OK(dpu_free(three));
}

static void dpus_are_booted_and_polled_one_by_one(void **state)
{
    (void)state;
    struct dpu_set_t three;
    struct dpu_symbol_t gate;
    struct dpu_t *dpu;
    bool running;
    bool fault;
    load_on_three(&three, "worker");
    put(three, "gate", 0);
    STRUCT_DPU_FOREACH(three.list.ranks[0], dpu)
    {
        OK(dpu_boot_dpu(dpu));
    }
    OK(dpu_get_symbol(dpu_get_program(dpu), "gate", &gate));
    OK(dpu_copy_to_wram_for_dpu(dpu, gate.address / 4, &(dpuword_t){1}, 1));
    do {
        OK(dpu_poll_dpu(dpu, &running, &fault));
    } while (running);
    OK(dpu_poll_dpu(dpu_get(dpu_get_rank(dpu), 0, 0), &running, &fault));
    assert_true(running);
    OK(dpu_copy_to_wram_for_rank(dpu_get_rank(dpu), gate.address / 4, &(dpuword_t){1}, 1));
    assert_int_equal(get(pim_dpu_part(three, 0, false), "total"), 1000);
    OK(dpu_free(three));
}

static void fifos_stream_through_running_dpus(void **state)
{
    (void)state;
    struct dpu_set_t three;
    struct dpu_set_t dpu;
    struct dpu_fifo_link_t to;
    struct dpu_fifo_link_t from;
    uint64_t numbers[3];
    uint64_t rings[3][4];
    uint64_t received[3] = {0};
    uint32_t index;
    tool(0, "cc -O2 -o doubler " HERE "kernels/doubler.c");
    load_on_three(&three, "doubler");
    assert_int_equal(dpu_link_input_fifo(three, &to, "absent"), DPU_ERR_UNKNOWN_SYMBOL);
    OK(dpu_link_input_fifo(three, &to, "numbers"));
    OK(dpu_link_output_fifo(three, &from, "doubles"));
    DPU_FOREACH (three, dpu, index) {
        OK(dpu_fifo_prepare_xfer(dpu, &to, &numbers[index]));
        OK(dpu_fifo_prepare_xfer(dpu, &from, rings[index]));
    }
    OK(dpu_launch(three, DPU_ASYNCHRONOUS));
    for (uint64_t round = 1; round <= 11; round++) {
        for (index = 0; index < 3; index++) {
            numbers[index] = round < 11 ? 100 * index + round : 0;
        }
        OK(dpu_fifo_push_xfer(three, &to, DPU_XFER_NO_RESET));
        while (round % 5 == 3 || round % 5 == 0) { /* before the output is full */
            OK(dpu_fifo_push_xfer(three, &from, DPU_XFER_NO_RESET));
            DPU_FOREACH (three, dpu, index) {
                for (uint32_t each = 0; each < get_fifo_size(&from, dpu); each++) {
                    uint64_t twice = 2 * (100 * index + ++received[index]);
                    assert_memory_equal(
                        get_fifo_elem(&from, dpu, (uint8_t *)rings[index], (uint8_t)each), &twice,
                        8);
                }
            }
            if (received[0] + received[1] + received[2] == 3 * round) {
                break;
            }
            pim_thread_sleep(200);
        }
    }
    OK(dpu_sync(three));
    dpu_fifo_set_push_max_retries(&to, three, 0);
    OK(dpu_fifo_push_xfer(three, &to, DPU_XFER_NO_RESET));
    OK(dpu_fifo_push_xfer(three, &to, DPU_XFER_NO_RESET));
    assert_int_equal(dpu_fifo_push_xfer(three, &to, DPU_XFER_DEFAULT), DPU_ERR_WRAM_FIFO_FULL);
    OK(dpu_fifo_link_free(&to));
    OK(dpu_fifo_link_free(&from));
    OK(dpu_free(three));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SET_TEST(queued_jobs_wait_their_turn_and_the_caller_does_not),
        SET_TEST(a_rank_does_not_wait_for_another),
        SET_TEST(a_waited_callback_has_its_ranks_side_by_side),
        SET_TEST(a_callback_goes_ahead_of_the_queue_with_its_own_buffers),
        SET_TEST(a_single_call_waits_for_every_rank),
        SET_TEST(a_nonblocking_callback_holds_up_no_job),
        SET_TEST(a_failed_job_drops_those_behind_it_on_its_rank),
        SET_TEST(the_log_can_be_read_before_a_fault_is_returned),
        cmocka_unit_test(freeing_waits_for_jobs_that_callbacks_add),
        SET_TEST(a_lock_keeps_jobs_off_a_rank),
        cmocka_unit_test(wram_is_reached_while_all_dpus_run),
        cmocka_unit_test(dpus_are_booted_and_polled_one_by_one),
        cmocka_unit_test(fifos_stream_through_running_dpus),
    };
    return cmocka_run_group_tests(tests, build_worker, leave_shell);
}
