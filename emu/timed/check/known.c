/* A program's variables, and the instructions that make their addresses. */
#include "known.h"

#include "timed/standin/standin.h"
#include "tools.h"

#include <stdlib.h>
#include <string.h>

/* RISC-V's relocations for the upper part of an address, which the linker was asked to keep. */
#define RELOCATION_RELATIVE_HIGH 23u
#define RELOCATION_HIGH 26u

static bool is_data(uint32_t address)
{
    return in_mram(address) || address >= PIM_ABI_WRAM_BASE;
}

static void list_variables(known_t *known)
{
    const pim_program_t *program = known->program;
    known->variables = pim_zalloc(program->symbol_count, sizeof *known->variables);
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->bytes != 0 && is_data(symbol->address)) {
            known->variables[known->variable_count++] = (object_t){
                .start = symbol->address,
                .bytes = symbol->bytes,
                .kind = VARIABLE,
                .name = symbol->name,
            };
        }
        if (symbol->for_host && symbol->address + symbol->bytes > known->host_variables_end) {
            known->host_variables_end = symbol->address + symbol->bytes;
        }
    }
}

/* A symbol without a size, such as the start of the free MRAM, bounds nothing. */
static tag_t tag_for(const known_t *known, const Elf32_Sym *symbol)
{
    if (!is_data(symbol->st_value) || symbol->st_shndx == SHN_UNDEF ||
        symbol->st_shndx == SHN_ABS) {
        return TAG_NONE;
    }
    for (size_t index = 0; index < known->variable_count; index++) {
        const object_t *variable = &known->variables[index];
        if (variable->start == symbol->st_value && variable->bytes == symbol->st_size) {
            return TAG_VARIABLES + (tag_t)index;
        }
    }
    return TAG_MIXED;
}

/* Copies entry `index` of a table, if it has one. */
static bool read_entry(const Elf_Data *table, size_t index, void *entry, size_t size)
{
    if (table == NULL || table->d_buf == NULL || index >= table->d_size / size) {
        return false;
    }
    memcpy(entry, (const char *)table->d_buf + index * size, size);
    return true;
}

static void tag_addresses(known_t *known, const Elf_Data *relocations, const Elf_Data *symbols)
{
    Elf32_Rela entry;
    for (size_t index = 0; read_entry(relocations, index, &entry, sizeof entry); index++) {
        uint32_t type = ELF32_R_TYPE(entry.r_info);
        uint32_t pc = (entry.r_offset - PIM_ABI_IRAM_BASE) / PIM_INSTRUCTION_BYTES;
        Elf32_Sym symbol;
        if ((type == RELOCATION_HIGH || type == RELOCATION_RELATIVE_HIGH) &&
            pc < known->program->instructions &&
            read_entry(symbols, ELF32_R_SYM(entry.r_info), &symbol, sizeof symbol)) {
            known->notes[pc].tag = tag_for(known, &symbol);
        }
    }
}

/* Link-time optimisation makes the heap's state a local symbol if it has the allocator's source,
 * and then it may inline any of the heap's calls, or change their arguments. */
static bool has_merged_heap(const known_t *known, const Elf_Data *symbols)
{
    const pim_symbol_t *state = pim_program_symbol(known->program, "pim_heap");
    Elf32_Sym symbol;
    for (size_t index = 0; state != NULL && read_entry(symbols, index, &symbol, sizeof symbol);
         index++) {
        if (symbol.st_value == state->address && ELF32_ST_BIND(symbol.st_info) != STB_LOCAL &&
            symbol.st_size == state->bytes) {
            return false;
        }
    }
    return state != NULL;
}

static void study_standin(known_t *known)
{
    Elf *elf = elf_memory(known->program->file, known->program->file_bytes);
    for (Elf_Scn *scn = elf_nextscn(elf, NULL); scn != NULL; scn = elf_nextscn(elf, scn)) {
        const Elf32_Shdr *section = elf32_getshdr(scn);
        if (section != NULL && section->sh_type == SHT_RELA) {
            tag_addresses(known, elf_getdata(scn, NULL),
                          elf_getdata(elf_getscn(elf, section->sh_link), NULL));
        } else if (section != NULL && section->sh_type == SHT_SYMTAB) {
            known->hides_heap |= has_merged_heap(known, elf_getdata(scn, NULL));
        }
    }
    pim_known_find_locals(known, elf);
    (void)elf_end(elf);
    pim_known_find_polls(known);
}

known_t *pim_known_study(const pim_program_t *program)
{
    known_t *known = pim_zalloc(1, sizeof *known);
    pim_error_t never; /* these bytes have been loaded once */
    (void)pim_program_read(program->file, program->file_bytes, &known->program, &never);
    known->is_standin = program->isa == &pim_isa_standin;
    known->hides_heap = pim_program_inlines_heap(program);
    known->notes = pim_zalloc(program->code_room + 1, sizeof *known->notes);
    known->mram_heap = pim_program_setting(program, "__sys_used_mram_end");
    known->wram_heap = pim_program_setting(program, "__sys_heap_pointer_reset");
    list_variables(known);
    if (known->is_standin) {
        study_standin(known);
    }
    return known;
}

void pim_known_free(known_t *known)
{
    pim_program_close(known->program);
    free(known->notes);
    free(known->variables);
    free(known->locals);
    free(known);
}

const object_t *pim_known_variable(const known_t *known, uint32_t address)
{
    for (size_t index = 0; index < known->variable_count; index++) {
        if (address - known->variables[index].start < known->variables[index].bytes) {
            return &known->variables[index];
        }
    }
    return NULL;
}
