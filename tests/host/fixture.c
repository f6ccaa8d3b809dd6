#include "fixture.h"

#include "platform/thread.h"

#include <unistd.h>

#define PATIENCE_SECONDS 60

struct dpu_set_t set;

static int real_stderr;

int build_worker(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    tool(0, "cc -O2 -o worker " HERE "kernels/worker.c");
    return 0;
}

int load_worker(void **state)
{
    (void)state;
    return dpu_alloc(DPUS, "backend=simulator, sgXferEnable=true,sgXferMaxBlocksPerDpu=3", &set) !=
               DPU_OK ||
           dpu_load(set, "worker", NULL) != DPU_OK;
}

int free_set(void **state)
{
    (void)state;
    return dpu_free(set) != DPU_OK;
}

struct dpu_set_t dpu_number(uint32_t number)
{
    return pim_dpu_part(set, number, false);
}

void put(struct dpu_set_t dpus, const char *name, uint32_t value)
{
    OK(dpu_copy_to(dpus, name, 0, &value, sizeof value));
}

uint32_t get(struct dpu_set_t dpu, const char *name)
{
    uint32_t value = 0;
    OK(dpu_copy_from(dpu, name, 0, &value, sizeof value));
    return value;
}

void start_listening(void)
{
    FILE *file = fopen("heard", "w");
    assert_non_null(file);
    real_stderr = dup(STDERR_FILENO);
    assert_int_equal(dup2(fileno(file), STDERR_FILENO), STDERR_FILENO);
    (void)fclose(file);
}

const char *heard(void)
{
    static char *text;
    (void)dup2(real_stderr, STDERR_FILENO);
    (void)close(real_stderr);
    free(text);
    text = read_file("heard", NULL);
    return text;
}

void await(const int *flag)
{
    double deadline = pim_wall_seconds() + PATIENCE_SECONDS;
    while (!__atomic_load_n(flag, __ATOMIC_ACQUIRE)) {
        assert_true(pim_wall_seconds() < deadline);
        pim_thread_sleep(200);
    }
}
