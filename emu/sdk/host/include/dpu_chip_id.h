/* Versions of the chip. Those that end in v1_4 are the v1B model. */
#ifndef PIM_DPU_CHIP_ID_H
#define PIM_DPU_CHIP_ID_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum _dpu_chip_id_e {
    vD,
    vD_cas,
    vD_fun,
    vD_asic1,
    vD_asic8,
    vD_fpga1,
    vD_fpga8,
    vD_asic4,
    vD_fpga4,
    vD_fun_v1_4 = 66,
    vD_asic1_v1_4,
    vD_asic8_v1_4,
    vD_fpga1_v1_4,
    vD_fpga8_v1_4,
    vD_asic4_v1_4,
    vD_fpga4_v1_4
} dpu_chip_id_e;

#define NEXT_DPU_CHIP_IDX 16

/* The version's place in the list above, or NEXT_DPU_CHIP_IDX. */
unsigned chip_id_to_idx(dpu_chip_id_e chip);

#ifdef __cplusplus
}
#endif

#endif
