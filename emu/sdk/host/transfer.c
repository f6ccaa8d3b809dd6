/* Copying between the host and the variables of DPUs. */
#include "host.h"
#include "timed/check/check.h"

typedef struct {
    bool to_dpu;
    pim_target_t target;
    bool prepared; /* each DPU uses the buffer of dpu_prepare_xfer, and not `buffer` */
    const void *buffer;
    dpu_xfer_flags_t flags;
} request_t;

typedef struct {
    struct dpu_t *dpu;
    uint8_t *on_dpu;
    void *on_host;
} move_t;

/* A transfer is checked whole when it is asked for, so that the job has only to copy. */
typedef struct {
    pim_job_t job;
    bool to_dpu;
    size_t length;
    uint32_t first_move[PIM_MAX_RANKS + 1]; /* by rank, and then the end */
    move_t moves[];
} transfer_t;

/* The last range that was looked up, and for which program. The next DPU nearly always has the same
 * program, and then needs no look-up. */
typedef struct {
    bool known;
    const pim_loaded_t *program;
    pim_range_t range;
} located_t;

static void **prepared_buffer(struct dpu_t *dpu, bool in_callback)
{
    return in_callback ? &dpu->buffer_in_callback : &dpu->buffer;
}

static dpu_error_t locate(struct dpu_t *dpu, const request_t *request, located_t *last,
                          uint8_t **bytes)
{
    if (!last->known || last->program != dpu->program) {
        *last = (located_t){.known = true, .program = dpu->program};
        dpu_error_t status = pim_host_locate(dpu->program, request->target, &last->range);
        if (status != DPU_OK) {
            return status;
        }
    }
    if (last->range.in_mram && request->prepared && (request->flags & DPU_XFER_PARALLEL) != 0) {
        return DPU_ERR_INVALID_PARALLEL_MEMORY_TRANSFER;
    }
    return pim_host_reach(dpu, last->range, bytes);
}

static dpu_error_t list_moves(struct dpu_set_t set, const request_t *request, transfer_t *transfer)
{
    located_t last = {0};
    uint32_t count = 0;
    uint32_t index;
    struct dpu_set_t rank;
    DPU_RANK_FOREACH (set, rank, index) {
        bool in_callback = request->prepared && pim_host_holds(rank.dpu->rank);
        for (struct dpu_t *dpu = rank.dpu; dpu != rank.dpu + pim_host_dpu_count(rank); dpu++) {
            move_t move = {dpu, NULL,
                           request->prepared ? *prepared_buffer(dpu, in_callback)
                                             : (void *)request->buffer};
            if (request->prepared && move.on_host == NULL) {
                continue;
            }
            dpu_error_t status = locate(dpu, request, &last, &move.on_dpu);
            if (status != DPU_OK) {
                return status;
            }
            transfer->moves[count++] = move;
        }
        transfer->first_move[index + 1] = count;
    }
    return DPU_OK;
}

static dpu_error_t copy(pim_job_t *job, struct dpu_set_t part, uint32_t index)
{
    (void)part;
    const transfer_t *transfer = (const transfer_t *)job;
    for (uint32_t each = transfer->first_move[index]; each < transfer->first_move[index + 1];
         each++) {
        const move_t *move = &transfer->moves[each];
        pim_host_copy(transfer->to_dpu, move->on_dpu, move->on_host, transfer->length);
        pim_check_transfer(move->dpu->engine, transfer->to_dpu, move->on_dpu, transfer->length);
    }
    return DPU_OK;
}

static uint32_t dpus_in_fullest_rank(struct dpu_set_t set, const transfer_t *transfer)
{
    uint32_t most = 0;
    for (uint32_t index = 0; index < pim_host_rank_count(set); index++) {
        uint32_t count = transfer->first_move[index + 1] - transfer->first_move[index];
        most = count > most ? count : most;
    }
    return most;
}

static dpu_error_t check(struct dpu_set_t set, const request_t *request)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    if (!request->prepared && request->buffer == NULL && request->target.length != 0) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    struct dpu_program_t *program;
    if (request->target.name != NULL &&
        dpu_get_common_program(&set, &program) == DPU_ERR_DIFFERENT_DPU_PROGRAMS) {
        return pim_host_tolerate(DPU_ERR_DIFFERENT_DPU_PROGRAMS,
                                 "UPMEM's SDK refuses one transfer of '%s' for DPUs with different "
                                 "programs, or from different calls of dpu_load",
                                 request->target.name);
    }
    return DPU_OK;
}

static dpu_error_t carry_out(struct dpu_set_t set, request_t request)
{
    dpu_error_t status = check(set, &request);
    if (status != DPU_OK) {
        return status;
    }
    transfer_t *transfer =
        pim_zalloc(1, sizeof *transfer + pim_host_dpu_count(set) * sizeof(move_t));
    transfer->job.work = copy;
    transfer->job.beside_run = request.prepared && (request.flags & DPU_XFER_PARALLEL) != 0;
    transfer->to_dpu = request.to_dpu;
    transfer->length = request.target.length;
    status = list_moves(set, &request, transfer);
    if (status != DPU_OK) {
        free(transfer);
        return status;
    }
    uint32_t fullest = dpus_in_fullest_rank(set, transfer);
    status = pim_host_submit(set, &transfer->job, (request.flags & DPU_XFER_ASYNC) != 0);
    if (status == DPU_OK) {
        pim_host_time_transfer(request.to_dpu, fullest, request.target.length);
    }
    return status;
}

static dpu_error_t broadcast(struct dpu_set_t set, pim_target_t target, const void *from,
                             dpu_xfer_flags_t flags)
{
    return carry_out(set,
                     (request_t){.to_dpu = true, .target = target, .buffer = from, .flags = flags});
}

dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *symbol, uint32_t offset,
                             const void *from, size_t length, dpu_xfer_flags_t flags)
{
    return broadcast(set, (pim_target_t){symbol, {0}, offset, length}, from, flags);
}

dpu_error_t dpu_broadcast_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                    uint32_t offset, const void *from, size_t length,
                                    dpu_xfer_flags_t flags)
{
    return broadcast(set, (pim_target_t){NULL, symbol, offset, length}, from, flags);
}

dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *symbol, uint32_t offset, const void *from,
                        size_t length)
{
    return dpu_broadcast_to(set, symbol, offset, from, length, DPU_XFER_DEFAULT);
}

dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                               const void *from, size_t length)
{
    return dpu_broadcast_to_symbol(set, symbol, offset, from, length, DPU_XFER_DEFAULT);
}

static dpu_error_t fetch(struct dpu_set_t set, pim_target_t target, void *to)
{
    dpu_error_t status = pim_host_single(&set, "dpu_copy_from");
    return status != DPU_OK ? status : carry_out(set, (request_t){.target = target, .buffer = to});
}

dpu_error_t dpu_copy_from(struct dpu_set_t set, const char *symbol, uint32_t offset, void *to,
                          size_t length)
{
    return fetch(set, (pim_target_t){symbol, {0}, offset, length}, to);
}

dpu_error_t dpu_copy_from_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                                 void *to, size_t length)
{
    return fetch(set, (pim_target_t){NULL, symbol, offset, length}, to);
}

dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_set_t rank;
    DPU_RANK_FOREACH (set, rank) {
        bool in_callback = pim_host_holds(rank.dpu->rank);
        for (struct dpu_t *dpu = rank.dpu; dpu != rank.dpu + pim_host_dpu_count(rank); dpu++) {
            *prepared_buffer(dpu, in_callback) = buffer;
        }
    }
    return DPU_OK;
}

static dpu_error_t push(struct dpu_set_t set, dpu_xfer_t direction, pim_target_t target,
                        dpu_xfer_flags_t flags)
{
    if (direction != DPU_XFER_TO_DPU && direction != DPU_XFER_FROM_DPU) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    dpu_error_t status =
        carry_out(set, (request_t){direction == DPU_XFER_TO_DPU, target, true, NULL, flags});
    return status == DPU_OK && (flags & DPU_XFER_NO_RESET) == 0 ? dpu_prepare_xfer(set, NULL)
                                                                : status;
}

dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                          uint32_t offset, size_t length, dpu_xfer_flags_t flags)
{
    return push(set, direction, (pim_target_t){symbol, {0}, offset, length}, flags);
}

dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags)
{
    return push(set, direction, (pim_target_t){NULL, symbol, offset, length}, flags);
}
