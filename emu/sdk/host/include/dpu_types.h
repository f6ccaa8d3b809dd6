/* The types of the host API. A rank is a group of up to 64 DPUs that the host drives together: 8
 * slices of 8 members. */
#ifndef PIM_DPU_TYPES_H
#define PIM_DPU_TYPES_H

#include <dpu_target.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DPU_MAX_NR_CIS 8 /* control interfaces: one for each slice */
#define DPU_MAX_NR_DPUS_PER_CI 8
#define DPU_MAX_NR_GROUPS 8
#define DPU_BOOT_THREAD 0
#define DPU_MRAM_HEAP_POINTER_NAME "__sys_used_mram_end"
#define DPU_API_DEPRECATED __attribute__((deprecated))

typedef uint32_t dpu_id_t;
typedef uint16_t dpu_rank_id_t;
typedef uint8_t dpu_slice_id_t, dpu_member_id_t, dpu_group_id_t;
typedef uint8_t dpu_thread_t, dpu_notify_bit_id_t;

/* One bit for each member of a slice, and for each slice of a rank. */
typedef uint8_t dpu_bitfield_t, dpu_ci_bitfield_t;
#define DPU_BITFIELD_ALL ((dpu_bitfield_t)0xff)

/* IRAM is counted in instructions, WRAM in words and MRAM in bytes. */
typedef uint64_t dpuinstruction_t;
typedef uint32_t dpuword_t;
typedef uint16_t iram_addr_t, iram_size_t;
typedef uint32_t wram_addr_t, wram_size_t;
typedef uint32_t mram_addr_t, mram_size_t;
typedef uint32_t dpu_mem_max_addr_t, dpu_mem_max_size_t;

struct dpu_t;
struct dpu_rank_t;
struct dpu_program_t;
struct dpu_transfer_matrix;

typedef enum _dpu_set_kind_t { DPU_SET_RANKS, DPU_SET_DPU } dpu_set_kind_t;

/* Some ranks, or one DPU. In the SDK `list` and `dpu` share their storage, so a portable program
 * reads only the one that `kind` names. Here `dpu` is also the first DPU of a set of ranks. */
struct dpu_set_t {
    dpu_set_kind_t kind;
    struct {
        uint32_t nr_ranks;
        struct dpu_rank_t **ranks;
    } list;
    struct dpu_t *dpu;
};

/* In WRAM, `address` is what a pointer holds on the DPU. In MRAM, it is that plus 0x08000000. */
struct dpu_symbol_t {
    dpu_mem_max_addr_t address;
    dpu_mem_max_size_t size;
};

/* A program's file inside the host program: see DPU_INCBIN. */
struct dpu_incbin_t {
    uint8_t *buffer;
    size_t size;
    const char *path;
};

/* What dpu_checkpoint_save keeps of a DPU. */
struct dpu_context_t {
    struct {
        uint32_t nr_threads;
        uint32_t nr_registers;
        uint32_t nr_atomic_bits;
        iram_size_t iram_size;
        mram_size_t mram_size;
        wram_size_t wram_size;
    } info;
    dpuinstruction_t *iram; /* always NULL: `pim_program` stands for it */
    uint8_t *mram;
    dpuword_t *wram;

    /* The state of threads is not emulated: these are all NULL or zero. */
    uint32_t *registers;
    iram_addr_t *pcs;
    bool *atomic_register, *zero_flags, *carry_flags;
    uint8_t nr_of_running_threads;
    uint8_t *scheduling;
    bool bkp_fault, dma_fault, mem_fault;
    dpu_thread_t bkp_fault_thread_index, dma_fault_thread_index, mem_fault_thread_index;
    uint32_t bkp_fault_id;

    uint8_t *pim_program; /* the file that was loaded */
    uint32_t pim_program_bytes;
};

typedef enum dpu_transfer_matrix_type_t {
    DPU_DEFAULT_XFER_MATRIX,
    DPU_SG_XFER_MATRIX
} dpu_transfer_matrix_type_t;

/* One DPU's pieces of host memory in a scatter-gather transfer. */
struct sg_xfer_buffer {
    uint32_t max_nr_blocks;
    uint8_t **blocks_addr;
    uint32_t *blocks_length;
    uint32_t nr_blocks;
};

/* ---- Parts of a machine's description. The emulator sets only the clock's divisor. ---- */

typedef enum _dpu_clock_division_t {
    DPU_CLOCK_DIV8 = 0,
    DPU_CLOCK_DIV3 = 3,
    DPU_CLOCK_DIV4 = 4,
    DPU_CLOCK_DIV2 = 8
} dpu_clock_division_t;

struct dpu_bit_config {
    uint16_t cpu2dpu, dpu2cpu;
    uint8_t nibble_swap, stutter;
};

struct dpu_carousel_config {
    uint8_t cmd_duration, cmd_sampling, res_duration, res_sampling;
};

/* In degrees Celsius, for `std_temperature`. */
enum dpu_temperature {
    DPU_TEMPERATURE_LESS_THAN_50,
    DPU_TEMPERATURE_BETWEEN_50_AND_60,
    DPU_TEMPERATURE_BETWEEN_60_AND_70,
    DPU_TEMPERATURE_BETWEEN_70_AND_80,
    DPU_TEMPERATURE_BETWEEN_80_AND_90,
    DPU_TEMPERATURE_BETWEEN_90_AND_100,
    DPU_TEMPERATURE_BETWEEN_100_AND_110,
    DPU_TEMPERATURE_GREATER_THAN_110
};

#ifdef __cplusplus
}
#endif

#endif
