/* Ranks and single DPUs, without the sets around them. */
#ifndef PIM_DPU_MANAGEMENT_H
#define PIM_DPU_MANAGEMENT_H

#include <dpu_description.h>
#include <dpu_error.h>
#include <dpu_macro_utils.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gives the description to the caller, who calls dpu_free_description. */
dpu_error_t dpu_get_profile_description(const char *profile, dpu_description_t *description);

/* The rank's own description, which lasts until the rank is freed. */
dpu_description_t dpu_get_description(struct dpu_rank_t *rank);

/* Allocate and free one whole rank. */
dpu_error_t dpu_get_rank_of_type(const char *profile, struct dpu_rank_t **rank);
dpu_error_t dpu_free_rank(struct dpu_rank_t *rank);

/* Keep other threads and queued jobs off a rank. Locks nest. Trying gives 0 if it got the lock. */
void dpu_lock_rank(struct dpu_rank_t *rank);
int dpu_trylock_rank(struct dpu_rank_t *rank);
void dpu_unlock_rank(struct dpu_rank_t *rank);

/* NULL unless slice and member are both below 8. The DPUs that an allocation did not ask for exist,
 * but are disabled. */
struct dpu_t *dpu_get(struct dpu_rank_t *rank, dpu_slice_id_t slice, dpu_member_id_t member);
bool dpu_is_enabled(struct dpu_t *dpu);

/* The rank's identifier in the top 16 bits, then 8 for the slice and 8 for the member. */
dpu_id_t dpu_get_id(struct dpu_t *dpu);
struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu);
dpu_slice_id_t dpu_get_slice_id(struct dpu_t *dpu);
dpu_member_id_t dpu_get_member_id(struct dpu_t *dpu);
dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank);

/* Always 0. */
int dpu_get_rank_numa_node(struct dpu_rank_t *rank);

/* `*rank` must outlive the set. */
struct dpu_set_t dpu_set_from_rank(struct dpu_rank_t **rank);
struct dpu_set_t dpu_set_from_dpu(struct dpu_t *dpu);

/* NULL unless the set is one rank, or one DPU. */
struct dpu_rank_t *dpu_rank_from_set(struct dpu_set_t set);
struct dpu_t *dpu_from_set(struct dpu_set_t set);

struct dpu_iterator_t {
    struct dpu_rank_t *rank;
    uint32_t count;
    bool has_next;
    struct dpu_t *next;
};

struct dpu_iterator_t dpu_iterator_from(struct dpu_rank_t *rank);
void dpu_iterator_next(struct dpu_iterator_t *iterator);

/* (rank, dpu) or (rank, dpu, counter), over the enabled DPUs. */
#define STRUCT_DPU_FOREACH(...)                                                                    \
    PIM_EACH(struct dpu_iterator_t, dpu_iterator_from, dpu_iterator_next, __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
