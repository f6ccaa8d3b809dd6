/* A program that declares an `__mram` variable, and calls nothing in pim-sdk's own library. */
#include "support/test.h"

#include <attributes.h>
#include <pim_slab.h>

PIM_SLAB_DEFINE(nodes, 24);
static __mram_noinit uint8_t range[PIM_SLAB_BYTES(24, 10)];

static void a_slab_lies_in_the_variable(void **state)
{
    (void)state;
    assert_int_equal(pim_slab_init(&nodes, range, sizeof range), PIM_OK);
    assert_in_range((uintptr_t)pim_slab_alloc(&nodes) - (uintptr_t)range, 1, sizeof range - 24);
}

int main(void)
{
    const struct CMUnitTest tests[] = {DPU_TEST(a_slab_lies_in_the_variable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
