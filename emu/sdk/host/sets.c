/* Allocating DPUs, and the parts of a set. */
#include "host.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct dpu_set_t allocations[PIM_MAX_DPUS];
static uint32_t allocation_count;
static uint32_t dpus_in_use;

uint64_t pim_host_setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);
    if (text == NULL || *text == '\0') {
        return otherwise;
    }
    char *end;
    uint64_t value = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end != '\0') {
        (void)fprintf(stderr, "pim-emu: %s takes a whole number, not '%s'\n", name, text);
        exit(2);
    }
    return value != 0 ? value : otherwise;
}

/* Called with the lock. */
static struct dpu_set_t *allocation_of(struct dpu_set_t set)
{
    for (struct dpu_set_t *whole = allocations; whole != allocations + allocation_count; whole++) {
        uintptr_t first = ((uintptr_t)set.dpu - (uintptr_t)whole->dpu) / sizeof *set.dpu;
        if (first < whole->pim_count && set.pim_count - 1 < whole->pim_count - first) {
            return whole;
        }
    }
    return NULL;
}

bool pim_host_valid(struct dpu_set_t set)
{
    (void)pthread_mutex_lock(&lock);
    bool valid = allocation_of(set) != NULL;
    (void)pthread_mutex_unlock(&lock);
    return valid;
}

dpu_error_t dpu_alloc(uint32_t count, const char *profile, struct dpu_set_t *set)
{
    (void)profile;
    uint64_t wanted =
        count == DPU_ALLOCATE_ALL ? pim_host_setting("PIM_DPUS", PIM_RANK_DPUS) : count;
    (void)pthread_mutex_lock(&lock);
    bool room = wanted != 0 && wanted <= PIM_MAX_DPUS - dpus_in_use;
    if (room) {
        count = (uint32_t)wanted;
        *set = (struct dpu_set_t){pim_zalloc(count, sizeof *set->dpu), count};
        for (uint32_t number = 0; number < count; number++) {
            set->dpu[number].number = number;
        }
        allocations[allocation_count++] = *set;
        dpus_in_use += count;
    }
    (void)pthread_mutex_unlock(&lock);
    return room ? DPU_OK : DPU_ERR_ALLOCATION;
}

dpu_error_t dpu_alloc_ranks(uint32_t count, const char *profile, struct dpu_set_t *set)
{
    if (count == DPU_ALLOCATE_ALL) {
        return dpu_alloc(count, profile, set);
    }
    return count <= PIM_MAX_DPUS ? dpu_alloc(count * PIM_RANK_DPUS, profile, set)
                                 : DPU_ERR_ALLOCATION;
}

dpu_error_t dpu_free(struct dpu_set_t set)
{
    (void)pthread_mutex_lock(&lock);
    struct dpu_set_t *whole = allocation_of(set);
    bool is_whole = whole != NULL && whole->pim_count == set.pim_count;
    if (is_whole) {
        *whole = allocations[--allocation_count];
        dpus_in_use -= set.pim_count;
    }
    (void)pthread_mutex_unlock(&lock);
    if (!is_whole) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    pim_host_wait(set);
    for (struct dpu_t *dpu = set.dpu; dpu != set.dpu + set.pim_count; dpu++) {
        pim_dpu_destroy(dpu->engine);
        pim_host_unload(dpu);
    }
    free(set.dpu);
    return DPU_OK;
}

dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *count)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    *count = set.pim_count;
    return DPU_OK;
}

dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *count)
{
    dpu_error_t status = dpu_get_nr_dpus(set, count);
    if (status == DPU_OK) {
        *count = (*count + PIM_RANK_DPUS - 1) / PIM_RANK_DPUS;
    }
    return status;
}

struct dpu_set_t pim_dpu_part(struct dpu_set_t set, uint32_t index, bool by_rank)
{
    uint32_t width = by_rank ? PIM_RANK_DPUS : 1;
    uint32_t first = index * width;
    if (first >= set.pim_count) {
        return (struct dpu_set_t){NULL, 0};
    }
    uint32_t left = set.pim_count - first;
    return (struct dpu_set_t){set.dpu + first, left < width ? left : width};
}
