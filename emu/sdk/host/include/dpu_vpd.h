#error "dpu_vpd.h is not supported: emulated modules have no factory data"
