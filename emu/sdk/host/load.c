/* Loading programs, and how long they live. */
#include "host.h"
#include "platform/strict.h"

#include <dpu_config.h>

void dpu_take_program_ref(struct dpu_program_t *program)
{
    (void)__atomic_add_fetch(&program->reference_count, 1, __ATOMIC_RELAXED);
}

void dpu_free_program(struct dpu_program_t *program)
{
    if (program != NULL &&
        __atomic_sub_fetch(&program->reference_count, 1, __ATOMIC_ACQ_REL) == 0) {
        pim_loaded_t *loaded = (pim_loaded_t *)program;
        pim_program_close(loaded->code);
        free(loaded->symbols.map);
        free(program->program_path);
        free(loaded);
    }
}

/* Prints what is still untold of the DPU's last launch, and gives whether that had a fault. */
static bool clear_fault(struct dpu_t *dpu)
{
    pim_host_lock();
    pim_host_tell(dpu_set_from_dpu(dpu));
    bool had_fault = dpu->fault != NULL;
    free(dpu->fault);
    dpu->fault = NULL;
    pim_host_unlock();
    return had_fault;
}

void pim_host_unload(struct dpu_t *dpu)
{
    (void)clear_fault(dpu);
    dpu_free_program(dpu_get_program(dpu));
    dpu->program = NULL;
}

/* The SDK's loader tells each program how fast its DPU is. */
static void set_clock_rate(pim_dpu_t *engine, const pim_program_t *code)
{
    uint32_t hertz = code->model->megahertz * 1000000u;
    void *variable = pim_dpu_variable(engine, "CLOCKS_PER_SEC", sizeof hertz);
    if (variable != NULL) {
        memcpy(variable, &hertz, sizeof hertz);
    }
}

static dpu_error_t give(struct dpu_set_t set, pim_loaded_t *program)
{
    struct dpu_set_t each;
    DPU_FOREACH (set, each) {
        dpu_error_t status = pim_host_power_on(each.dpu);
        if (status != DPU_OK) {
            return status;
        }
        /* The SDK's load succeeds after a fault, but leaves the fault set. */
        if (!pim_strict() && clear_fault(each.dpu)) {
            pim_host_warn(PIM_FAULT_STAYS);
        }
        pim_dpu_load(each.dpu->engine, program->code);
        set_clock_rate(each.dpu->engine, program->code);
        dpu_free_program(dpu_get_program(each.dpu));
        each.dpu->program = program;
        each.dpu->needs_load = false;
        dpu_take_program_ref(&program->shown);
    }
    return DPU_OK;
}

/* From `file`, or if that is NULL, from `path`. */
static dpu_error_t decode(const char *path, const uint8_t *file, size_t bytes, pim_program_t **code)
{
    pim_error_t error;
    pim_program_status_t status = file != NULL ? pim_program_read(file, bytes, code, &error)
                                               : pim_program_load(path, code, &error);
    if (status == PIM_PROGRAM_LOADED) {
        return DPU_OK;
    }
    if (status == PIM_PROGRAM_UNREADABLE) {
        (void)fprintf(stderr, "pim-emu: %s\n", error.text);
        return DPU_ERR_ELF_NO_SUCH_FILE;
    }
    (void)fprintf(stderr, "pim-emu: %s: %s\n", path != NULL ? path : "the program in memory",
                  error.text);
    return status == PIM_PROGRAM_BAD_TASKLETS ? DPU_ERR_TOO_MANY_TASKLETS
                                              : DPU_ERR_ELF_INVALID_FILE;
}

static dpu_error_t load(struct dpu_set_t set, const char *path, const uint8_t *file, size_t bytes,
                        struct dpu_program_t **result)
{
    if (path == NULL && file == NULL) {
        return DPU_ERR_ELF_NO_SUCH_FILE;
    }
    dpu_error_t status = pim_host_begin(set, false);
    if (status != DPU_OK) {
        return status;
    }
    pim_program_t *code;
    status = decode(path, file, bytes, &code);
    if (status == DPU_OK) {
        pim_loaded_t *program = pim_zalloc(1, sizeof *program);
        program->code = code;
        program->shown =
            (struct dpu_program_t){.nr_threads_enabled = (uint8_t)code->tasklets,
                                   .reference_count = 1,
                                   .program_path = path != NULL ? pim_format("%s", path) : NULL};
        pim_host_list_symbols(program);
        status = give(set, program);
        if (status == DPU_OK && result != NULL) {
            *result = &program->shown;
        }
        dpu_free_program(&program->shown);
    }
    pim_host_release(set);
    return status;
}

dpu_error_t dpu_load(struct dpu_set_t set, const char *path, struct dpu_program_t **program)
{
    return load(set, path, NULL, 0, program);
}

dpu_error_t dpu_load_from_memory(struct dpu_set_t set, uint8_t *file, size_t bytes,
                                 struct dpu_program_t **program)
{
    return load(set, NULL, file, bytes, program);
}

dpu_error_t dpu_load_from_incbin(struct dpu_set_t set, struct dpu_incbin_t *incbin,
                                 struct dpu_program_t **program)
{
    return load(set, incbin->path, incbin->buffer, incbin->size, program);
}

/* ---- dpu_config.h ---- */

static void reset(struct dpu_set_t part)
{
    struct dpu_set_t each;
    pim_host_hold(part, false);
    DPU_FOREACH (part, each) {
        (void)clear_fault(each.dpu);
        each.dpu->needs_load = true;
        if (each.dpu->engine != NULL) {
            uint32_t bytes = pim_host_wram_bytes(each.dpu);
            memset(pim_dpu_memory(each.dpu->engine, PIM_ABI_WRAM_BASE, bytes), 0, bytes);
        }
    }
    pim_host_lock();
    pim_host_rank(part, 0)->error = DPU_OK;
    pim_host_unlock();
    pim_host_release(part);
}

dpu_error_t dpu_reset_rank(struct dpu_rank_t *rank)
{
    reset(dpu_set_from_rank(&rank));
    return DPU_OK;
}

dpu_error_t dpu_reset_dpu(struct dpu_t *dpu)
{
    if (!dpu_is_enabled(dpu)) {
        return DPU_ERR_DPU_DISABLED;
    }
    reset(dpu_set_from_dpu(dpu));
    return DPU_OK;
}
