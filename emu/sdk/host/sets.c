/* Sets, their parts, and the identity of each. Nothing here changes a DPU. */
#include "host.h"

bool dpu_is_enabled(struct dpu_t *dpu)
{
    return pim_host_index(dpu) < dpu->rank->count;
}

bool pim_host_valid(struct dpu_set_t set)
{
    if (set.kind == DPU_SET_DPU) {
        return set.dpu != NULL && dpu_is_enabled(set.dpu);
    }
    bool valid = set.kind == DPU_SET_RANKS && set.list.ranks != NULL && set.list.nr_ranks != 0 &&
                 set.list.nr_ranks <= PIM_MAX_RANKS;
    for (uint32_t index = 0; valid && index < set.list.nr_ranks; index++) {
        valid = set.list.ranks[index] != NULL && set.list.ranks[index]->count != 0;
    }
    return valid;
}

uint32_t pim_host_rank_count(struct dpu_set_t set)
{
    return set.kind == DPU_SET_DPU ? 1 : set.list.nr_ranks;
}

struct dpu_rank_t *pim_host_rank(struct dpu_set_t set, uint32_t index)
{
    return set.kind == DPU_SET_DPU ? set.dpu->rank : set.list.ranks[index];
}

uint32_t pim_host_dpu_count(struct dpu_set_t set)
{
    if (set.kind == DPU_SET_DPU) {
        return 1;
    }
    uint32_t count = 0;
    for (uint32_t index = 0; index < set.list.nr_ranks; index++) {
        count += set.list.ranks[index]->count;
    }
    return count;
}

dpu_error_t pim_host_single(struct dpu_set_t *set, const char *call)
{
    if (!pim_host_valid(*set) || pim_host_dpu_count(*set) != 1) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    if (set->kind == DPU_SET_DPU) {
        return DPU_OK;
    }
    *set = dpu_set_from_dpu(set->list.ranks[0]->dpus);
    return pim_host_tolerate(
        DPU_ERR_INVALID_DPU_SET,
        "UPMEM's SDK refuses %s on a whole set, even of one DPU; take the DPU from DPU_FOREACH",
        call);
}

dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *count)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    *count = pim_host_dpu_count(set);
    return DPU_OK;
}

dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *count)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    *count = pim_host_rank_count(set);
    return DPU_OK;
}

/* ---- Between sets, ranks and DPUs ---- */

struct dpu_set_t dpu_set_from_rank(struct dpu_rank_t **rank)
{
    return (struct dpu_set_t){DPU_SET_RANKS, {1, rank}, (*rank)->dpus};
}

struct dpu_set_t dpu_set_from_dpu(struct dpu_t *dpu)
{
    return (struct dpu_set_t){.kind = DPU_SET_DPU, .dpu = dpu};
}

struct dpu_rank_t *dpu_rank_from_set(struct dpu_set_t set)
{
    return set.kind == DPU_SET_RANKS && set.list.nr_ranks == 1 ? set.list.ranks[0] : NULL;
}

struct dpu_t *dpu_from_set(struct dpu_set_t set)
{
    return set.kind == DPU_SET_DPU ? set.dpu : NULL;
}

struct dpu_t *dpu_get(struct dpu_rank_t *rank, dpu_slice_id_t slice, dpu_member_id_t member)
{
    bool exists = slice < DPU_MAX_NR_CIS && member < DPU_MAX_NR_DPUS_PER_CI;
    return exists ? &rank->dpus[slice * DPU_MAX_NR_DPUS_PER_CI + member] : NULL;
}

struct dpu_rank_t *dpu_get_rank(struct dpu_t *dpu)
{
    return dpu->rank;
}

dpu_slice_id_t dpu_get_slice_id(struct dpu_t *dpu)
{
    return (dpu_slice_id_t)(pim_host_index(dpu) / DPU_MAX_NR_DPUS_PER_CI);
}

dpu_member_id_t dpu_get_member_id(struct dpu_t *dpu)
{
    return (dpu_member_id_t)(pim_host_index(dpu) % DPU_MAX_NR_DPUS_PER_CI);
}

dpu_id_t dpu_get_rank_id(struct dpu_rank_t *rank)
{
    return rank->id;
}

dpu_id_t dpu_get_id(struct dpu_t *dpu)
{
    return dpu->rank->id << 16 | (dpu_id_t)dpu_get_slice_id(dpu) << 8 | dpu_get_member_id(dpu);
}

int dpu_get_rank_numa_node(struct dpu_rank_t *rank)
{
    (void)rank;
    return 0;
}

/* ---- Iterators. When one has ended, its `next` is still the last part. ---- */

struct dpu_set_rank_iterator_t pim_dpu_first_rank(struct dpu_set_t set)
{
    bool valid = pim_host_valid(set);
    bool has_ranks = valid && set.kind == DPU_SET_RANKS;
    return (struct dpu_set_rank_iterator_t){set, 0, valid,
                                            has_ranks ? dpu_set_from_rank(set.list.ranks) : set};
}

struct dpu_set_rank_iterator_t dpu_set_rank_iterator_from(struct dpu_set_t *set)
{
    return pim_dpu_first_rank(*set);
}

void dpu_set_rank_iterator_next(struct dpu_set_rank_iterator_t *iterator)
{
    iterator->has_next &= ++iterator->count < pim_host_rank_count(iterator->set);
    if (iterator->has_next) {
        iterator->next = dpu_set_from_rank(&iterator->set.list.ranks[iterator->count]);
    }
}

struct dpu_set_dpu_iterator_t pim_dpu_first_dpu(struct dpu_set_t set)
{
    struct dpu_set_rank_iterator_t ranks = pim_dpu_first_rank(set);
    return (struct dpu_set_dpu_iterator_t){ranks, 0, ranks.has_next,
                                           dpu_set_from_dpu(ranks.next.dpu)};
}

struct dpu_set_dpu_iterator_t dpu_set_dpu_iterator_from(struct dpu_set_t *set)
{
    return pim_dpu_first_dpu(*set);
}

void dpu_set_dpu_iterator_next(struct dpu_set_dpu_iterator_t *iterator)
{
    struct dpu_set_rank_iterator_t *ranks = &iterator->rank_iterator;
    struct dpu_t *dpu = iterator->next.dpu;
    iterator->count++;
    if (!iterator->has_next) {
        return;
    }
    if (ranks->set.kind == DPU_SET_RANKS && pim_host_index(dpu) + 1 < dpu->rank->count) {
        iterator->next.dpu++;
        return;
    }
    dpu_set_rank_iterator_next(ranks);
    iterator->has_next = ranks->has_next;
    if (iterator->has_next) {
        iterator->next.dpu = ranks->next.dpu;
    }
}

struct dpu_iterator_t dpu_iterator_from(struct dpu_rank_t *rank)
{
    return (struct dpu_iterator_t){rank, 0, rank->count != 0, rank->dpus};
}

void dpu_iterator_next(struct dpu_iterator_t *iterator)
{
    iterator->has_next = ++iterator->count < iterator->rank->count;
    if (iterator->has_next) {
        iterator->next++;
    }
}

struct dpu_set_t pim_dpu_part(struct dpu_set_t set, uint32_t index, bool by_rank)
{
    struct dpu_set_t rank;
    DPU_RANK_FOREACH (set, rank) {
        uint32_t parts = by_rank ? 1 : pim_host_dpu_count(rank);
        if (index < parts) {
            return by_rank ? rank : dpu_set_from_dpu(rank.dpu + index);
        }
        index -= parts;
    }
    return dpu_set_from_dpu(NULL);
}
