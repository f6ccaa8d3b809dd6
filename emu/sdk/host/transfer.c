/* Copying between the host and the variables of DPUs. */
#include "host.h"

#include <string.h>

#define MRAM_GRAIN 8u
#define WRAM_GRAIN 4u

typedef struct {
    bool to_dpu;
    const char *name; /* NULL: `symbol` */
    struct dpu_symbol_t symbol;
    uint32_t offset;
    size_t length;
    bool prepared; /* each DPU's own buffer; otherwise `buffer` */
    void *buffer;
} transfer_t;

dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol)
{
    const pim_symbol_t *found = pim_program_symbol(program->code, name);
    if (found == NULL) {
        return DPU_ERR_UNKNOWN_SYMBOL;
    }
    bool is_heap = strcmp(name, DPU_MRAM_HEAP_POINTER_NAME) == 0;
    *symbol = (struct dpu_symbol_t){found->address,
                                    is_heap ? PIM_BANK_BYTES - found->address : found->bytes};
    return DPU_OK;
}

static dpu_error_t locate(const struct dpu_t *dpu, const transfer_t *transfer, uint8_t **place)
{
    struct dpu_symbol_t symbol = transfer->symbol;
    if (dpu->program == NULL) {
        return DPU_ERR_NO_PROGRAM_LOADED;
    }
    if (transfer->name != NULL && dpu_get_symbol(dpu->program, transfer->name, &symbol) != DPU_OK) {
        return DPU_ERR_UNKNOWN_SYMBOL;
    }
    bool in_mram = symbol.address <= PIM_BANK_BYTES;
    if (!in_mram && symbol.address < PIM_ABI_WRAM_BASE) {
        return DPU_ERR_INVALID_IRAM_ACCESS;
    }
    if (transfer->offset > symbol.size || transfer->length > symbol.size - transfer->offset) {
        return DPU_ERR_INVALID_SYMBOL_ACCESS;
    }
    uint32_t address = symbol.address + transfer->offset;
    *place = pim_dpu_memory(dpu->engine, address, (uint32_t)transfer->length);
    if (*place == NULL || (address | transfer->length) % (in_mram ? MRAM_GRAIN : WRAM_GRAIN) != 0) {
        return in_mram ? DPU_ERR_INVALID_MRAM_ACCESS : DPU_ERR_INVALID_WRAM_ACCESS;
    }
    return DPU_OK;
}

/* `places` is by DPU, and NULL for those that are left out. */
static void move(struct dpu_set_t set, const transfer_t *transfer, uint8_t *const *places)
{
    uint32_t in_rank = 0;
    uint32_t in_fullest_rank = 0;
    for (uint32_t index = 0; index < set.pim_count; index++) {
        void *buffer = transfer->prepared ? set.dpu[index].buffer : transfer->buffer;
        in_rank = (index % PIM_RANK_DPUS != 0 ? in_rank : 0) + (places[index] != NULL);
        in_fullest_rank = in_rank > in_fullest_rank ? in_rank : in_fullest_rank;
        if (places[index] != NULL && buffer != NULL) {
            memcpy(transfer->to_dpu ? places[index] : buffer,
                   transfer->to_dpu ? buffer : places[index], transfer->length);
        }
    }
    if (in_fullest_rank != 0) {
        pim_host_time_transfer(transfer->to_dpu, in_fullest_rank, transfer->length);
    }
}

static dpu_error_t carry_out(struct dpu_set_t set, transfer_t transfer)
{
    dpu_error_t status = dpu_sync(set);
    if (status != DPU_OK) {
        return status;
    }
    if (!transfer.prepared && !transfer.to_dpu && set.pim_count != 1) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    if (!transfer.prepared && transfer.buffer == NULL && transfer.length != 0) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    uint8_t **places = pim_zalloc(set.pim_count, sizeof *places);
    for (uint32_t index = 0; status == DPU_OK && index < set.pim_count; index++) {
        if (!transfer.prepared || set.dpu[index].buffer != NULL) {
            status = locate(&set.dpu[index], &transfer, &places[index]);
        }
    }
    if (status == DPU_OK) {
        move(set, &transfer, places);
    }
    free(places);
    return status;
}

dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *symbol, uint32_t offset, const void *from,
                        size_t length)
{
    return carry_out(set, (transfer_t){true, symbol, {0}, offset, length, false, (void *)from});
}

dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *symbol, uint32_t offset,
                             const void *from, size_t length, dpu_xfer_flags_t flags)
{
    (void)flags;
    return dpu_copy_to(set, symbol, offset, from, length);
}

dpu_error_t dpu_copy_from(struct dpu_set_t set, const char *symbol, uint32_t offset, void *to,
                          size_t length)
{
    return carry_out(set, (transfer_t){false, symbol, {0}, offset, length, false, to});
}

dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                               const void *from, size_t length)
{
    return carry_out(set, (transfer_t){true, NULL, symbol, offset, length, false, (void *)from});
}

dpu_error_t dpu_copy_from_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                                 void *to, size_t length)
{
    return carry_out(set, (transfer_t){false, NULL, symbol, offset, length, false, to});
}

dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer)
{
    if (!pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    for (uint32_t index = 0; index < set.pim_count; index++) {
        set.dpu[index].buffer = buffer;
    }
    return DPU_OK;
}

static dpu_error_t push(struct dpu_set_t set, dpu_xfer_t direction, dpu_xfer_flags_t flags,
                        transfer_t transfer)
{
    if (direction != DPU_XFER_TO_DPU && direction != DPU_XFER_FROM_DPU) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    transfer.to_dpu = direction == DPU_XFER_TO_DPU;
    transfer.prepared = true;
    dpu_error_t status = carry_out(set, transfer);
    return status == DPU_OK && (flags & DPU_XFER_NO_RESET) == 0 ? dpu_prepare_xfer(set, NULL)
                                                                : status;
}

dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                          uint32_t offset, size_t length, dpu_xfer_flags_t flags)
{
    return push(set, direction, flags,
                (transfer_t){.name = symbol, .offset = offset, .length = length});
}

dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags)
{
    return push(set, direction, flags,
                (transfer_t){.symbol = symbol, .offset = offset, .length = length});
}
