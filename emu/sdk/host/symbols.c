/* A program's symbols as the SDK shows them, and the ranges that transfers name with them. */
#include "host.h"

static bool is_in_wram(uint32_t address)
{
    return address - PIM_ABI_WRAM_BASE <= PIM_TIMED_WRAM_BYTES;
}

static bool is_in_mram(uint32_t address)
{
    return address <= PIM_BANK_BYTES;
}

static struct dpu_symbol_t shown(const pim_loaded_t *program, const pim_symbol_t *symbol)
{
    uint32_t address = symbol->address;
    if (is_in_wram(address)) {
        return (struct dpu_symbol_t){address - PIM_ABI_WRAM_BASE + program->wram_base,
                                     symbol->bytes};
    }
    if (is_in_mram(address)) {
        bool is_heap = strcmp(symbol->name, DPU_MRAM_HEAP_POINTER_NAME) == 0;
        return (struct dpu_symbol_t){PIM_SYMBOL_MRAM + address,
                                     is_heap ? PIM_BANK_BYTES - address : symbol->bytes};
    }
    /* The SDK counts 8 bytes for an instruction. */
    uint32_t scale = (uint32_t)sizeof(dpuinstruction_t) / PIM_INSTRUCTION_BYTES;
    return (struct dpu_symbol_t){PIM_SYMBOL_IRAM | (address - PIM_ABI_IRAM_BASE) * scale,
                                 symbol->bytes * scale};
}

static bool is_hidden(const pim_loaded_t *program, const pim_symbol_t *symbol)
{
    return program->marks_host && is_in_wram(symbol->address) && !symbol->for_host;
}

void pim_host_list_symbols(pim_loaded_t *program)
{
    const pim_program_t *code = program->code;
    bool is_real = strcmp(pim_program_instruction_set(code), "DPU") == 0;
    program->wram_base = is_real ? 0 : PIM_ABI_WRAM_BASE;
    for (size_t index = 0; index < code->symbol_count; index++) {
        program->marks_host |= code->symbols[index].for_host;
    }
    dpu_elf_symbols_t *list = program->shown.symbols = &program->symbols;
    list->map = pim_zalloc(code->symbol_count + 1, sizeof *list->map);
    for (size_t index = 0; index < code->symbol_count; index++) {
        const pim_symbol_t *symbol = &code->symbols[index];
        struct dpu_symbol_t place = shown(program, symbol);
        if (!is_hidden(program, symbol) && place.size != 0) {
            list->map[list->nr_symbols++] =
                (dpu_elf_symbol_t){symbol->name, place.address, place.size};
        }
    }
}

dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol)
{
    if (program == NULL) {
        return DPU_ERR_NO_PROGRAM_LOADED;
    }
    /* The host's own list is searched first, since a static variable may share a __host variable's
     * name. */
    const dpu_elf_symbols_t *list = program->symbols;
    for (const dpu_elf_symbol_t *each = list->map; each != list->map + list->nr_symbols; each++) {
        if (strcmp(each->name, name) == 0) {
            *symbol = (struct dpu_symbol_t){each->value, each->size};
            return DPU_OK;
        }
    }
    const pim_loaded_t *loaded = (const pim_loaded_t *)program;
    const pim_symbol_t *found = pim_program_symbol(loaded->code, name);
    if (found == NULL) {
        return DPU_ERR_UNKNOWN_SYMBOL;
    }
    *symbol = shown(loaded, found);
    return is_hidden(loaded, found)
               ? pim_host_tolerate(
                     DPU_ERR_UNKNOWN_SYMBOL,
                     "UPMEM's SDK does not find '%s', since it is not declared __host", name)
               : DPU_OK;
}

static bool has_room(struct dpu_symbol_t symbol, uint32_t offset, size_t length)
{
    return offset <= symbol.size && length <= symbol.size - offset;
}

/* The SDK's symbols in MRAM are 0x08000000 above the DPU's own pointers, but programs written for
 * this emulator may take the two to be equal. They make a symbol from a pointer, or subtract a
 * symbol's address from a pointer to get an offset. Unless strict, this corrects both. */
static dpu_error_t allow_bare_pointer(const pim_loaded_t *program, pim_target_t *target)
{
    bool wram_is_elsewhere = program != NULL && program->wram_base != 0;
    if (wram_is_elsewhere && is_in_mram(target->symbol.address)) {
        target->symbol.address += PIM_SYMBOL_MRAM;
    } else if (is_in_mram(target->symbol.address - PIM_SYMBOL_MRAM) &&
               has_room(target->symbol, target->offset + PIM_SYMBOL_MRAM, target->length)) {
        target->offset += PIM_SYMBOL_MRAM;
    } else {
        return DPU_OK;
    }
    return pim_host_tolerate(
        DPU_ERR_INVALID_SYMBOL_ACCESS,
        "in UPMEM's SDK, a symbol's address in MRAM is the DPU's pointer plus 0x08000000");
}

dpu_error_t pim_host_locate(pim_loaded_t *program, pim_target_t target, pim_range_t *range)
{
    dpu_error_t status = target.name != NULL ? dpu_get_symbol((struct dpu_program_t *)program,
                                                              target.name, &target.symbol)
                                             : DPU_OK;
    status = status != DPU_OK ? status : allow_bare_pointer(program, &target);
    if (status != DPU_OK) {
        return status;
    }
    uint32_t address = target.symbol.address;
    if (address >= PIM_SYMBOL_IRAM) {
        return DPU_ERR_INVALID_IRAM_ACCESS;
    }
    if (!has_room(target.symbol, target.offset, target.length) || target.offset > PIM_BANK_BYTES) {
        return DPU_ERR_INVALID_SYMBOL_ACCESS;
    }
    bool in_mram = is_in_mram(address - PIM_SYMBOL_MRAM);
    uint32_t base = in_mram ? PIM_SYMBOL_MRAM : is_in_wram(address) ? PIM_ABI_WRAM_BASE : 0;
    *range = (pim_range_t){in_mram, address - base + target.offset, target.length};
    return DPU_OK;
}

struct dpu_program_t *dpu_get_program(struct dpu_t *dpu)
{
    return (struct dpu_program_t *)dpu->program;
}

dpu_error_t dpu_get_common_program(struct dpu_set_t *set, struct dpu_program_t **program)
{
    if (!pim_host_valid(*set)) {
        return DPU_ERR_INVALID_DPU_SET;
    }
    struct dpu_program_t *common = NULL;
    struct dpu_set_t each;
    DPU_FOREACH (*set, each) {
        if (common != NULL && dpu_get_program(each.dpu) != common) {
            return DPU_ERR_DIFFERENT_DPU_PROGRAMS;
        }
        common = dpu_get_program(each.dpu);
    }
    if (common == NULL) {
        return DPU_ERR_NO_PROGRAM_LOADED;
    }
    *program = common;
    return DPU_OK;
}
