/* What kind of machine a rank belongs to. */
#ifndef PIM_DPU_DESCRIPTION_H
#define PIM_DPU_DESCRIPTION_H

#include <dpu_hw_description.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct _dpu_description_t {
    struct dpu_hw_description_t hw;
    dpu_type_t type;
    struct { /* switches of the SDK's driver; all false */
        bool mram_access_by_dpu_only, api_must_switch_mram_mux, init_mram_mux;
        bool do_iram_repair, do_wram_repair, ignore_vpd;
        bool enable_cycle_accurate_behavior, disable_api_safe_checks;
        bool disable_reset_on_alloc, ila_control_refresh;
    } configuration;
    uint32_t refcount;
} * dpu_description_t;

/* These count a description's users up and down. It is freed when none is left. */
void dpu_acquire_description(dpu_description_t description);
void dpu_free_description(dpu_description_t description);

#ifdef __cplusplus
}
#endif

#endif
