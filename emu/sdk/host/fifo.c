/* The host's end of wramfifo.h: rings in WRAM, which it fills and empties while the DPUs run. */
#include "host.h"
#include "timed/check/check.h"

#define MOST_INDEX_BITS 10u
#define DEFAULT_TRIES 1000u
#define DEFAULT_MICROSECONDS 10u
#define EMULATOR_SLOWDOWN 1000u
#define PAUSE_MICROSECONDS 100u

/* How both kinds of ring begin in WRAM. The counts only grow, and each has one writer. */
typedef struct {
    uint64_t taken, put;
    uint32_t pointers[2];
    uint32_t index_bits, element_bytes;
} ring_t;

typedef struct {
    ring_t *ring; /* NULL for a DPU that is not linked */
    uint8_t *elements;
    void *buffer;             /* from dpu_fifo_prepare_xfer */
    uint64_t first, received; /* the elements of the last transfer from the DPU */
} end_t;

/* A link has an array of these: one for each rank, and a last one whose `rank` is NULL. */
struct dpu_fifo_rank_t {
    struct dpu_rank_t *rank;
    uint32_t capacity, element_bytes;
    uint32_t tries, microseconds;
    end_t ends[PIM_RANK_DPUS];
};

typedef struct {
    pim_job_t job;
    struct dpu_fifo_link_t link;
    void *buffers[]; /* 64 for each rank of the set */
} push_t;

struct dpu_fifo_rank_t *get_rank_fifo(struct dpu_fifo_link_t *link, struct dpu_rank_t *rank)
{
    struct dpu_fifo_rank_t *fifo = link->rank_fifos;
    while (fifo != NULL && fifo->rank != rank) {
        fifo = fifo->rank != NULL ? fifo + 1 : NULL;
    }
    return fifo;
}

/* The host's end of a DPU's ring, or NULL if that DPU is not linked. */
static end_t *end_of(struct dpu_fifo_link_t *link, struct dpu_t *dpu)
{
    struct dpu_fifo_rank_t *fifo = dpu != NULL ? get_rank_fifo(link, dpu->rank) : NULL;
    return fifo != NULL && fifo->ends[pim_host_index(dpu)].ring != NULL
               ? &fifo->ends[pim_host_index(dpu)]
               : NULL;
}

static bool is_linked(struct dpu_set_t set, struct dpu_fifo_link_t *link)
{
    bool linked = pim_host_valid(set);
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        linked &= end_of(link, each.dpu) != NULL;
    }
    return linked;
}

/* ---- Linking ---- */

static dpu_error_t reach_wram(struct dpu_t *dpu, const char *name, size_t length, uint8_t **bytes)
{
    pim_range_t range;
    dpu_error_t status =
        pim_host_locate(dpu->program, (pim_target_t){.name = name, .length = length}, &range);
    if (status == DPU_OK && (range.in_mram || range.offset % sizeof(uint64_t) != 0)) {
        return DPU_ERR_INVALID_WRAM_ACCESS;
    }
    return status != DPU_OK ? status : pim_host_reach(dpu, range, bytes);
}

static dpu_error_t link_dpu(struct dpu_fifo_rank_t *fifo, struct dpu_t *dpu, const char *name)
{
    uint8_t *bytes;
    dpu_error_t status = reach_wram(dpu, name, sizeof(ring_t), &bytes);
    if (status != DPU_OK) {
        return status;
    }
    end_t *end = &fifo->ends[pim_host_index(dpu)];
    end->ring = (ring_t *)(void *)bytes;
    if (end->ring->index_bits > MOST_INDEX_BITS || end->ring->element_bytes % 8 != 0) {
        return DPU_ERR_INVALID_WRAM_ACCESS;
    }
    fifo->capacity = 1u << end->ring->index_bits;
    fifo->element_bytes = end->ring->element_bytes;
    char *elements = pim_format("__%s_data", name);
    status =
        reach_wram(dpu, elements, (size_t)fifo->capacity * fifo->element_bytes, &end->elements);
    free(elements);
    return status;
}

static dpu_error_t link_set(struct dpu_set_t set, struct dpu_fifo_link_t *link, const char *name,
                            enum dpu_fifo_direction_t direction)
{
    struct dpu_program_t *program;
    *link = (struct dpu_fifo_link_t){.direction = direction};
    dpu_error_t status = dpu_get_common_program(&set, &program);
    status = status != DPU_OK ? status : dpu_get_symbol(program, name, &link->fifo_symbol);
    if (status != DPU_OK) {
        return status;
    }
    link->rank_fifos = pim_zalloc(pim_host_rank_count(set) + 1, sizeof *link->rank_fifos);
    struct dpu_set_t rank;
    uint32_t index;
    DPU_RANK_FOREACH (set, rank, index) {
        struct dpu_fifo_rank_t *fifo = &link->rank_fifos[index];
        fifo->rank = rank.dpu->rank;
        fifo->tries = DEFAULT_TRIES;
        fifo->microseconds = DEFAULT_MICROSECONDS;
        for (uint32_t each = 0; status == DPU_OK && each < pim_host_dpu_count(rank); each++) {
            status = link_dpu(fifo, rank.dpu + each, name);
        }
    }
    if (status != DPU_OK) {
        (void)dpu_fifo_link_free(link);
    }
    return status;
}

dpu_error_t dpu_link_input_fifo(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                                const char *name)
{
    return link_set(set, link, name, DPU_INPUT_FIFO);
}

dpu_error_t dpu_link_output_fifo(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                                 const char *name)
{
    return link_set(set, link, name, DPU_OUTPUT_FIFO);
}

dpu_error_t dpu_fifo_link_free(struct dpu_fifo_link_t *link)
{
    free(link->rank_fifos);
    link->rank_fifos = NULL;
    return DPU_OK;
}

void dpu_fifo_set_push_max_retries(struct dpu_fifo_link_t *link, struct dpu_set_t set,
                                   uint32_t tries)
{
    for (uint32_t index = 0; is_linked(set, link) && index < pim_host_rank_count(set); index++) {
        get_rank_fifo(link, pim_host_rank(set, index))->tries = tries;
    }
}

void dpu_fifo_set_time_for_push_retries(struct dpu_fifo_link_t *link, struct dpu_set_t set,
                                        uint32_t microseconds)
{
    for (uint32_t index = 0; is_linked(set, link) && index < pim_host_rank_count(set); index++) {
        get_rank_fifo(link, pim_host_rank(set, index))->microseconds = microseconds;
    }
}

/* ---- Transfers ---- */

static dpu_error_t put(const struct dpu_fifo_rank_t *fifo, end_t *end, const void *element)
{
    double patience = (double)fifo->tries * fifo->microseconds * EMULATOR_SLOWDOWN / 1e6;
    double deadline = pim_wall_seconds() + patience;
    uint64_t count = end->ring->put;
    while (count - __atomic_load_n(&end->ring->taken, __ATOMIC_ACQUIRE) >= fifo->capacity) {
        if (pim_wall_seconds() >= deadline) {
            return DPU_ERR_WRAM_FIFO_FULL;
        }
        pim_thread_sleep(PAUSE_MICROSECONDS);
    }
    memcpy(end->elements + count % fifo->capacity * fifo->element_bytes, element,
           fifo->element_bytes);
    __atomic_store_n(&end->ring->put, count + 1, __ATOMIC_RELEASE);
    return DPU_OK;
}

static void take_all(const struct dpu_fifo_rank_t *fifo, end_t *end, void *buffer)
{
    uint64_t count = __atomic_load_n(&end->ring->put, __ATOMIC_ACQUIRE);
    end->first = end->ring->taken;
    end->received = count - end->first;
    memcpy(buffer, end->elements, (size_t)fifo->capacity * fifo->element_bytes);
    __atomic_store_n(&end->ring->taken, count, __ATOMIC_RELEASE);
}

static dpu_error_t exchange(pim_job_t *job, struct dpu_set_t part, uint32_t index)
{
    push_t *push = (push_t *)job;
    struct dpu_fifo_rank_t *fifo = get_rank_fifo(&push->link, pim_host_rank(part, 0));
    void *const *buffers = &push->buffers[index * PIM_RANK_DPUS];
    dpu_error_t status = DPU_OK;
    for (uint32_t each = 0; status == DPU_OK && each < PIM_RANK_DPUS; each++) {
        if (buffers[each] == NULL) {
            fifo->ends[each].received = 0;
            continue;
        }
        if (push->link.direction == DPU_INPUT_FIFO) {
            status = put(fifo, &fifo->ends[each], buffers[each]);
        } else {
            take_all(fifo, &fifo->ends[each], buffers[each]);
        }
        pim_check_transfer(fifo->rank->dpus[each].engine, true,
                           (const uint8_t *)fifo->ends[each].ring, sizeof(ring_t));
    }
    return status;
}

dpu_error_t dpu_fifo_prepare_xfer(struct dpu_set_t set, struct dpu_fifo_link_t *link, void *buffer)
{
    if (!is_linked(set, link)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        end_of(link, each.dpu)->buffer = buffer;
    }
    return DPU_OK;
}

dpu_error_t dpu_fifo_push_xfer(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                               dpu_xfer_flags_t flags)
{
    if (!is_linked(set, link)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    push_t *push =
        pim_zalloc(1, sizeof *push + pim_host_rank_count(set) * PIM_RANK_DPUS * sizeof(void *));
    push->job = (pim_job_t){.work = exchange, .beside_run = true, .may_block = true};
    push->link = *link;
    struct dpu_set_t rank;
    uint32_t index;
    DPU_RANK_FOREACH (set, rank, index) {
        for (struct dpu_t *dpu = rank.dpu; dpu != rank.dpu + pim_host_dpu_count(rank); dpu++) {
            end_t *end = end_of(link, dpu);
            push->buffers[index * PIM_RANK_DPUS + pim_host_index(dpu)] = end->buffer;
            end->buffer = (flags & DPU_XFER_NO_RESET) != 0 ? end->buffer : NULL;
        }
    }
    return pim_host_submit(set, &push->job, (flags & DPU_XFER_ASYNC) != 0);
}

uint16_t get_fifo_size(struct dpu_fifo_link_t *link, struct dpu_set_t dpu)
{
    const end_t *end = end_of(link, dpu_from_set(dpu));
    return end != NULL ? (uint16_t)end->received : 0;
}

uint8_t *get_fifo_elem(struct dpu_fifo_link_t *link, struct dpu_set_t dpu, uint8_t *buffer,
                       uint8_t index)
{
    const end_t *end = end_of(link, dpu_from_set(dpu));
    if (end == NULL) {
        return NULL;
    }
    const struct dpu_fifo_rank_t *fifo = get_rank_fifo(link, dpu.dpu->rank);
    return buffer + (end->first + index) % fifo->capacity * fifo->element_bytes;
}

uint16_t get_fifo_max_size(struct dpu_rank_t *rank, struct dpu_fifo_rank_t *fifo)
{
    uint64_t most = 0;
    for (uint32_t index = 0; index < rank->count; index++) {
        most = fifo->ends[index].received > most ? fifo->ends[index].received : most;
    }
    return (uint16_t)most;
}
