/* A host buffer for each DPU of a rank, for the calls of dpu_memory.h. */
#ifndef PIM_DPU_TRANSFER_MATRIX_H
#define PIM_DPU_TRANSFER_MATRIX_H

#include <dpu_error.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MAX_NR_DPUS_PER_RANK 64

/* A DPU's entry is number 8 * member + slice. NULL leaves the DPU out. */
struct dpu_transfer_matrix {
    __extension__ union {
        void *ptr[MAX_NR_DPUS_PER_RANK];
        struct sg_xfer_buffer *sg_ptr[MAX_NR_DPUS_PER_RANK];
    };
    uint32_t offset; /* this and `size`: bytes of MRAM, or words of WRAM */
    uint32_t size;
    dpu_transfer_matrix_type_t type;
};

void dpu_transfer_matrix_add_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                 void *buffer);
void dpu_transfer_matrix_set_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix,
                                 void *buffer);
void dpu_transfer_matrix_clear_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix);
void dpu_transfer_matrix_clear_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix);
void dpu_transfer_matrix_copy(struct dpu_transfer_matrix *to, struct dpu_transfer_matrix *from);
void *dpu_transfer_matrix_get_ptr(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix);

/* Appends to the sg_xfer_buffer that the caller has put in the DPU's entry. */
dpu_error_t dpu_transfer_matrix_add_dpu_block(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                              void *buffer, uint32_t length);

#ifdef __cplusplus
}
#endif

#endif
