/* Allocating and freeing ranks. */
#include "host.h"

/* Under the lock. There is room for a rank for each DPU: unless strict, many small allocations may
 * take more ranks than a real machine has. */
static struct dpu_rank_t *ranks[PIM_MAX_DPUS];
static uint32_t ranks_in_use, dpus_in_use;

/* Gives the first free rank, and makes it if it is new. Called with the lock. */
static struct dpu_rank_t *unused_rank(void)
{
    uint32_t id = 0;
    while (ranks[id] != NULL && ranks[id]->count != 0) {
        id++;
    }
    if (ranks[id] == NULL) {
        ranks[id] = pim_zalloc(1, sizeof *ranks[id]);
        ranks[id]->id = id;
    }
    return ranks[id];
}

/* Takes ranks for so many DPUs, which check_room has allowed. Called with the lock. */
static struct dpu_set_t assemble(uint32_t count, const pim_profile_t *profile)
{
    struct dpu_rank_t *first = unused_rank();
    uint32_t most_blocks = profile->most_blocks != 0 ? profile->most_blocks : count;
    for (uint32_t number = 0; number < count; number += PIM_RANK_DPUS) {
        struct dpu_rank_t *rank = unused_rank();
        rank->count = count - number < PIM_RANK_DPUS ? count - number : PIM_RANK_DPUS;
        for (uint32_t index = 0; index < PIM_RANK_DPUS; index++) {
            rank->dpus[index] = (struct dpu_t){.rank = rank, .number = number + index};
        }
        rank->in_list = &first->list[first->list_length++];
        *rank->in_list = rank;
        rank->description = pim_host_describe(profile);
        rank->most_blocks = profile->scatter_gather ? most_blocks : 0;
        rank->error = DPU_OK;
    }
    ranks_in_use += first->list_length;
    dpus_in_use += count;
    return (struct dpu_set_t){DPU_SET_RANKS, {first->list_length, first->list}, first->dpus};
}

/* Called with the lock. */
static dpu_error_t check_room(uint64_t count)
{
    if (count == 0 || count > PIM_MAX_DPUS - dpus_in_use) {
        return DPU_ERR_ALLOCATION;
    }
    if (ranks_in_use + (count + PIM_RANK_DPUS - 1) / PIM_RANK_DPUS <= PIM_MAX_RANKS) {
        return DPU_OK;
    }
    return pim_host_tolerate(
        DPU_ERR_ALLOCATION,
        "with UPMEM's SDK no two allocations share a rank, and the machine has %u", PIM_MAX_RANKS);
}

dpu_error_t dpu_alloc(uint32_t count, const char *profile, struct dpu_set_t *set)
{
    uint64_t wanted =
        count == DPU_ALLOCATE_ALL ? pim_host_setting("PIM_DPUS", PIM_RANK_DPUS) : count;
    pim_profile_t wishes;
    dpu_error_t status = pim_host_read_profile(profile, &wishes);
    if (status != DPU_OK) {
        return status;
    }
    pim_host_lock();
    status = check_room(wanted);
    if (status == DPU_OK) {
        *set = assemble((uint32_t)wanted, &wishes);
    }
    pim_host_unlock();
    return status;
}

dpu_error_t dpu_alloc_ranks(uint32_t count, const char *profile, struct dpu_set_t *set)
{
    if (count == DPU_ALLOCATE_ALL) {
        return dpu_alloc(count, profile, set);
    }
    return count <= PIM_MAX_RANKS ? dpu_alloc(count * PIM_RANK_DPUS, profile, set)
                                  : DPU_ERR_ALLOCATION;
}

/* Makes `*set` the allocation that it stands for, or gives dpu_free's error. */
static dpu_error_t whole_allocation(struct dpu_set_t *set)
{
    if (!pim_host_valid(*set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_rank_t *first = pim_host_rank(*set, 0);
    struct dpu_set_t whole = {DPU_SET_RANKS, {first->list_length, first->list}, first->dpus};
    if (first->list_length != pim_host_rank_count(*set) ||
        pim_host_dpu_count(whole) != pim_host_dpu_count(*set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    bool is_dpu = set->kind == DPU_SET_DPU;
    *set = whole;
    return is_dpu ? pim_host_tolerate(DPU_ERR_INVALID_DPU_SET,
                                      "UPMEM's SDK frees only the set that dpu_alloc gave")
                  : DPU_OK;
}

dpu_error_t dpu_free(struct dpu_set_t set)
{
    dpu_error_t status = whole_allocation(&set);
    if (status != DPU_OK) {
        return status;
    }
    if (!pim_host_quiesce(set)) {
        return pim_dpu_unsupported("dpu_free under dpu_lock_rank, or in a callback of its set,");
    }
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        pim_host_unload(each.dpu);
        pim_dpu_destroy(each.dpu->engine);
    }
    pim_host_lock();
    for (uint32_t index = 0; index < set.list.nr_ranks; index++) {
        struct dpu_rank_t *rank = set.list.ranks[index];
        dpu_free_description(rank->description);
        ranks_in_use--;
        dpus_in_use -= rank->count;
        rank->count = rank->list_length = 0;
    }
    pim_host_unlock();
    return DPU_OK;
}

dpu_error_t dpu_get_rank_of_type(const char *profile, struct dpu_rank_t **rank)
{
    struct dpu_set_t set;
    dpu_error_t status = dpu_alloc_ranks(1, profile, &set);
    if (status == DPU_OK) {
        *rank = set.list.ranks[0];
    }
    return status;
}

dpu_error_t dpu_free_rank(struct dpu_rank_t *rank)
{
    return dpu_free(dpu_set_from_rank(&rank));
}
