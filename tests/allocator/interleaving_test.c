/* Every interleaving, up to PREEMPTION_BOUND preemptions, of small cases on the real allocator. */
#include "core/heap.h"
#include "support/explorer.h"
#include "support/heap.h"

#include <string.h>

#define FREE_BYTES (20 * KIB)
#define TASKLETS 3u

typedef struct {
    size_t size;
    void *blocks[TASKLETS];
    pim_status_t statuses[TASKLETS];
} scene_t;

typedef struct {
    uint32_t tasklets;
    void (*prepare)(scene_t *scene);
    pim_emu_kernel_t kernel;
    void (*judge)(scene_t *scene);
} case_t;

/* A request that finds no room visits every class, and each visit multiplies the interleavings. */
static const uint16_t few_classes[] = {16, 1024, 2048, 0};

/* The cases need a heap with few free pages. `fast` gives such a heap one arena for all tasklets.
 * So with the argument "ballast" they run on a large heap, nearly all of which is one block. */
static bool with_ballast;
static void *ballast;

static void make_heap(void *base, uint32_t free_bytes)
{
    uint32_t size = (with_ballast ? MIB : 0) + free_bytes + PIM_PAGE_BYTES;
    assert_int_equal(pim_init(&(pim_config_t){base, size, few_classes, PIM_PREFILL_OFF}), PIM_OK);
    if (with_ballast) {
        assert_non_null(ballast = pim_malloc(MIB - 3 * PIM_PAGE_BYTES)); /* beside 4 of metadata */
    }
}

static void assert_live(uint32_t blocks)
{
    assert_heap_holds(blocks + with_ballast);
}

static void assert_none_live(void)
{
    free_blocks(&ballast, with_ballast);
    assert_heap_empty();
}

static uint32_t explore(pim_emu_t *dpu, const case_t *test_case, size_t size)
{
    static explorer_t explorer;
    memset(&explorer, 0, sizeof explorer);
    pim_emu_launch_t launch = {.tasklets = test_case->tasklets,
                               .schedule = PIM_EMU_CHOSEN,
                               .choose = choose,
                               .choose_context = &explorer};
    uint32_t runs = 0;
    pim_emu_reload(dpu, test_case->tasklets);
    do {
        scene_t scene = {.size = size};
        make_heap(NULL, FREE_BYTES);
        test_case->prepare(&scene);
        assert_launch(dpu, test_case->kernel, &scene, launch);
        test_case->judge(&scene);
        runs++;
    } while (backtrack(&explorer));
    return runs;
}

static void explore_sizes(pim_emu_t *dpu, case_t test_case)
{
    static const size_t sizes[] = {16, 2048, PIM_PAGE_BYTES};
    for (size_t index = 0; index < COUNT(sizes); index++) {
        uint32_t runs = explore(dpu, &test_case, sizes[index]);
        print_message("%zu bytes: %u interleavings\n", sizes[index], runs);
    }
}

static void allocate_for_others(scene_t *scene)
{
    for (uint32_t tasklet = 1; tasklet < TASKLETS; tasklet++) {
        assert_non_null(scene->blocks[tasklet] = pim_malloc(scene->size));
    }
}

static int owner_works_while_others_free(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    if (tasklet != 0) {
        return pim_free(scene->blocks[tasklet]) != PIM_OK;
    }
    scene->blocks[0] = pim_malloc(scene->size);
    pim_trim();
    return scene->blocks[0] == NULL;
}

static void only_the_owners_block_is_left(scene_t *scene)
{
    assert_live(1);
    free_blocks(scene->blocks, 1);
    assert_none_live();
}

static void remote_frees_against_the_owners_malloc_and_trim(void **state)
{
    explore_sizes(*state, (case_t){3, allocate_for_others, owner_works_while_others_free,
                                   only_the_owners_block_is_left});
}

static int free_the_same_block(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    scene->statuses[tasklet] = pim_free(scene->blocks[1]);
    return 0;
}

static void exactly_one_free_succeeded(scene_t *scene)
{
    uint32_t succeeded = 0;
    for (uint32_t tasklet = 0; tasklet < TASKLETS; tasklet++) {
        succeeded += scene->statuses[tasklet] == PIM_OK;
    }
    assert_int_equal(succeeded, 1);
    assert_live(1);
    free_blocks(&scene->blocks[2], 1);
    assert_none_live();
}

static void three_frees_of_one_block(void **state)
{
    explore_sizes(
        *state, (case_t){3, allocate_for_others, free_the_same_block, exactly_one_free_succeeded});
}

static void leave_one_page(scene_t *scene)
{
    (void)scene;
    void *pages[FREE_BYTES / PIM_PAGE_BYTES];
    size_t count = fill_heap(PIM_PAGE_BYTES, pages, COUNT(pages));
    free_blocks(&pages[count / 2], 1);
    pim_trim();
}

static int allocate(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    scene->blocks[tasklet] = pim_malloc(scene->size);
    return 0;
}

static void the_page_went_to_someone(scene_t *scene)
{
    assert_ptr_not_equal(scene->blocks[0], scene->blocks[1]);
    assert_int_equal(pim_check(), PIM_OK);
    free_blocks(scene->blocks, 2);
    pim_trim_all();
    assert_non_null(pim_malloc(PIM_PAGE_BYTES));
    assert_null(pim_malloc(PIM_PAGE_BYTES));
}

static void two_tasklets_want_the_last_page(void **state)
{
    explore_sizes(*state, (case_t){2, leave_one_page, allocate, the_page_went_to_someone});
}

/* Tasklet 0 has the heap's last free slots in its run. */
static void leave_a_run(scene_t *scene)
{
    leave_one_page(scene);
    assert_non_null(scene->blocks[2] = pim_malloc(scene->size));
}

static void each_got_what_there_was(scene_t *scene)
{
    size_t got = (size_t)(scene->blocks[0] != NULL) + (scene->blocks[1] != NULL);
    size_t left = PIM_PAGE_BYTES / scene->size - 1;
    if (pim_design_id == PIM_DESIGN_FAST) {
        assert_int_equal(got, left < 2 ? left : 2);
    }
    assert_true(got == 0 || scene->blocks[0] != scene->blocks[1]);
    assert_int_equal(pim_check(), PIM_OK);
    free_blocks(scene->blocks, TASKLETS);
    pim_trim_all();
    assert_non_null(pim_malloc(PIM_PAGE_BYTES));
}

static void a_malloc_against_a_guest_that_wants_its_run(void **state)
{
    for (size_t size = 1024; size <= 2048; size *= 2) {
        (void)explore(*state, &(case_t){2, leave_a_run, allocate, each_got_what_there_was}, size);
    }
}

static int allocate_twice_or_ask_too_much(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    if (tasklet != 0) {
        return pim_aligned_alloc(16 * KIB, 16 * KIB) != NULL;
    }
    scene->blocks[0] = pim_malloc(scene->size);
    scene->blocks[1] = pim_malloc(scene->size);
    return 0;
}

static void each_block_can_be_freed(scene_t *scene)
{
    assert_int_equal(pim_check(), PIM_OK);
    free_blocks(scene->blocks, TASKLETS);
}

static void mallocs_against_a_request_that_drains_their_run(void **state)
{
    (void)explore(
        *state, &(case_t){2, leave_a_run, allocate_twice_or_ask_too_much, each_block_can_be_freed},
        1024);
}

/* The heap's pages then lie on both sides of a multiple of 128 KB. */
static void move_the_heap(scene_t *scene)
{
    (void)scene;
    make_heap((void *)(120 * KIB), 44 * KIB);
}

static int allocate_one_aligned(uint32_t tasklet, void *context)
{
    scene_t *scene = context;
    scene->blocks[tasklet] =
        tasklet == 0 ? pim_malloc(scene->size) : pim_aligned_alloc(8 * KIB, scene->size);
    return scene->blocks[tasklet] == NULL;
}

static void both_blocks_are_live(scene_t *scene)
{
    assert_live(2);
    free_blocks(scene->blocks, 2);
    assert_none_live();
}

static void two_tasklets_want_the_same_pages(void **state)
{
    (void)explore(*state, &(case_t){2, move_the_heap, allocate_one_aligned, both_blocks_are_live},
                  8 * KIB);
}

static void do_nothing(scene_t *scene)
{
    (void)scene;
}

/* Requests of one page are small in the large heap, so the loser of this race moves to a lane. */
static void two_tasklets_want_the_same_page(void **state)
{
    (void)explore(*state, &(case_t){2, do_nothing, allocate, both_blocks_are_live}, 16);
}

static int yield_once(uint32_t tasklet, void *context)
{
    (void)tasklet, (void)context;
    pim_emu_yield();
    return 0;
}

/* Two tasklets of two steps each can be merged in six ways, none with more than two preemptions. */
static void the_explorer_misses_no_interleaving(void **state)
{
    assert_int_equal(explore(*state, &(case_t){2, do_nothing, yield_once, do_nothing}, 0), 6);
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {
        DPU_TEST(the_explorer_misses_no_interleaving),
        DPU_TEST(remote_frees_against_the_owners_malloc_and_trim),
        DPU_TEST(three_frees_of_one_block),
        DPU_TEST(two_tasklets_want_the_last_page),
        DPU_TEST(a_malloc_against_a_guest_that_wants_its_run),
        DPU_TEST(mallocs_against_a_request_that_drains_their_run),
        DPU_TEST(two_tasklets_want_the_same_pages),
        DPU_TEST(two_tasklets_want_the_same_page),
    };
    with_ballast = count > 1 && strcmp(arguments[1], "ballast") == 0;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
