/* Pages, sections, threads and fibers, on every system. */
#include "platform/pages.h"
#include "platform/parallel.h"
#include "platform/thread.h"
#include "support/test.h"

#include <pim_platform.h>

static void pages_are_aligned_zeros(void **state)
{
    (void)state;
    for (size_t bytes = PIM_LARGEST_PAGE_BYTES; bytes <= PIM_EMU_MRAM_BYTES; bytes *= 4) {
        uint8_t *pages = pim_pages_map(bytes, bytes);
        assert_non_null(pages);
        assert_int_equal((uintptr_t)pages % bytes, 0);
        assert_int_equal(pages[0] | pages[bytes - 1], 0);
        pages[0] = pages[bytes - 1] = 1;
        pim_pages_unmap(pages, bytes);
    }
}

PIM_SECTION_BOUNDS(pim_some);
PIM_SECTION_BOUNDS(pim_none);
PIM_IN_SECTION(pim_some) uint64_t in_section[3] = {1, 2, 3};

static void a_section_is_found_even_if_it_is_empty(void **state)
{
    (void)state;
    volatile uintptr_t start = (uintptr_t)pim_some_start;
    assert_int_equal(start, (uintptr_t)in_section);
    assert_in_range((uintptr_t)pim_some_end - start, sizeof in_section, 2 * sizeof in_section);
    start = (uintptr_t)pim_none_start;
    assert_int_equal(start, (uintptr_t)pim_none_end);
}

/* By default, the threads of musl and macOS have far less stack than this uses. */
static void *use_much_stack(void *sum)
{
    volatile uint8_t bytes[4u << 20];
    for (size_t left = sizeof bytes; left > 0; left -= 4096) {
        bytes[left - 1] = 1;
        *(size_t *)sum += bytes[left - 1];
    }
    return NULL;
}

static void a_thread_has_a_large_stack(void **state)
{
    (void)state;
    size_t sum = 0;
    pim_thread_t thread;
    assert_int_equal(pim_thread_start(&thread, use_much_stack, &sum), 0);
    pim_thread_join(thread);
    assert_int_equal(sum, 1024);
}

#define TASKLETS 8u

/* The sum stays in a floating-point register while other tasklets run, so a switch must save those
 * too. */
static int add_across_turns(uint32_t tasklet, void *context)
{
    (void)context;
    double sum = 0;
    for (uint32_t turn = 0; turn < 100; turn++) {
        sum += tasklet + 0.5;
        pim_emu_yield();
    }
    return (uint32_t)sum != 100 * tasklet + 50;
}

static void launch_seeded(size_t index, void *results)
{
    pim_emu_t *dpu = pim_emu_create(NULL);
    pim_emu_launch_t launch = {.tasklets = TASKLETS, .schedule = PIM_EMU_SEEDED, .seed = index};
    ((bool *)results)[index] = pim_emu_launch(dpu, add_across_turns, NULL, &launch) == PIM_EMU_OK;
    pim_emu_destroy(dpu);
}

static void fibers_run_on_several_host_threads_at_once(void **state)
{
    (void)state;
    bool passed[16] = {false};
    pim_parallel_for(COUNT(passed), launch_seeded, passed);
    for (size_t index = 0; index < COUNT(passed); index++) {
        assert_true(passed[index]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pages_are_aligned_zeros),
        cmocka_unit_test(a_section_is_found_even_if_it_is_empty),
        cmocka_unit_test(a_thread_has_a_large_stack),
        cmocka_unit_test(fibers_run_on_several_host_threads_at_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
