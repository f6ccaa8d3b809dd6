/* A DPU's program and memories between two launches. */
#include "host.h"
#include "timed/check/check.h"

/* A serialized context is this, in the host's byte order, and then the parts that it has. */
typedef struct {
    char magic[8];
    uint32_t nr_threads, nr_registers, nr_atomic_bits, iram_size, mram_size, wram_size;
    uint32_t program_bytes, mram_bytes, wram_bytes;
} heading_t;

static const char magic[8] = "PIMCTX1";

static void *duplicate(const void *bytes, size_t size)
{
    return size != 0 ? memcpy(pim_zalloc(size, 1), bytes, size) : NULL;
}

static heading_t heading_of(const struct dpu_context_t *context)
{
    heading_t heading = {
        .nr_threads = context->info.nr_threads,
        .nr_registers = context->info.nr_registers,
        .nr_atomic_bits = context->info.nr_atomic_bits,
        .iram_size = context->info.iram_size,
        .mram_size = context->info.mram_size,
        .wram_size = context->info.wram_size,
        .program_bytes = context->pim_program_bytes,
        .mram_bytes = context->mram != NULL ? context->info.mram_size : 0,
        .wram_bytes =
            context->wram != NULL ? context->info.wram_size * (uint32_t)sizeof(dpuword_t) : 0,
    };
    memcpy(heading.magic, magic, sizeof magic);
    return heading;
}

static struct dpu_context_t context_of(heading_t heading, const void *program, const void *mram,
                                       const void *wram)
{
    return (struct dpu_context_t){
        .info = {heading.nr_threads, heading.nr_registers, heading.nr_atomic_bits,
                 (iram_size_t)heading.iram_size, heading.mram_size, heading.wram_size},
        .mram = duplicate(mram, heading.mram_bytes),
        .wram = duplicate(wram, heading.wram_bytes),
        .pim_program = duplicate(program, heading.program_bytes),
        .pim_program_bytes = heading.program_bytes,
    };
}

static dpu_error_t begin(struct dpu_set_t set)
{
    if (set.kind != DPU_SET_DPU || !pim_host_valid(set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    dpu_error_t status = pim_host_power_on(set.dpu);
    if (status == DPU_OK) {
        pim_host_hold(set, false);
    }
    return status;
}

dpu_error_t dpu_checkpoint_save(struct dpu_set_t set, dpu_checkpoint_flags_t flags,
                                struct dpu_context_t *context)
{
    dpu_error_t status = begin(set);
    if (status != DPU_OK) {
        return status;
    }
    const struct dpu_hw_description_t *machine = &set.dpu->rank->description->hw;
    const pim_program_t *code = (flags & DPU_CHECKPOINT_IRAM) != 0 && set.dpu->program != NULL
                                    ? set.dpu->program->code
                                    : NULL;
    uint32_t wram_bytes = pim_host_wram_bytes(set.dpu);
    heading_t heading = {
        .nr_threads = machine->dpu.nr_of_threads,
        .nr_registers = machine->dpu.nr_of_work_registers_per_thread,
        .nr_atomic_bits = machine->dpu.nr_of_atomic_bits,
        .iram_size = machine->memories.iram_size,
        .mram_size = PIM_BANK_BYTES,
        .wram_size = wram_bytes / (uint32_t)sizeof(dpuword_t),
        .program_bytes = code != NULL ? (uint32_t)code->file_bytes : 0,
        .mram_bytes = (flags & DPU_CHECKPOINT_MRAM) != 0 ? PIM_BANK_BYTES : 0,
        .wram_bytes = (flags & DPU_CHECKPOINT_WRAM) != 0 ? wram_bytes : 0,
    };
    pim_dpu_t *engine = set.dpu->engine;
    *context = context_of(heading, code != NULL ? code->file : "", pim_dpu_bank(engine)->bytes,
                          pim_dpu_memory(engine, PIM_ABI_WRAM_BASE, wram_bytes));
    pim_host_release(set);
    return DPU_OK;
}

static dpu_error_t put_back(struct dpu_t *dpu, bool in_mram, const void *saved, size_t length)
{
    uint8_t *bytes;
    dpu_error_t status = pim_host_reach(dpu, (pim_range_t){in_mram, 0, length}, &bytes);
    if (status == DPU_OK) {
        memcpy(bytes, saved, length);
        pim_check_transfer(dpu->engine, true, bytes, length);
    }
    return status;
}

static bool has_program(const struct dpu_t *dpu, const struct dpu_context_t *context)
{
    const pim_program_t *code = dpu->program != NULL ? dpu->program->code : NULL;
    return code != NULL && !dpu->needs_load && code->file_bytes == context->pim_program_bytes &&
           memcmp(code->file, context->pim_program, code->file_bytes) == 0;
}

dpu_error_t dpu_checkpoint_restore(struct dpu_set_t set, dpu_checkpoint_flags_t flags,
                                   struct dpu_context_t *context)
{
    bool program = (flags & DPU_CHECKPOINT_IRAM) != 0;
    bool mram = (flags & DPU_CHECKPOINT_MRAM) != 0;
    bool wram = (flags & DPU_CHECKPOINT_WRAM) != 0;
    if ((program && context->pim_program == NULL) || (mram && context->mram == NULL) ||
        (wram && context->wram == NULL)) {
        return DPU_ERR_INVALID_MEMORY_TRANSFER;
    }
    dpu_error_t status = begin(set);
    if (status != DPU_OK) {
        return status;
    }
    heading_t sizes = heading_of(context);
    if (program && !has_program(set.dpu, context)) {
        status = dpu_load_from_memory(set, context->pim_program, sizes.program_bytes, NULL);
    }
    if (status == DPU_OK && mram) {
        status = put_back(set.dpu, true, context->mram, sizes.mram_bytes);
    }
    if (status == DPU_OK && wram) {
        status = put_back(set.dpu, false, context->wram, sizes.wram_bytes);
    }
    pim_host_release(set);
    return status;
}

dpu_error_t dpu_checkpoint_free(struct dpu_context_t *context)
{
    free(context->mram);
    free(context->wram);
    free(context->pim_program);
    memset(context, 0, sizeof *context);
    return DPU_OK;
}

static uint64_t serialized_bytes(heading_t heading)
{
    return (uint64_t)sizeof heading + heading.program_bytes + heading.mram_bytes +
           heading.wram_bytes;
}

uint32_t dpu_checkpoint_get_serialized_context_size(struct dpu_context_t *context)
{
    return (uint32_t)serialized_bytes(heading_of(context));
}

static uint8_t *append(uint8_t *end, const void *part, size_t size)
{
    return size != 0 && part != NULL ? (uint8_t *)memcpy(end, part, size) + size : end;
}

dpu_error_t dpu_checkpoint_serialize(struct dpu_context_t *context, uint8_t **bytes, uint32_t *size)
{
    heading_t heading = heading_of(context);
    if (*bytes == NULL) {
        *size = (uint32_t)serialized_bytes(heading);
        *bytes = pim_zalloc(*size, 1);
    } else if (*size != serialized_bytes(heading)) {
        return DPU_ERR_INVALID_BUFFER_SIZE;
    }
    uint8_t *end = append(*bytes, &heading, sizeof heading);
    end = append(end, context->pim_program, heading.program_bytes);
    end = append(end, context->mram, heading.mram_bytes);
    (void)append(end, context->wram, heading.wram_bytes);
    return DPU_OK;
}

dpu_error_t dpu_checkpoint_deserialize(const uint8_t *bytes, uint32_t size,
                                       struct dpu_context_t *context)
{
    heading_t heading;
    if (size < sizeof heading) {
        return DPU_ERR_INVALID_BUFFER_SIZE;
    }
    memcpy(&heading, bytes, sizeof heading);
    if (memcmp(heading.magic, magic, sizeof magic) != 0 ||
        (heading.mram_bytes != 0 && heading.mram_bytes != heading.mram_size) ||
        (heading.wram_bytes != 0 &&
         heading.wram_bytes != (uint64_t)heading.wram_size * sizeof(dpuword_t))) {
        return DPU_ERR_CORRUPTED_MEMORY;
    }
    if (size != serialized_bytes(heading)) {
        return DPU_ERR_INVALID_BUFFER_SIZE;
    }
    const uint8_t *program = bytes + sizeof heading;
    const uint8_t *mram = program + heading.program_bytes;
    *context = context_of(heading, program, mram, mram + heading.mram_bytes);
    return DPU_OK;
}
