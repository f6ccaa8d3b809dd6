/* The buddy cache against a plain list kept in order of use. */
#include "device/cam.h"
#include "platform/random.h"
#include "support/test.h"

#include <string.h>

#define STEPS 20000u

static void follow_reference(uint32_t entries)
{
    pim_cam_t cam;
    uint32_t recent[PIM_CAM_MAX_ENTRIES + 1]; /* tags, newest first */
    uint32_t held = 0;
    pim_random_t random = pim_random_seeded(entries);
    assert_true(pim_cam_init(&cam, entries));
    for (uint32_t step = 0; step < STEPS; step++) {
        uint32_t tag = pim_random_below(&random, 2 * entries);
        uint32_t rank = 0;
        while (rank < held && recent[rank] != tag) {
            rank++;
        }
        int32_t found = pim_cam_lookup(&cam, tag);
        assert_int_equal(found >= 0, rank < held);
        if (found >= 0) {
            assert_int_equal(pim_cam_read(&cam, (uint32_t)found), ~tag);
        } else {
            pim_cam_write(&cam, ~(uint32_t)found, tag, ~tag);
            held += held < entries;
        }
        memmove(recent + 1, recent, rank * sizeof recent[0]);
        recent[0] = tag;
    }
    pim_cam_clear(&cam);
    assert_true(pim_cam_lookup(&cam, recent[0]) < 0);
}

static void the_cam_is_an_lru_cache_of_any_size(void **state)
{
    (void)state;
    for (uint32_t entries = 1; entries <= PIM_CAM_MAX_ENTRIES; entries *= 4) {
        follow_reference(entries);
    }
    pim_cam_t cam;
    assert_false(pim_cam_init(&cam, 0));
    assert_false(pim_cam_init(&cam, PIM_CAM_MAX_ENTRIES + 1));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_cam_is_an_lru_cache_of_any_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
