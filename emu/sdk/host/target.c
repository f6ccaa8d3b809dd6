/* The names of the SDK's back ends and chips. */
#include <dpu_chip_id.h>
#include <dpu_target.h>

static const struct {
    const char *name;
    const char *in_profile;
} types[NB_OF_DPU_TYPES] = {
    [FUNCTIONAL_SIMULATOR] = {"FUNCTIONAL_SIMULATOR", "simulator"},
    [CYCLE_ACCURATE_SIMULATOR] = {"CYCLE_ACCURATE_SIMULATOR", "cas"},
    [RTL_SIMULATOR] = {"RTL_SIMULATOR", "model"},
    [HW] = {"HW", "hw"},
    [BACKUP_SPI] = {"BACKUP_SPI", "spi"},
    [SCENARIO] = {"SCENARIO", "scenario"},
};

const char *dpu_type_to_string(dpu_type_t type)
{
    return (unsigned)type < NB_OF_DPU_TYPES ? types[type].name : "UNKNOWN";
}

bool dpu_type_from_profile_string(const char *text, dpu_type_t *type)
{
    for (unsigned index = 0; index < NB_OF_DPU_TYPES; index++) {
        if (strcmp(text, types[index].in_profile) == 0) {
            *type = (dpu_type_t)index;
            return true;
        }
    }
    return false;
}

unsigned chip_id_to_idx(dpu_chip_id_e chip)
{
    unsigned id = (unsigned)chip;
    if (id >= vD_fun_v1_4 && id <= vD_fpga4_v1_4) {
        return id - vD_fun_v1_4 + vD_fpga4 + 1;
    }
    return id <= vD_fpga4 ? id : NEXT_DPU_CHIP_IDX;
}
