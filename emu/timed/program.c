#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <libelf.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_CODE_BYTES (1u << 24) /* only bounds the work of refusing a program */

const pim_model_t pim_model_v1a = {"v1A", 350, 65536, 4096, 24, 56};
const pim_model_t pim_model_v1b = {"v1B", 400, 63488, 3968, 16, 64};

static bool inside(const Elf32_Shdr *section, uint32_t base, uint32_t bytes)
{
    return section->sh_addr >= base && section->sh_size <= bytes &&
           section->sh_addr - base <= bytes - section->sh_size;
}

static void read_code(pim_program_t *program, const Elf_Data *data)
{
    const uint8_t *bytes = data->d_buf;
    program->instructions = (uint32_t)(data->d_size / 4);
    program->code = pim_zalloc(program->instructions + 1, sizeof *program->code);
    for (uint32_t number = 0; number < program->instructions; number++) {
        uint32_t word;
        memcpy(&word, bytes + (size_t)number * 4, sizeof word);
        program->code[number] = pim_decode(word, number, program->instructions);
    }
}

static void read_symbols(pim_program_t *program, Elf *elf, size_t names, const Elf_Data *data)
{
    size_t count = data->d_size / sizeof(Elf32_Sym);
    program->symbols = pim_zalloc(count, sizeof *program->symbols);
    for (size_t index = 0; index < count; index++) {
        Elf32_Sym symbol;
        memcpy(&symbol, (const char *)data->d_buf + index * sizeof symbol, sizeof symbol);
        const char *name = elf_strptr(elf, names, symbol.st_name);
        if (name != NULL && name[0] != '\0' && ELF32_ST_TYPE(symbol.st_info) != STT_FILE) {
            program->symbols[program->symbol_count++] =
                (pim_symbol_t){pim_format("%s", name), symbol.st_value, symbol.st_size,
                               ELF32_ST_TYPE(symbol.st_info) == STT_FUNC};
        }
    }
}

static void add_segment(pim_program_t *program, uint32_t address, const Elf_Data *data)
{
    program->segments =
        pim_regrow(program->segments, program->segment_count + 1, sizeof *program->segments);
    program->segments[program->segment_count++] =
        (pim_segment_t){address, (uint32_t)data->d_size,
                        memcpy(pim_zalloc(data->d_size, 1), data->d_buf, data->d_size)};
}

static bool read_section(pim_program_t *program, Elf *elf, Elf_Scn *scn, pim_error_t *error)
{
    const Elf32_Shdr *section = elf32_getshdr(scn);
    if (section == NULL) {
        return pim_fail(error, "a section header is damaged");
    }
    bool is_symbols = section->sh_type == SHT_SYMTAB && program->symbols == NULL;
    if (section->sh_size == 0 || (!is_symbols && (section->sh_flags & SHF_ALLOC) == 0)) {
        return true;
    }
    const Elf_Data *data = section->sh_type == SHT_NOBITS ? NULL : elf_getdata(scn, NULL);
    if (section->sh_type != SHT_NOBITS &&
        (data == NULL || data->d_buf == NULL || data->d_size != section->sh_size)) {
        return pim_fail(error, "a section is cut short");
    }
    if (is_symbols) {
        read_symbols(program, elf, section->sh_link, data);
    } else if (section->sh_addr == PIM_ABI_IRAM_BASE && data != NULL && program->code == NULL &&
               section->sh_size <= MAX_CODE_BYTES) {
        read_code(program, data);
    } else if (section->sh_addr == PIM_ABI_ATOMIC_BASE) {
        program->atomic_bits = section->sh_size;
    } else if (inside(section, PIM_ABI_WRAM_BASE, PIM_ABI_WRAM_BASE) ||
               inside(section, 0, PIM_ABI_MRAM_BYTES)) {
        uint32_t end = section->sh_addr + section->sh_size - PIM_ABI_WRAM_BASE;
        if (section->sh_addr >= PIM_ABI_WRAM_BASE && end > program->variable_bytes) {
            program->variable_bytes = (end + 7) & ~7u;
        }
        if (data != NULL) {
            add_segment(program, section->sh_addr, data);
        }
    } else {
        return pim_fail(error, "%u bytes at 0x%x do not fit MRAM or any other memory of the DPU",
                        section->sh_size, section->sh_addr);
    }
    return true;
}

static uint32_t setting(const pim_program_t *program, const char *name)
{
    const pim_symbol_t *symbol = pim_program_symbol(program, name);
    return symbol != NULL ? symbol->address : 0;
}

static const char *largest_symbol(const pim_program_t *program, uint32_t base)
{
    const pim_symbol_t *largest = NULL;
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->address - base < MAX_CODE_BYTES &&
            (largest == NULL || symbol->bytes > largest->bytes)) {
            largest = symbol;
        }
    }
    return largest != NULL ? largest->name : "?";
}

static bool fits(const pim_program_t *program, pim_error_t *error)
{
    const pim_model_t *model = program->model;
    if (program->tasklets == 0 || program->tasklets > model->tasklets) {
        return pim_fail(error, "the program has %u tasklets; a %s " PIM_TASKLET_LIMIT_TEXT " %u",
                        program->tasklets, model->name, model->tasklets);
    }
    if (program->instructions > model->instructions) {
        return pim_fail(error,
                        "the program is too large for IRAM: %u instructions of %u; the largest "
                        "function is %s",
                        program->instructions, model->instructions,
                        largest_symbol(program, PIM_ABI_IRAM_BASE));
    }
    unsigned long long stacks = 0;
    for (uint32_t id = 0; id < program->tasklets; id++) {
        stacks += program->stack_bytes[id];
    }
    if (program->variable_bytes + stacks > model->wram_bytes) {
        return pim_fail(error,
                        "the program is too large for WRAM: %u bytes of variables and %llu of "
                        "stacks, in %u bytes; the largest variable is %s",
                        program->variable_bytes, stacks, model->wram_bytes,
                        largest_symbol(program, PIM_ABI_WRAM_BASE));
    }
    if (program->atomic_bits > model->atomic_bits) {
        return pim_fail(error, "the program needs %u atomic bits; a %s DPU has %u",
                        program->atomic_bits, model->name, model->atomic_bits);
    }
    return true;
}

static bool read_program(pim_program_t *program, Elf *elf, pim_error_t *error)
{
    const Elf32_Ehdr *header = elf != NULL ? elf32_getehdr(elf) : NULL;
    if (header == NULL || header->e_machine != EM_RISCV || header->e_type != ET_EXEC) {
        return pim_fail(error, "not a program for the timed engine");
    }
    for (Elf_Scn *scn = elf_nextscn(elf, NULL); scn != NULL; scn = elf_nextscn(elf, scn)) {
        if (!read_section(program, elf, scn, error)) {
            return false;
        }
    }
    program->entry = (header->e_entry - PIM_ABI_IRAM_BASE) / 4;
    if (program->entry >= program->instructions) {
        return pim_fail(error, "the program has no code at its entry point");
    }
    program->model = setting(program, "__pim_v1b") != 0 ? &pim_model_v1b : &pim_model_v1a;
    program->has_buddy_cache = setting(program, "__pim_buddy_cache") != 0;
    program->tasklets = setting(program, "NR_TASKLETS");
    for (uint32_t id = 0; id < program->tasklets && id < PIM_TIMED_TASKLETS; id++) {
        char *name = pim_format("STACK_SIZE_TASKLET_%u", id);
        bool own = pim_program_symbol(program, name) != NULL;
        program->stack_bytes[id] = setting(program, own ? name : "STACK_SIZE_DEFAULT") & ~7u;
        free(name);
    }
    return fits(program, error);
}

static void start_libelf(void)
{
    (void)elf_version(EV_CURRENT);
}

pim_program_t *pim_program_open(const char *path, pim_error_t *error)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, start_libelf);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        pim_set_error(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    Elf *elf = elf_begin(file, ELF_C_READ, NULL);
    pim_program_t *program = pim_zalloc(1, sizeof *program);
    if (!read_program(program, elf, error)) {
        pim_program_close(program);
        program = NULL;
    }
    (void)elf_end(elf);
    (void)close(file);
    return program;
}

void pim_program_close(pim_program_t *program)
{
    if (program == NULL) {
        return;
    }
    for (size_t index = 0; index < program->symbol_count; index++) {
        free(program->symbols[index].name);
    }
    for (size_t index = 0; index < program->segment_count; index++) {
        free(program->segments[index].contents);
    }
    free(program->symbols);
    free(program->segments);
    free(program->code);
    free(program);
}

const pim_symbol_t *pim_program_symbol(const pim_program_t *program, const char *name)
{
    for (size_t index = program->symbol_count; index-- != 0;) { /* globals come last */
        if (strcmp(program->symbols[index].name, name) == 0) {
            return &program->symbols[index];
        }
    }
    return NULL;
}

const pim_symbol_t *pim_program_function(const pim_program_t *program, uint32_t instruction)
{
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->is_function &&
            PIM_ABI_IRAM_BASE + instruction * 4 - symbol->address < symbol->bytes) {
            return symbol;
        }
    }
    return NULL;
}

const char *pim_program_function_name(const pim_program_t *program, uint32_t instruction)
{
    const pim_symbol_t *function = pim_program_function(program, instruction);
    return function != NULL ? function->name : "?";
}
