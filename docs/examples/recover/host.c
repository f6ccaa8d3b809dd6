/* recover [KERNEL]: adds batches to a list on each of three DPUs. Some batches make a DPU fault,
 * and the program goes on with all that was added before. */
#include "recover.h"

#include <dpu.h>
#include <dpu_config.h>

#define DPUS 3u
#define ROUNDS 5u

static struct dpu_set_t set;
static const char *kernel;

static void command_all(uint32_t command)
{
    request_t request = {.command = command};
    DPU_ASSERT(dpu_copy_to(set, "request", 0, &request, sizeof request));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
}

/* Only a reset clears a fault, and a load must follow it. The SDK transfers by name only to DPUs
 * that were loaded together, so the load goes to the whole set, and every DPU then recovers. */
static void recover(void)
{
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        bool done;
        bool fault;
        DPU_ASSERT(dpu_status(each, &done, &fault));
        if (fault) {
            DPU_ASSERT(dpu_reset_dpu(each.dpu));
        }
    }
    DPU_ASSERT(dpu_load(set, kernel, NULL));
    command_all(RECOVER);
}

/* In the odd rounds one DPU gets a divisor of 0, and should lose that batch alone. */
static void add_batches(uint32_t round, uint32_t sums[DPUS])
{
    struct dpu_set_t each;
    uint32_t dpu;
    DPU_FOREACH (set, each, dpu) {
        request_t request = {.command = ADD};
        uint32_t sum = 0;
        for (uint32_t index = 0; index < BATCH; index++) {
            request.divisors[index] = 1 + round + dpu + index;
            sum += DIVIDEND / request.divisors[index];
        }
        if (round % 2 == 1 && dpu == round % DPUS) {
            request.divisors[BATCH - 1] = 0;
        } else {
            sums[dpu] += sum;
        }
        DPU_ASSERT(dpu_copy_to(each, "request", 0, &request, sizeof request));
    }
    dpu_error_t status = dpu_launch(set, DPU_SYNCHRONOUS);
    if (status == DPU_ERR_DPU_FAULT) {
        printf("round %u had a fault\n", round);
        recover();
    } else {
        DPU_ASSERT(status);
    }
}

static uint32_t count_wrong(const uint32_t sums[DPUS])
{
    uint32_t wrong = 0;
    struct dpu_set_t each;
    uint32_t dpu;
    DPU_FOREACH (set, each, dpu) {
        answer_t answer;
        DPU_ASSERT(dpu_copy_from(each, "answer", 0, &answer, sizeof answer));
        wrong += answer.status != 0 || answer.sum != sums[dpu];
    }
    return wrong;
}

int main(int count, char **words)
{
    kernel = count > 1 ? words[1] : "kernel";
    DPU_ASSERT(dpu_alloc(DPUS, NULL, &set));
    DPU_ASSERT(dpu_load(set, kernel, NULL));
    command_all(CREATE);
    uint32_t sums[DPUS] = {0};
    uint32_t wrong = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        add_batches(round, sums);
        wrong += count_wrong(sums);
    }
    printf("%u wrong sums\n", wrong);
    DPU_ASSERT(dpu_free(set));
    return wrong == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
