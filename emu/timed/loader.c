/* From an ELF file to a program. Its machine number chooses the instruction set. */
#include "dpu/upmem.h"
#include "lines.h"
#include "platform/thread.h"
#include "standin/standin.h"

#include <errno.h>
#include <libelf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_CODE_BYTES (1u << 24) /* only bounds the work of refusing a program */
#define MAX_FILE_BYTES (1u << 28) /* the bank, and room to spare for debugging information */
#define FIRST_READ_BYTES (1u << 16)

static const pim_isa_t *const instruction_sets[] = {&pim_isa_standin, &pim_isa_upmem, NULL};

typedef struct {
    pim_program_t *program;
    Elf *elf;
    const uint8_t *words; /* of the code; NULL until it is found */
    bool has_lines;
} reading_t;

static bool inside(uint32_t address, uint32_t bytes, uint32_t base, uint32_t room)
{
    return address >= base && bytes <= room && address - base <= room - bytes;
}

static bool is_named(Elf *elf, const Elf32_Shdr *section, const char *wanted)
{
    const char *name =
        section != NULL ? elf_strptr(elf, elf32_getehdr(elf)->e_shstrndx, section->sh_name) : NULL;
    return name != NULL && strcmp(name, wanted) == 0;
}

static pim_symbol_t mapped_symbol(const pim_isa_t *isa, Elf *elf, const char *name,
                                  const Elf32_Sym *entry)
{
    pim_symbol_t symbol = {
        pim_format("%s", name),
        entry->st_value,
        entry->st_size,
        ELF32_ST_TYPE(entry->st_info) == STT_FUNC,
        is_named(elf, elf32_getshdr(elf_getscn(elf, entry->st_shndx)), ".data.__sys_host"),
        0};
    if (entry->st_shndx != SHN_ABS) {
        symbol.address = isa->map_address(symbol.address);
    }
    if (symbol.is_function) {
        symbol.instructions = symbol.bytes / isa->word_bytes;
        symbol.bytes = symbol.instructions * PIM_INSTRUCTION_BYTES;
    }
    return symbol;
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
                mapped_symbol(program->isa, elf, name, &symbol);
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

/* `data` is NULL for a section that the file does not fill. */
static bool place_section(reading_t *reading, const Elf32_Shdr *section, const Elf_Data *data,
                          pim_error_t *error)
{
    pim_program_t *program = reading->program;
    uint32_t address = program->isa->map_address(section->sh_addr);
    uint32_t bytes = section->sh_size;
    if (address == PIM_ABI_IRAM_BASE && data != NULL && reading->words == NULL &&
        bytes <= MAX_CODE_BYTES) {
        reading->words = data->d_buf;
        program->code_address = section->sh_addr;
        program->instructions = bytes / program->isa->word_bytes;
        return true;
    }
    if (address == PIM_ABI_ATOMIC_BASE) {
        program->atomic_bits = bytes;
        return true;
    }
    if (inside(address, bytes, PIM_ABI_WRAM_BASE, PIM_ABI_WRAM_BASE)) {
        uint32_t end = (address + bytes - PIM_ABI_WRAM_BASE + 7) & ~7u;
        program->variable_bytes = end > program->variable_bytes ? end : program->variable_bytes;
    } else if (!inside(address, bytes, 0, PIM_ABI_MRAM_BYTES)) {
        return pim_fail(error, "%u bytes at 0x%x do not fit MRAM or any other memory of the DPU",
                        bytes, section->sh_addr);
    }
    if (data != NULL) {
        add_segment(program, address, data);
    }
    return true;
}

static bool read_section(reading_t *reading, Elf_Scn *scn, pim_error_t *error)
{
    const Elf32_Shdr *section = elf32_getshdr(scn);
    if (section == NULL) {
        return pim_fail(error, "a section header is damaged");
    }
    reading->has_lines |= is_named(reading->elf, section, ".debug_line");
    bool is_symbols = section->sh_type == SHT_SYMTAB && reading->program->symbols == NULL;
    if (section->sh_size == 0 || (!is_symbols && (section->sh_flags & SHF_ALLOC) == 0)) {
        return true;
    }
    const Elf_Data *data = section->sh_type == SHT_NOBITS ? NULL : elf_getdata(scn, NULL);
    if (section->sh_type != SHT_NOBITS &&
        (data == NULL || data->d_buf == NULL || data->d_size != section->sh_size)) {
        return pim_fail(error, "a section is cut short");
    }
    if (!is_symbols) {
        return place_section(reading, section, data, error);
    }
    read_symbols(reading->program, reading->elf, section->sh_link, data);
    return true;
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

static bool has_tasklets(const pim_program_t *program, pim_error_t *error)
{
    const pim_model_t *model = program->model;
    if (program->tasklets == 0 || program->tasklets > model->tasklets) {
        return pim_fail(error, "the program has %u tasklets; a %s DPU runs 1 to %u",
                        program->tasklets, model->name, model->tasklets);
    }
    return true;
}

static bool fits(const pim_program_t *program, pim_error_t *error)
{
    const pim_model_t *model = program->model;
    if (program->iram_instructions > model->instructions) {
        return pim_fail(error,
                        "the program is too large for IRAM: %u instructions of %u; the largest "
                        "function is %s",
                        program->iram_instructions, model->instructions,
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

static const pim_isa_t *instruction_set(const Elf32_Ehdr *header)
{
    const pim_isa_t *const *isa = instruction_sets;
    while (*isa != NULL && (*isa)->elf_machine != header->e_machine) {
        isa++;
    }
    return header->e_type == ET_EXEC && header->e_ident[EI_DATA] == ELFDATA2LSB ? *isa : NULL;
}

static bool read_program(reading_t *reading, pim_error_t *error)
{
    pim_program_t *program = reading->program;
    Elf *elf = reading->elf;
    const Elf32_Ehdr *header = elf != NULL ? elf32_getehdr(elf) : NULL;
    program->isa = header != NULL ? instruction_set(header) : NULL;
    if (program->isa == NULL) {
        return pim_fail(error, "not a program for the timed engine");
    }
    for (Elf_Scn *scn = elf_nextscn(elf, NULL); scn != NULL; scn = elf_nextscn(elf, scn)) {
        if (!read_section(reading, scn, error)) {
            return false;
        }
    }
    program->entry =
        (program->isa->map_address(header->e_entry) - PIM_ABI_IRAM_BASE) / PIM_INSTRUCTION_BYTES;
    if (program->entry >= program->instructions) {
        return pim_fail(error, "the program has no code at its entry point");
    }
    program->tasklets = pim_program_setting(program, "NR_TASKLETS");
    program->has_buddy_cache = pim_program_setting(program, "__pim_buddy_cache") != 0;
    program->code_room = program->iram_instructions = program->instructions;
    if (reading->has_lines) {
        program->lines = pim_zalloc(1, sizeof *program->lines);
    }
    program->isa->decode(program, reading->words);
    return true;
}

static bool read_file(pim_program_t *program, const char *path, pim_error_t *error)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    size_t room = 0;
    while (program->file_bytes == room && room < MAX_FILE_BYTES) {
        room = room != 0 ? 2 * room : FIRST_READ_BYTES;
        program->file = pim_regrow(program->file, room, 1);
        program->file_bytes +=
            fread(program->file + program->file_bytes, 1, room - program->file_bytes, file);
    }
    bool ok = ferror(file) == 0 || pim_fail(error, "%s: %s", path, strerror(errno));
    (void)fclose(file);
    return ok;
}

static void start_libelf(void)
{
    (void)elf_version(EV_CURRENT);
}

static pim_program_status_t load(pim_program_t *program, pim_error_t *error)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, start_libelf);
    reading_t reading = {program, elf_memory(program->file, program->file_bytes), NULL, false};
    bool valid = read_program(&reading, error);
    (void)elf_end(reading.elf);
    if (!valid) {
        return PIM_PROGRAM_INVALID;
    }
    if (!has_tasklets(program, error)) {
        return PIM_PROGRAM_BAD_TASKLETS;
    }
    return fits(program, error) ? PIM_PROGRAM_LOADED : PIM_PROGRAM_TOO_LARGE;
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
    pim_lines_free(program->lines);
    free(program->symbols);
    free(program->segments);
    free(program->code);
    free(program->file);
    free(program);
}

static pim_program_status_t keep_if_loaded(pim_program_t **program, pim_program_status_t status)
{
    if (status != PIM_PROGRAM_LOADED) {
        pim_program_close(*program);
        *program = NULL;
    }
    return status;
}

pim_program_status_t pim_program_load(const char *path, pim_program_t **program, pim_error_t *error)
{
    *program = pim_zalloc(1, sizeof **program);
    return keep_if_loaded(program, read_file(*program, path, error) ? load(*program, error)
                                                                    : PIM_PROGRAM_UNREADABLE);
}

pim_program_status_t pim_program_read(const void *file, size_t bytes, pim_program_t **program,
                                      pim_error_t *error)
{
    *program = pim_zalloc(1, sizeof **program);
    (*program)->file = memcpy(pim_zalloc(bytes + 1, 1), file, bytes);
    (*program)->file_bytes = bytes;
    return keep_if_loaded(program, load(*program, error));
}

pim_program_t *pim_program_open(const char *path, pim_error_t *error)
{
    pim_program_t *program;
    (void)pim_program_load(path, &program, error);
    return program;
}
