/* Scatter-gather transfers. A rank's blocks are asked for when its turn comes. */
#include "host.h"

typedef struct {
    pim_job_t job;
    bool to_dpu;
    bool exact; /* each DPU's blocks must add up to the range */
    pim_range_t range;
    get_block_func_t next_block;
    void *arguments;
    long double copied_arguments[]; /* aligned for any type */
} scatter_t;

static void add_block(struct sg_xfer_buffer *blocks, struct sg_block_info block)
{
    if (blocks->nr_blocks == blocks->max_nr_blocks) {
        blocks->max_nr_blocks = 2 * blocks->max_nr_blocks + 4;
        blocks->blocks_addr =
            pim_regrow(blocks->blocks_addr, blocks->max_nr_blocks, sizeof(uint8_t *));
        blocks->blocks_length =
            pim_regrow(blocks->blocks_length, blocks->max_nr_blocks, sizeof(uint32_t));
    }
    blocks->blocks_addr[blocks->nr_blocks] = block.addr;
    blocks->blocks_length[blocks->nr_blocks++] = block.length;
}

static dpu_error_t gather(const scatter_t *scatter, const struct dpu_t *dpu,
                          struct sg_xfer_buffer *blocks)
{
    struct sg_block_info block = {0};
    uint64_t total = 0;
    for (uint32_t index = 0; scatter->next_block(&block, dpu->number, index, scatter->arguments);
         index++) {
        if (index >= dpu->rank->most_blocks) {
            return DPU_ERR_SG_TOO_MANY_BLOCKS;
        }
        if (block.length != 0 && block.addr == NULL) {
            return DPU_ERR_INVALID_MEMORY_TRANSFER;
        }
        if (block.length != 0) {
            add_block(blocks, block);
        }
        total += block.length;
    }
    return scatter->exact && total != scatter->range.length ? DPU_ERR_SG_LENGTH_MISMATCH : DPU_OK;
}

/* As in the SDK, a DPU without a block is left as it is. */
static dpu_error_t copy(pim_job_t *job, struct dpu_set_t part, uint32_t index)
{
    const scatter_t *scatter = (const scatter_t *)job;
    struct dpu_rank_t *rank = pim_host_rank(part, 0);
    struct sg_xfer_buffer blocks[PIM_RANK_DPUS] = {{0}};
    struct dpu_transfer_matrix matrix = {.type = DPU_SG_XFER_MATRIX};
    dpu_error_t status = DPU_OK;
    for (index = 0; status == DPU_OK && index < rank->count; index++) {
        status = gather(scatter, &rank->dpus[index], &blocks[index]);
        if (blocks[index].nr_blocks != 0) {
            dpu_transfer_matrix_add_dpu(&rank->dpus[index], &matrix, &blocks[index]);
        }
    }
    uint32_t dpus;
    if (status == DPU_OK) {
        status = pim_host_copy_matrix(rank, scatter->to_dpu, scatter->range, &matrix, &dpus);
    }
    for (index = 0; index < rank->count; index++) {
        free(blocks[index].blocks_addr);
        free(blocks[index].blocks_length);
    }
    return status;
}

static dpu_error_t check(struct dpu_set_t set, pim_target_t target, pim_range_t *range)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    if (set.kind == DPU_SET_DPU) {
        return pim_dpu_unsupported("scatter-gather on a single DPU, as in UPMEM's SDK,");
    }
    struct dpu_t *first = pim_host_rank(set, 0)->dpus;
    struct dpu_program_t *program = dpu_get_program(first);
    dpu_error_t status = target.name != NULL ? dpu_get_common_program(&set, &program) : DPU_OK;
    status = status != DPU_OK ? status : pim_host_locate((pim_loaded_t *)program, target, range);
    if (status != DPU_OK) {
        return status;
    }
    if (!range->in_mram) {
        return DPU_ERR_SG_NOT_MRAM_SYMBOL;
    }
    uint8_t *bytes;
    return first->rank->most_blocks != 0 ? pim_host_reach(first, *range, &bytes)
                                         : DPU_ERR_SG_NOT_ACTIVATED;
}

static dpu_error_t push(struct dpu_set_t set, dpu_xfer_t direction, pim_target_t target,
                        const get_block_t *blocks, dpu_sg_xfer_flags_t flags)
{
    if ((direction != DPU_XFER_TO_DPU && direction != DPU_XFER_FROM_DPU) || blocks == NULL ||
        blocks->f == NULL) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    pim_range_t range = {0};
    dpu_error_t status = check(set, target, &range);
    if (status != DPU_OK) {
        return status;
    }
    bool to_dpu = direction == DPU_XFER_TO_DPU;
    scatter_t *scatter = pim_zalloc(1, sizeof *scatter + blocks->args_size);
    scatter->job = (pim_job_t){.work = copy, .may_block = true};
    scatter->to_dpu = to_dpu;
    scatter->exact = (flags & DPU_SG_XFER_DISABLE_LENGTH_CHECK) == 0;
    scatter->range = range;
    scatter->next_block = blocks->f;
    scatter->arguments = scatter->copied_arguments;
    if (blocks->args != NULL && blocks->args_size != 0) {
        memcpy(scatter->copied_arguments, blocks->args, blocks->args_size);
    }
    status = pim_host_submit(set, &scatter->job, (flags & DPU_SG_XFER_ASYNC) != 0);
    if (status == DPU_OK) {
        pim_host_time_transfer(to_dpu, pim_host_rank(set, 0)->count, range.length);
    }
    return status;
}

dpu_error_t dpu_push_sg_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                             uint32_t offset, size_t length, get_block_t *blocks,
                             dpu_sg_xfer_flags_t flags)
{
    return push(set, direction, (pim_target_t){symbol, {0}, offset, length}, blocks, flags);
}

dpu_error_t dpu_push_sg_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                    struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                    get_block_t *blocks, dpu_sg_xfer_flags_t flags)
{
    return push(set, direction, (pim_target_t){NULL, symbol, offset, length}, blocks, flags);
}
