#include "hooks.h"

static void ignore_dpu(pim_dpu_t *dpu)
{
    (void)dpu;
}

static void ignore_tasklet(pim_dpu_t *dpu, const struct tasklet *tasklet)
{
    (void)dpu, (void)tasklet;
}

static void ignore_bit(pim_dpu_t *dpu, const struct tasklet *tasklet, uint32_t bit)
{
    (void)dpu, (void)tasklet, (void)bit;
}

static void ignore_dma(pim_dpu_t *dpu, const struct tasklet *tasklet, uint32_t mram, uint32_t wram,
                       uint32_t bytes, bool write)
{
    (void)dpu, (void)tasklet, (void)mram, (void)wram, (void)bytes, (void)write;
}

const pim_hooks_t pim_idle_hooks = {
    .before_load = ignore_dpu,
    .after_load = ignore_dpu,
    .before_destroy = ignore_dpu,
    .before_launch = ignore_dpu,
    .after_launch = ignore_dpu,
    .standin_instruction = ignore_tasklet,
    .upmem_instruction = ignore_tasklet,
    .dma = ignore_dma,
    .acquire = ignore_bit,
    .release = ignore_bit,
    .wake = ignore_tasklet,
};
