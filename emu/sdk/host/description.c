/* The emulated machine, in the SDK's terms. */
#include "host.h"

#define CLOCK_DIVISOR 2u
#define REGISTERS 24u

dpu_description_t pim_host_describe(const pim_profile_t *profile)
{
    const pim_model_t *model = profile->v1b ? &pim_model_v1b : &pim_model_v1a;
    dpu_description_t description = pim_zalloc(1, sizeof *description);
    description->type = FUNCTIONAL_SIMULATOR;
    description->refcount = 1;
    description->hw = (struct dpu_hw_description_t){
        .signature = {profile->v1b ? vD_fun_v1_4 : vD_fun},
        .timings = {.fck_frequency_in_mhz = model->megahertz * CLOCK_DIVISOR,
                    .clock_division = CLOCK_DIVISOR},
        .topology = {DPU_MAX_NR_CIS, DPU_MAX_NR_DPUS_PER_CI, DPU_BITFIELD_ALL},
        .memories = {.mram_size = PIM_BANK_BYTES,
                     .wram_size = model->wram_bytes / (uint32_t)sizeof(dpuword_t),
                     .iram_size = (iram_size_t)model->instructions},
        .dpu = {.nr_of_threads = (uint8_t)model->tasklets,
                .nr_of_atomic_bits = profile->v1b ? 64 : 256,
                .nr_of_work_registers_per_thread = REGISTERS},
    };
    return description;
}

dpu_error_t dpu_get_profile_description(const char *profile, dpu_description_t *description)
{
    pim_profile_t wishes;
    dpu_error_t status = pim_host_read_profile(profile, &wishes);
    if (status == DPU_OK) {
        *description = pim_host_describe(&wishes);
    }
    return status;
}

dpu_description_t dpu_get_description(struct dpu_rank_t *rank)
{
    return rank->description;
}

void dpu_acquire_description(dpu_description_t description)
{
    (void)__atomic_add_fetch(&description->refcount, 1, __ATOMIC_RELAXED);
}

void dpu_free_description(dpu_description_t description)
{
    if (description != NULL &&
        __atomic_sub_fetch(&description->refcount, 1, __ATOMIC_ACQ_REL) == 0) {
        free(description);
    }
}
