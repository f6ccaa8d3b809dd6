#error "dpu_vpd_structures.h is not supported: emulated modules have no factory data"
