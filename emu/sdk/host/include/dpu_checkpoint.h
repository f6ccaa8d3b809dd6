/* Saving a DPU between two launches, and restoring it there or on another. */
#ifndef PIM_DPU_CHECKPOINT_H
#define PIM_DPU_CHECKPOINT_H

#include <dpu_error.h>
#include <dpu_types.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum _dpu_checkpoint_flags_t {
    DPU_CHECKPOINT_NONE = 0,
    DPU_CHECKPOINT_INTERNAL = 1, /* registers: none is saved, as the next launch needs none */
    DPU_CHECKPOINT_IRAM = 2,     /* the program */
    DPU_CHECKPOINT_MRAM = 8,
    DPU_CHECKPOINT_WRAM = 16
} dpu_checkpoint_flags_t;

#define DPU_CHECKPOINT_ALL                                                                         \
    (DPU_CHECKPOINT_INTERNAL | DPU_CHECKPOINT_IRAM | DPU_CHECKPOINT_MRAM | DPU_CHECKPOINT_WRAM)

/* The set is one DPU. Restoring a memory that was not saved is DPU_ERR_INVALID_MEMORY_TRANSFER. */
dpu_error_t dpu_checkpoint_save(struct dpu_set_t set, dpu_checkpoint_flags_t flags,
                                struct dpu_context_t *context);
dpu_error_t dpu_checkpoint_restore(struct dpu_set_t set, dpu_checkpoint_flags_t flags,
                                   struct dpu_context_t *context);
dpu_error_t dpu_checkpoint_free(struct dpu_context_t *context);

/* A context as bytes, in a form that only this library reads. If `*bytes` is NULL, serializing
 * allocates them for the caller to free; otherwise `*size` must be their exact size. */
uint32_t dpu_checkpoint_get_serialized_context_size(struct dpu_context_t *context);
dpu_error_t dpu_checkpoint_serialize(struct dpu_context_t *context, uint8_t **bytes,
                                     uint32_t *size);
dpu_error_t dpu_checkpoint_deserialize(const uint8_t *bytes, uint32_t size,
                                       struct dpu_context_t *context);

#ifdef __cplusplus
}
#endif

#endif
