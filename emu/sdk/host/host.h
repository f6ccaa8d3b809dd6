/* The state behind dpu.h. */
#ifndef PIM_SDK_HOST_H
#define PIM_SDK_HOST_H

#include "device/transfer.h"
#include "timed/dpu.h"

#include <dpu_log.h>

struct dpu_program_t {
    pim_program_t *code;
    uint32_t users; /* DPUs */
};

struct dpu_t {
    uint32_t number;   /* in its allocation, whose ranks start at multiples of 64 */
    pim_dpu_t *engine; /* NULL until a program is loaded */
    struct dpu_program_t *program;
    void *buffer;
    struct pim_launch *launch; /* in the first DPU of a rank: an asynchronous one on that rank */
    bool faulted;              /* in its last launch */
    bool fault_unreported;
};

/* ---- sets.c ---- */

/* Whether the set lies in an allocation that has not been freed. */
bool pim_host_valid(struct dpu_set_t set);

/* A positive number from the environment, or `otherwise`. */
uint64_t pim_host_setting(const char *name, uint64_t otherwise);

/* ---- launch.c ---- */

/* Waits for the launches on a valid set's ranks. */
void pim_host_wait(struct dpu_set_t set);

void pim_host_unload(struct dpu_t *dpu);

/* ---- timing.c: the report that PIM_TIMING asks for ---- */

void pim_host_time_transfer(bool to_dpu, uint32_t dpus_in_fullest_rank, uint64_t bytes_each);
size_t pim_host_time_launch(uint32_t dpus);
void pim_host_time_kernel(size_t launch, uint64_t cycles, double seconds);

#endif
