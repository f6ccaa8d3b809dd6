/* host KERNEL CASE [NEXT]: launches a case of kernels/cases.h twice on two DPUs, the second time
 * in the kernel NEXT if there is one. Like many programs, it never frees them. */
#include <dpu.h>
#include <pim_host.h>

#define BLOCK_BYTES 64u

static void send(struct dpu_set_t set, const char *name, const void *bytes, size_t count)
{
    DPU_ASSERT(dpu_broadcast_to(set, name, 0, bytes, count, DPU_XFER_DEFAULT));
}

/* Only one of the kernels has each of these variables. */
static void exchange_extras(struct dpu_set_t set)
{
    struct dpu_set_t dpu;
    DPU_FOREACH (set, dpu) {
        uint64_t word = 5;
        (void)dpu_copy_to(dpu, "from_host", 0, &word, sizeof word);
        (void)dpu_copy_from(dpu, "for_host", 0, &word, sizeof(uint32_t));
    }
}

static void say_goodbye(void)
{
    puts("the host has ended");
}

int main(int count, char **words)
{
    char chosen[32] = "";
    struct dpu_set_t set;
    if (count < 3 || atexit(say_goodbye) != 0) {
        return 2;
    }
    (void)snprintf(chosen, sizeof chosen, "%s", words[2]);
    DPU_ASSERT(dpu_alloc(2, NULL, &set));
    DPU_ASSERT(dpu_load(set, words[1], NULL));
    pim_host_heap_t *heap = pim_host_create(set, 32u << 20, 4096);
    uint32_t blocks[2] = {pim_host_malloc(heap, BLOCK_BYTES), pim_host_malloc(heap, BLOCK_BYTES)};
    const char zeros[BLOCK_BYTES] = "";
    DPU_ASSERT(pim_host_broadcast(heap, blocks[0], zeros, sizeof zeros));
    DPU_ASSERT(pim_host_broadcast(heap, blocks[1], zeros, sizeof zeros));
    send(set, "arguments", blocks, sizeof blocks);
    for (uint32_t launch = 0; launch < 2; launch++) {
        if (launch == 1 && count > 3) {
            DPU_ASSERT(dpu_load(set, words[3], NULL));
        }
        send(set, "chosen", chosen, sizeof chosen);
        exchange_extras(set);
        send(set, "launch", &launch, sizeof launch);
        DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
        (void)pim_host_free(heap, launch == 0 ? blocks[1] : 0);
    }
    pim_host_destroy(heap);
    return 0;
}
