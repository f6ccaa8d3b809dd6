/* The v1B model's counters of MRAM traffic. They are not emulated. */
#ifndef PIM_DPU_BANK_INTERFACE_PMC_H
#define PIM_DPU_BANK_INTERFACE_PMC_H

#include <dpu_error.h>
#include <stdint.h>

typedef enum {
    BANK_INTERFACE_PMC_NONE = 0,
    BANK_INTERFACE_PMC_LDMA_INSTRUCTION = 1 << 0,
    BANK_INTERFACE_PMC_SDMA_INSTRUCTION = 1 << 1,
    BANK_INTERFACE_PMC_READ_64BIT_INSTRUCTION = 1 << 2,
    BANK_INTERFACE_PMC_WRITE_64BIT_INSTRUCTION = 1 << 3,
    BANK_INTERFACE_PMC_HOST_ACTIVATE_COMMAND = 1 << 4,
    BANK_INTERFACE_PMC_HOST_REFRESH_COMMAND = 1 << 5,
    BANK_INTERFACE_PMC_ROW_HAMMER_REFRESH_COMMAND = 1 << 6,
    BANK_INTERFACE_PMC_CYCLES = 1 << 7
} bank_interface_pmc_event_t;

typedef enum {
    BANK_INTERFACE_PMC_32BIT_MODE,
    BANK_INTERFACE_PMC_64BIT_MODE
} bank_interface_pmc_mode_t;

typedef struct {
    bank_interface_pmc_mode_t mode;
    bank_interface_pmc_event_t counter_1, counter_2;
} bank_interface_pmc_config_t;

typedef union {
    struct {
        uint32_t counter_1, counter_2;
    } two_32bits;
    struct {
        uint64_t counter_1;
    } one_64bits;
} bank_interface_pmc_result_t;

#define dpu_bank_interface_pmc_enable(...)                                                         \
    pim_dpu_unsupported("dpu_bank_interface_pmc_enable", __VA_ARGS__)
#define dpu_bank_interface_pmc_disable(...)                                                        \
    pim_dpu_unsupported("dpu_bank_interface_pmc_disable", __VA_ARGS__)
#define dpu_bank_interface_pmc_stop_counters(...)                                                  \
    pim_dpu_unsupported("dpu_bank_interface_pmc_stop_counters", __VA_ARGS__)
#define dpu_bank_interface_pmc_read_counters(...)                                                  \
    pim_dpu_unsupported("dpu_bank_interface_pmc_read_counters", __VA_ARGS__)

#endif
