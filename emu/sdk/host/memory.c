/* A DPU's memories by offset: their rules, and the calls of dpu_memory.h. */
#include "host.h"
#include "timed/check/check.h"

#include <dpu_memory.h>

#define MRAM_GRAIN 8u
#define WRAM_GRAIN 4u

dpu_error_t pim_host_power_on(struct dpu_t *dpu)
{
    if (__atomic_load_n(&dpu->engine, __ATOMIC_ACQUIRE) != NULL) {
        return DPU_OK;
    }
    pim_error_t error;
    pim_host_lock();
    pim_dpu_t *engine = dpu->engine;
    if (engine == NULL && (engine = pim_dpu_create(NULL, &error)) != NULL) {
        pim_host_observe_engine(dpu, engine);
    }
    __atomic_store_n(&dpu->engine, engine, __ATOMIC_RELEASE);
    pim_host_unlock();
    if (engine == NULL) {
        (void)fprintf(stderr, "pim-emu: %s\n", error.text);
        return DPU_ERR_SYSTEM;
    }
    return DPU_OK;
}

/* pim_host.c refers to this weakly, so it must be in a file that every host program links. */
void pim_host_observe(struct dpu_set_t set, pim_host_event_t event, uint32_t address,
                      uint32_t bytes)
{
    if (!pim_host_checks() || !pim_host_valid(set)) {
        return;
    }
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        if (pim_host_power_on(each.dpu) == DPU_OK) {
            pim_host_note_block(each.dpu, event, address, bytes);
        }
    }
}

dpu_error_t pim_host_reach(struct dpu_t *dpu, pim_range_t range, uint8_t **bytes)
{
    dpu_error_t status = dpu_is_enabled(dpu) ? pim_host_power_on(dpu) : DPU_ERR_DPU_DISABLED;
    if (status != DPU_OK) {
        return status;
    }
    uint32_t size = range.in_mram ? PIM_BANK_BYTES : PIM_TIMED_WRAM_BYTES;
    uint32_t grain = range.in_mram ? MRAM_GRAIN : WRAM_GRAIN;
    uint32_t base = range.in_mram ? 0 : PIM_ABI_WRAM_BASE;
    bool fits = range.offset <= size && range.length <= size - range.offset &&
                (range.offset | range.length) % grain == 0;
    *bytes = fits ? pim_dpu_memory(dpu->engine, base + range.offset, (uint32_t)range.length) : NULL;
    if (*bytes == NULL) {
        return range.in_mram ? DPU_ERR_INVALID_MRAM_ACCESS : DPU_ERR_INVALID_WRAM_ACCESS;
    }
    return DPU_OK;
}

void pim_host_copy(bool to_dpu, uint8_t *bytes, void *buffer, size_t length)
{
    if (length != 0) {
        memcpy(to_dpu ? bytes : buffer, to_dpu ? buffer : bytes, length);
    }
}

static void copy_blocks(bool to_dpu, uint8_t *bytes, size_t length,
                        const struct sg_xfer_buffer *blocks)
{
    for (uint32_t index = 0; index < blocks->nr_blocks; index++) {
        size_t piece =
            blocks->blocks_length[index] < length ? blocks->blocks_length[index] : length;
        pim_host_copy(to_dpu, bytes, blocks->blocks_addr[index], piece);
        bytes += piece;
        length -= piece;
    }
    if (to_dpu) {
        memset(bytes, 0, length);
    }
}

/* ---- Matrices ---- */

static uint32_t entry_of(struct dpu_t *dpu)
{
    return dpu_get_member_id(dpu) * (uint32_t)DPU_MAX_NR_CIS + dpu_get_slice_id(dpu);
}

void dpu_transfer_matrix_add_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                 void *buffer)
{
    matrix->ptr[entry_of(dpu)] = buffer;
}

void dpu_transfer_matrix_set_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix,
                                 void *buffer)
{
    for (struct dpu_t *dpu = rank->dpus; dpu != rank->dpus + PIM_RANK_DPUS; dpu++) {
        dpu_transfer_matrix_add_dpu(dpu, matrix, dpu_is_enabled(dpu) ? buffer : NULL);
    }
}

void dpu_transfer_matrix_clear_dpu(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix)
{
    dpu_transfer_matrix_add_dpu(dpu, matrix, NULL);
}

void dpu_transfer_matrix_clear_all(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    (void)rank;
    memset(matrix, 0, sizeof *matrix);
}

void dpu_transfer_matrix_copy(struct dpu_transfer_matrix *to, struct dpu_transfer_matrix *from)
{
    *to = *from;
}

void *dpu_transfer_matrix_get_ptr(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix)
{
    return matrix->ptr[entry_of(dpu)];
}

dpu_error_t dpu_transfer_matrix_add_dpu_block(struct dpu_t *dpu, struct dpu_transfer_matrix *matrix,
                                              void *buffer, uint32_t length)
{
    struct sg_xfer_buffer *blocks = matrix->sg_ptr[entry_of(dpu)];
    if (blocks == NULL) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    if (blocks->nr_blocks >= blocks->max_nr_blocks) {
        return DPU_ERR_SG_TOO_MANY_BLOCKS;
    }
    blocks->blocks_addr[blocks->nr_blocks] = buffer;
    blocks->blocks_length[blocks->nr_blocks++] = length;
    return DPU_OK;
}

dpu_error_t pim_host_copy_matrix(struct dpu_rank_t *rank, bool to_dpu, pim_range_t range,
                                 struct dpu_transfer_matrix *matrix, uint32_t *dpus)
{
    *dpus = 0;
    for (struct dpu_t *dpu = rank->dpus; dpu != rank->dpus + rank->count; dpu++) {
        void *entry = dpu_transfer_matrix_get_ptr(dpu, matrix);
        if (entry == NULL) {
            continue;
        }
        uint8_t *bytes;
        dpu_error_t status = pim_host_reach(dpu, range, &bytes);
        if (status != DPU_OK) {
            return status;
        }
        if (range.in_mram && matrix->type == DPU_SG_XFER_MATRIX) {
            copy_blocks(to_dpu, bytes, range.length, entry);
        } else {
            pim_host_copy(to_dpu, bytes, entry, range.length);
        }
        pim_check_transfer(dpu->engine, to_dpu, bytes, range.length);
        ++*dpus;
    }
    return DPU_OK;
}

/* ---- The calls ---- */

static dpu_error_t copy_and_time(struct dpu_rank_t *rank, bool to_dpu, pim_range_t range,
                                 struct dpu_transfer_matrix *matrix)
{
    uint32_t dpus;
    dpu_error_t status = pim_host_copy_matrix(rank, to_dpu, range, matrix, &dpus);
    pim_host_time_transfer(to_dpu, dpus, range.length);
    return status;
}

static dpu_error_t copy_mram(struct dpu_rank_t *rank, bool to_dpu,
                             struct dpu_transfer_matrix *matrix)
{
    struct dpu_set_t set = dpu_set_from_rank(&rank);
    pim_host_hold(set, false);
    dpu_error_t status =
        copy_and_time(rank, to_dpu, (pim_range_t){true, matrix->offset, matrix->size}, matrix);
    pim_host_release(set);
    return status;
}

static dpu_error_t copy_wram(struct dpu_rank_t *rank, bool to_dpu,
                             struct dpu_transfer_matrix *matrix)
{
    /* The offset may come from a pointer of the stand-in, whose WRAM does not start at 0. */
    uint32_t first = PIM_ABI_WRAM_BASE / WRAM_GRAIN;
    uint32_t word = matrix->offset >= first ? matrix->offset - first : matrix->offset;
    if (word > PIM_TIMED_WRAM_BYTES || matrix->size > PIM_TIMED_WRAM_BYTES) {
        return DPU_ERR_INVALID_WRAM_ACCESS;
    }
    pim_host_lock();
    bool running = rank->running != 0;
    pim_host_unlock();
    if (running) {
        pim_host_run_all_at_once();
    }
    pim_range_t range = {false, word * WRAM_GRAIN, matrix->size * WRAM_GRAIN};
    return copy_and_time(rank, to_dpu, range, matrix);
}

static dpu_error_t copy_one(struct dpu_t *dpu, bool in_mram, bool to_dpu, const void *buffer,
                            uint32_t offset, uint32_t size)
{
    if (!dpu_is_enabled(dpu)) {
        return DPU_ERR_DPU_DISABLED;
    }
    if (buffer == NULL && size != 0) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    struct dpu_transfer_matrix matrix = {.offset = offset, .size = size};
    dpu_transfer_matrix_add_dpu(dpu, &matrix, size != 0 ? (void *)buffer : NULL);
    return (in_mram ? copy_mram : copy_wram)(dpu->rank, to_dpu, &matrix);
}

dpu_error_t dpu_copy_to_mram(struct dpu_t *dpu, mram_addr_t offset, const uint8_t *from,
                             mram_size_t bytes)
{
    return copy_one(dpu, true, true, from, offset, bytes);
}

dpu_error_t dpu_copy_from_mram(struct dpu_t *dpu, uint8_t *to, mram_addr_t offset,
                               mram_size_t bytes)
{
    return copy_one(dpu, true, false, to, offset, bytes);
}

dpu_error_t dpu_copy_to_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return copy_mram(rank, true, matrix);
}

dpu_error_t dpu_copy_from_mrams(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return copy_mram(rank, false, matrix);
}

dpu_error_t dpu_copy_to_wram_for_dpu(struct dpu_t *dpu, wram_addr_t word, const dpuword_t *from,
                                     wram_size_t words)
{
    return copy_one(dpu, false, true, from, word, words);
}

dpu_error_t dpu_copy_from_wram_for_dpu(struct dpu_t *dpu, dpuword_t *to, wram_addr_t word,
                                       wram_size_t words)
{
    return copy_one(dpu, false, false, to, word, words);
}

dpu_error_t dpu_copy_to_wram_for_rank(struct dpu_rank_t *rank, wram_addr_t word,
                                      const dpuword_t *from, wram_size_t words)
{
    struct dpu_transfer_matrix matrix = {.offset = word, .size = words};
    dpu_transfer_matrix_set_all(rank, &matrix, (void *)from);
    return copy_wram(rank, true, &matrix);
}

dpu_error_t dpu_copy_to_wram_for_matrix(struct dpu_rank_t *rank, struct dpu_transfer_matrix *matrix)
{
    return copy_wram(rank, true, matrix);
}

dpu_error_t dpu_copy_from_wram_for_matrix(struct dpu_rank_t *rank,
                                          struct dpu_transfer_matrix *matrix)
{
    return copy_wram(rank, false, matrix);
}
