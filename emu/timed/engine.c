/* A DPU's life: loading, launching, and what a launch leaves. */
#include "machine.h"

#include <stdlib.h>
#include <string.h>

pim_dpu_t *pim_dpu_create(const pim_program_t *program, pim_error_t *error)
{
    pim_dpu_t *dpu = pim_zalloc(1, sizeof *dpu);
    if (!pim_bank_open(&dpu->bank)) {
        free(dpu);
        pim_set_error(error, "the host has no room for another MRAM bank");
        return NULL;
    }
    (void)pim_cam_init(&dpu->cam, PIM_CAM_DEFAULT_ENTRIES);
    if (program != NULL) {
        pim_dpu_load(dpu, program);
    }
    return dpu;
}

static void forget_program(pim_dpu_t *dpu)
{
    free(dpu->own_code);
    free(dpu->accounts);
    free(dpu->log);
    dpu->own_code = NULL;
    dpu->log = NULL;
}

void pim_dpu_load(pim_dpu_t *dpu, const pim_program_t *program)
{
    if (dpu->hooks != NULL) {
        dpu->hooks->before_load(dpu);
    }
    forget_program(dpu);
    dpu->code = program->code;
    dpu->program = program;
    dpu->wram_bytes = program->model->wram_bytes;
    dpu->log_bytes = 0;
    dpu->watch.functions = NULL;
    dpu->accounts = pim_zalloc(program->code_room + 1, sizeof *dpu->accounts);
    pim_dpu_reload(dpu);
    if (dpu->hooks != NULL) {
        dpu->hooks->after_load(dpu);
    }
}

void pim_dpu_destroy(pim_dpu_t *dpu)
{
    if (dpu == NULL) {
        return;
    }
    if (dpu->hooks != NULL) {
        dpu->hooks->before_destroy(dpu);
    }
    pim_bank_close(&dpu->bank);
    forget_program(dpu);
    free(dpu);
}

uint8_t *pim_dpu_memory(pim_dpu_t *dpu, uint32_t address, uint32_t bytes)
{
    return (uint64_t)address + bytes <= PIM_BANK_BYTES ? dpu->bank.bytes + address
                                                       : wram_at(dpu, address, bytes);
}

void pim_dpu_reload(pim_dpu_t *dpu)
{
    memset(dpu->wram, 0, sizeof dpu->wram);
    for (size_t index = 0; index < dpu->program->segment_count; index++) {
        const pim_segment_t *segment = &dpu->program->segments[index];
        uint8_t *place = pim_dpu_memory(dpu, segment->address, segment->bytes);
        if (place != NULL) {
            memcpy(place, segment->contents, segment->bytes);
        }
    }
    uint32_t hertz = dpu->program->model->megahertz * 1000000u;
    void *clock_rate = pim_dpu_variable(dpu, "CLOCKS_PER_SEC", sizeof hertz);
    if (clock_rate != NULL) {
        memcpy(clock_rate, &hertz, sizeof hertz);
    }
}

bool pim_dpu_resize_cache(pim_dpu_t *dpu, uint32_t entries)
{
    return pim_cam_init(&dpu->cam, entries);
}

static void boot(pim_dpu_t *dpu)
{
    const pim_program_t *program = dpu->program;
    pim_timed_interrupt_heap(dpu);
    memset(dpu->holder, 0, sizeof dpu->holder);
    memset(dpu->spun_on, 0, sizeof dpu->spun_on);
    memset(&dpu->counters, 0, sizeof dpu->counters);
    memset(&dpu->perf, 0, sizeof dpu->perf);
    memset(dpu->accounts, 0, (program->code_room + 1) * sizeof *dpu->accounts);
    dpu->running = dpu->in_dma = NULL;
    dpu->dma_free = dpu->stalls = 0;
    dpu->perf_shown = 0;
    dpu->log_bytes = 0;
    dpu->failed_acquires = 0;
    memset(dpu->watch.inside, 0, sizeof dpu->watch.inside);
    dpu->log_record_bytes = 0;
    dpu->warning_count = 0;
    dpu->wram_users = 0;
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        dpu->tasklets[id] =
            (tasklet_t){.pc = program->entry, .id = id, .activity = PIM_ASLEEP, .ended = true};
    }
}

static bool run(pim_dpu_t *dpu, uint64_t cycle_limit, bool as_hardware, pim_error_t *error)
{
    dpu->as_hardware = as_hardware;
    boot(dpu);
    dpu->error = error;
    dpu->stop_at = cycle_limit != 0 ? cycle_limit : UINT64_MAX;
    if (dpu->hooks != NULL) {
        dpu->hooks->before_launch(dpu);
    }
    dpu->program->isa->run(dpu);
    pim_timed_detect_deadlock(dpu);
    for (uint32_t id = 0; id < PIM_TIMED_TASKLETS; id++) {
        pim_timed_charge_spin(dpu, &dpu->tasklets[id]); /* a fault may have left it spinning */
    }
    if (dpu->hooks != NULL) {
        dpu->hooks->after_launch(dpu);
    }
    return dpu->stop_at != 0;
}

bool pim_dpu_run(pim_dpu_t *dpu, uint64_t cycle_limit, pim_error_t *error)
{
    return run(dpu, cycle_limit, true, error);
}

bool pim_dpu_launch(pim_dpu_t *dpu, uint64_t cycle_limit, pim_error_t *error)
{
    if (!run(dpu, cycle_limit, false, error)) {
        return false;
    }
    for (uint32_t id = 0; id < dpu->program->tasklets; id++) {
        if (dpu->tasklets[id].status != 0) {
            return error != NULL &&
                   pim_fail(error, "tasklet %u returned %d", id, (int)dpu->tasklets[id].status);
        }
    }
    return true;
}

pim_bank_t *pim_dpu_bank(pim_dpu_t *dpu)
{
    return &dpu->bank;
}

void *pim_dpu_variable(pim_dpu_t *dpu, const char *name, uint32_t bytes)
{
    const pim_symbol_t *symbol = pim_program_symbol(dpu->program, name);
    return symbol != NULL && symbol->bytes >= bytes ? pim_dpu_memory(dpu, symbol->address, bytes)
                                                    : NULL;
}

const char *pim_dpu_log(const pim_dpu_t *dpu, size_t *bytes)
{
    *bytes = dpu->log_bytes;
    return dpu->log != NULL ? dpu->log : "";
}

const pim_dpu_counters_t *pim_dpu_counters(const pim_dpu_t *dpu)
{
    return &dpu->counters;
}

const pim_account_t *pim_dpu_accounts(const pim_dpu_t *dpu)
{
    return dpu->accounts;
}

uint64_t pim_dpu_spun_on(const pim_dpu_t *dpu, uint32_t bit)
{
    return dpu->spun_on[bit];
}
