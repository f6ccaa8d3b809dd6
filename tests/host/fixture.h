/* What the tests of the host API share. They run in a scratch folder that has kernels/worker.c
 * built as ./worker. */
#ifndef PIM_TESTS_HOST_FIXTURE_H
#define PIM_TESTS_HOST_FIXTURE_H

#include "support/shell.h"

#include <dpu.h>
#include <dpu_management.h>

#define HERE "root/tests/host/"
#define DPUS 66u /* two ranks */
#define OK(call) assert_int_equal(call, DPU_OK)

/* The group's set-up. */
int build_worker(void **state);

/* A test in which `set` has DPUS DPUs with the worker loaded, and scatter-gather enabled. */
#define SET_TEST(test) cmocka_unit_test_setup_teardown(test, load_worker, free_set)
extern struct dpu_set_t set;
int load_worker(void **state);
int free_set(void **state);

struct dpu_set_t dpu_number(uint32_t number);
void put(struct dpu_set_t dpus, const char *name, uint32_t value);
uint32_t get(struct dpu_set_t dpu, const char *name);

/* heard() gives what this process has written to standard error since start_listening(). The text
 * lasts until heard() is called again.
 */
void start_listening(void);
const char *heard(void);

/* Waits until the flag is set, and fails after a minute. Only the test's own thread may call it. */
void await(const int *flag);

#endif
