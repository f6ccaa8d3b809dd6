/* What passes from one program to the next: the host's heap, and a fault. */
#include "fixture.h"

#include <dpu_config.h>
#include <dpu_program.h>
#include <pim_host.h>
#include <string.h>

#define BANK (64u << 20)
#define SYMBOL_MRAM 0x08000000u
#define FAULTY 65u /* in the second rank, beside DPU 64 */

/* The tenant has no MRAM variables, and the worker has over 1 MiB. */
static int build_both(void **state)
{
    if (build_worker(state) != 0) {
        return -1;
    }
    tool(0, "cc -O2 -o tenant " HERE "kernels/tenant.c");
    return 0;
}

static int restore_strictness(void **state)
{
    return setenv("PIM_STRICT", "1", 1) != 0 || free_set(state) != 0;
}
#define LENIENT_TEST(test) cmocka_unit_test_setup_teardown(test, load_worker, restore_strictness)

/* ---- The host's heap ---- */

static uint32_t end_of_variables(void)
{
    struct dpu_symbol_t rest;
    OK(dpu_get_symbol(dpu_get_program(dpu_number(0).dpu), DPU_MRAM_HEAP_POINTER_NAME, &rest));
    return rest.address - SYMBOL_MRAM;
}

static void a_heap_takes_all_that_the_program_leaves(void **state)
{
    (void)state;
    uint32_t start = end_of_variables();
    pim_host_heap_t *heap = pim_host_create(set, 0, 0);
    assert_int_equal(pim_host_malloc(heap, BANK - start), start);
    pim_host_destroy(heap);

    heap = pim_host_create(set, 0, 16);
    assert_int_equal(pim_host_malloc(heap, 17), 0);
    assert_int_equal(pim_host_malloc(heap, 16), start);
    pim_host_destroy(heap);

    start_listening();
    heap = pim_host_create(set, start - 8, 0);
    assert_contains(heard(), "among the loaded program's MRAM variables");
    assert_null(heap);
}

static void variables_that_reach_into_the_heap_stop_every_call(void **state)
{
    (void)state;
    OK(dpu_load(set, "tenant", NULL));
    assert_int_equal(end_of_variables(), 0);
    pim_host_heap_t *heap = pim_host_create(set, 0, 0);
    uint32_t block = pim_host_malloc(heap, 8);
    assert_int_equal(block, 8);

    OK(dpu_load(dpu_number(DPUS - 1), "worker", NULL));
    const size_t nothing[DPUS] = {0};
    void *const nowhere[DPUS] = {NULL};
    start_listening();
    uint32_t another = pim_host_malloc(heap, 8);
    assert_contains(heard(), "MRAM variables reach into the heap");
    assert_int_equal(another, 0);
    start_listening();
    pim_status_t freed = pim_host_free(heap, block);
    assert_string_equal(heard(), "");
    assert_int_equal(freed, PIM_ERR_HEAP_RANGE);
    assert_int_equal(pim_host_check(heap), PIM_ERR_HEAP_RANGE);
    assert_int_equal(pim_host_read(heap, block, nowhere, nothing), DPU_ERR_INVALID_MRAM_ACCESS);
    assert_int_equal(pim_host_broadcast(heap, block, "", 1), DPU_ERR_INVALID_MRAM_ACCESS);

    OK(dpu_load(set, "tenant", NULL));
    assert_int_equal(pim_host_free(heap, block), PIM_OK);
    pim_host_destroy(heap);
}

static void a_kernel_fills_blocks_with_a_heap_and_a_slab_of_its_own(void **state)
{
    (void)state;
    enum { ROOM = 40000, FENCES = 3 };
    struct dpu_set_t dpu = dpu_number(1);
    pim_host_heap_t *heap = pim_host_create(dpu, 0, 0);
    uint32_t fences[FENCES];
    uint32_t rooms[FENCES - 1];
    for (int index = 0; index < FENCES; index++) {
        fences[index] = pim_host_malloc(heap, 8);
        OK(pim_host_broadcast(heap, fences[index], "a fence", 8));
        if (index < FENCES - 1) {
            rooms[index] = pim_host_malloc(heap, ROOM);
        }
    }
    OK(dpu_load(dpu, "tenant", NULL));
    OK(dpu_copy_to(dpu, "rooms", 0, rooms, sizeof rooms));
    put(dpu, "room_bytes", ROOM);
    OK(dpu_launch(dpu, DPU_SYNCHRONOUS));
    assert_in_range(get(dpu, "blocks"), ROOM / 2 / 512, ROOM / 512);
    assert_int_equal(get(dpu, "nodes"), (ROOM - 56) / 512);
    for (int index = 0; index < FENCES; index++) {
        char text[8];
        OK(pim_host_read(heap, fences[index], (void *[]){text}, (size_t[]){sizeof text}));
        assert_string_equal(text, "a fence");
    }
    pim_host_destroy(heap);
}

/* ---- Faults ---- */

/* Gives what the launch printed. */
static const char *launch(dpu_launch_policy_t policy, dpu_error_t expected)
{
    start_listening();
    dpu_error_t status = dpu_launch(set, policy);
    status = status != DPU_OK ? status : dpu_sync(set);
    const char *text = heard();
    assert_int_equal(status, expected);
    return text;
}

static void cause_fault(void)
{
    put(dpu_number(FAULTY), "input", 0);
    (void)launch(DPU_SYNCHRONOUS, DPU_ERR_DPU_FAULT);
    put(dpu_number(FAULTY), "input", 1);
}

static bool is_in_fault(uint32_t number)
{
    bool done;
    bool fault;
    OK(dpu_status(dpu_number(number), &done, &fault));
    return fault;
}

static void a_fault_stays_until_a_reset_and_a_load(void **state)
{
    (void)state;
    cause_fault();
    assert_contains(launch(DPU_SYNCHRONOUS, DPU_ERR_DPU_FAULT), "until dpu_reset_dpu");
    (void)launch(DPU_ASYNCHRONOUS, DPU_ERR_DPU_FAULT);
    assert_int_equal(get(dpu_number(FAULTY), "total"), 0);
    assert_int_equal(get(dpu_number(FAULTY - 1), "total"), 3000);
    assert_int_equal(get(dpu_number(0), "total"), 3000);

    OK(dpu_load(set, "worker", NULL));
    assert_true(is_in_fault(FAULTY) && !is_in_fault(FAULTY - 1));
    (void)launch(DPU_SYNCHRONOUS, DPU_ERR_DPU_FAULT);
    assert_int_equal(get(dpu_number(FAULTY), "started"), 0);

    OK(dpu_reset_rank(set.list.ranks[1]));
    assert_false(is_in_fault(FAULTY));
    assert_contains(launch(DPU_SYNCHRONOUS, DPU_ERR_NO_PROGRAM_LOADED), "dpu_load must follow");
    OK(dpu_load(set, "worker", NULL));
    assert_string_equal(launch(DPU_SYNCHRONOUS, DPU_OK), "");
    assert_int_equal(get(dpu_number(FAULTY), "total"), 1000);
}

static void unless_strict_a_fault_warns_once_and_is_forgotten(void **state)
{
    (void)state;
    assert_int_equal(setenv("PIM_STRICT", "0", 1), 0);
    cause_fault();
    assert_contains(launch(DPU_SYNCHRONOUS, DPU_OK), "warning: with UPMEM's SDK a DPU that has");
    assert_int_equal(get(dpu_number(FAULTY), "total"), 1000);
    cause_fault();
    OK(dpu_load(set, "worker", NULL));
    assert_false(is_in_fault(FAULTY));
    cause_fault();
    assert_string_equal(launch(DPU_SYNCHRONOUS, DPU_OK), "");
}

/* ---- The examples, by their own Makefiles ---- */

static void build_example(const char *name)
{
    with_sdk(0,
             "mkdir %s && cd %s && cp ../" EXAMPLES "%s/*.[ch] ../" EXAMPLES "%s/Makefile . && "
             "make -s PIM=../root",
             name, name, name, name);
    assert_string_equal(err, "");
}

static void the_sparse_product_is_right_and_reuses_its_space(void **state)
{
    (void)state;
    build_example("spmv");
    shell(0, "cd spmv && PIM_CHECK=1 ./spmv");
    assert_string_equal(out, "1000 rows with 3325 entries, laid out from address 4008: 0 wrong\n"
                             "50 rows with 248 entries, laid out from address 4008: 0 wrong\n");
    assert_string_equal(err, "");
}

static void a_heap_and_a_slabs_list_outlast_two_faults(void **state)
{
    (void)state;
    build_example("recover");
    shell(0, "cd recover && PIM_CHECK=1 ./recover");
    assert_string_equal(out, "round 1 had a fault\nround 3 had a fault\n0 wrong sums\n");
    assert_null(strstr(err, "warning"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SET_TEST(a_heap_takes_all_that_the_program_leaves),
        SET_TEST(variables_that_reach_into_the_heap_stop_every_call),
        SET_TEST(a_kernel_fills_blocks_with_a_heap_and_a_slab_of_its_own),
        SET_TEST(a_fault_stays_until_a_reset_and_a_load),
        LENIENT_TEST(unless_strict_a_fault_warns_once_and_is_forgotten),
        cmocka_unit_test(the_sparse_product_is_right_and_reuses_its_space),
        cmocka_unit_test(a_heap_and_a_slabs_list_outlast_two_faults),
    };
    return cmocka_run_group_tests(tests, build_both, leave_shell);
}
