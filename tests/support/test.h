/* CMocka, and what every suite on the native engine needs beside it. */
#ifndef PIM_TESTS_TEST_H
#define PIM_TESTS_TEST_H

#include <pim_emu.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])

/* Enough to cover the metadata of the largest heap of any design. */
#define TEST_JUNK_BYTES (4u << 20)

/* A test whose state is a new DPU with junk in its MRAM and its heap pointer at offset 0. */
#define DPU_TEST(test) cmocka_unit_test_setup_teardown(test, create_test_dpu, destroy_test_dpu)
int create_test_dpu(void **state);
int destroy_test_dpu(void **state);

void assert_contains(const char *text, const char *part);

/* Launches, and fails with the engine's report unless every tasklet returns 0. */
void assert_launch(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context, pim_emu_launch_t launch);

#endif
