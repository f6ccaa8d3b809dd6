/* Copying to and from a place in a DPU's memory, without a symbol. */
#ifndef PIM_DPU_MEMORY_H
#define PIM_DPU_MEMORY_H

#include <dpu_error.h>
#include <dpu_transfer_matrix.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- MRAM, in multiples of 8 bytes. These wait for the rank's jobs and launch. ---- */

dpu_error_t dpu_copy_to_mram(struct dpu_t *dpu, mram_addr_t offset, const uint8_t *from,
                             mram_size_t bytes);
dpu_error_t dpu_copy_from_mram(struct dpu_t *dpu, uint8_t *to, mram_addr_t offset,
                               mram_size_t bytes);
dpu_error_t dpu_copy_to_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix);
dpu_error_t dpu_copy_from_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix);

/* ---- WRAM, in words. These wait for nothing, so they reach a DPU while it runs. ---- */

dpu_error_t dpu_copy_to_wram_for_dpu(struct dpu_t *dpu, wram_addr_t word, const dpuword_t *from,
                                     wram_size_t words);
dpu_error_t dpu_copy_from_wram_for_dpu(struct dpu_t *dpu, dpuword_t *to, wram_addr_t word,
                                       wram_size_t words);
dpu_error_t dpu_copy_to_wram_for_rank(struct dpu_rank_t *rank, wram_addr_t word,
                                      const dpuword_t *from, wram_size_t words);
dpu_error_t dpu_copy_to_wram_for_matrix(struct dpu_rank_t *rank,
                                        struct dpu_transfer_matrix *matrix);
dpu_error_t dpu_copy_from_wram_for_matrix(struct dpu_rank_t *rank,
                                          struct dpu_transfer_matrix *matrix);

/* ---- Not emulated: code comes from dpu_load alone, and FIFOs are filled through dpu.h. ---- */

#define dpu_copy_to_iram_for_rank(...) pim_dpu_unsupported("dpu_copy_to_iram_for_rank", __VA_ARGS__)
#define dpu_copy_to_iram_for_dpu(...) pim_dpu_unsupported("dpu_copy_to_iram_for_dpu", __VA_ARGS__)
#define dpu_copy_to_iram_for_matrix(...)                                                           \
    pim_dpu_unsupported("dpu_copy_to_iram_for_matrix", __VA_ARGS__)
#define dpu_copy_from_iram_for_dpu(...)                                                            \
    pim_dpu_unsupported("dpu_copy_from_iram_for_dpu", __VA_ARGS__)
#define dpu_copy_from_iram_for_matrix(...)                                                         \
    pim_dpu_unsupported("dpu_copy_from_iram_for_matrix", __VA_ARGS__)
#define dpu_copy_to_wram_fifo(...) pim_dpu_unsupported("dpu_copy_to_wram_fifo", __VA_ARGS__)
#define dpu_copy_from_wram_fifo(...) pim_dpu_unsupported("dpu_copy_from_wram_fifo", __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
