/* The time of a transfer between the host and DPUs: a fit to measurements, not an executed model.
 * docs/timing.md gives its source. */
#ifndef PIM_DEVICE_TRANSFER_H
#define PIM_DEVICE_TRANSFER_H

#include <stdbool.h>
#include <stdint.h>

#define PIM_RANK_DPUS 64u
#define PIM_MAX_DPUS 2560u

#define PIM_TRANSFER_SETUP_SECONDS 30e-6
#define PIM_FIRST_TRANSFER_SETUP_SECONDS 250e-6

/* The time of one call that moves `bytes_each` for each of `dpus` DPUs. Ranks transfer at the same
 * time. */
static inline double pim_transfer_seconds(bool to_dpu, uint32_t dpus, uint64_t bytes_each)
{
    double of_dpu = to_dpu ? 966e6 : 250e6;
    double of_rank = (to_dpu ? 9700e6 : 3400e6) / (dpus < PIM_RANK_DPUS ? dpus : PIM_RANK_DPUS);
    return PIM_TRANSFER_SETUP_SECONDS + (double)bytes_each / (of_dpu < of_rank ? of_dpu : of_rank);
}

#endif
