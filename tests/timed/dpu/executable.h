/* Writes a DPU executable as UPMEM's linker lays one out. For the tests and the fuzzer. */
#ifndef PIM_TESTS_DPU_EXECUTABLE_H
#define PIM_TESTS_DPU_EXECUTABLE_H

#include <libelf.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define EXECUTABLE_BYTES 65536u /* enough for a full IRAM and one instruction more */
#define MAX_SYMBOLS 16u
#define NAME_BYTES 32u
#define IRAM_AT(instruction) (0x80000000u + 8u * (instruction))
#define MRAM_AT(offset) (0x08000000u + (offset))
#define VARIABLE_BYTES 1024u

enum { IN_CODE = 1, IN_WRAM, SYMBOL_TABLE, NAME_TABLE, SECTION_COUNT };

typedef struct {
    const char *name; /* NULL ends a list */
    uint32_t value;
    uint32_t bytes;
    uint16_t section; /* IN_CODE, IN_WRAM for either memory, or SHN_ABS */
} symbol_t;

/* All of the file but its code, which follows. */
typedef struct {
    Elf32_Ehdr header;
    Elf32_Shdr sections[SECTION_COUNT];
    Elf32_Sym symbols[MAX_SYMBOLS];
    char names[MAX_SYMBOLS][NAME_BYTES];
} file_head_t;

/* Gives the file's size. */
static inline size_t write_executable(uint8_t file[EXECUTABLE_BYTES], const void *code,
                                      size_t code_bytes, const symbol_t *symbols)
{
    file_head_t head = {.header = {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32,
                                               ELFDATA2LSB, EV_CURRENT},
                                   .e_type = ET_EXEC,
                                   .e_machine = 245,
                                   .e_version = EV_CURRENT,
                                   .e_entry = IRAM_AT(0),
                                   .e_shoff = offsetof(file_head_t, sections),
                                   .e_ehsize = sizeof(Elf32_Ehdr),
                                   .e_shentsize = sizeof(Elf32_Shdr),
                                   .e_shnum = SECTION_COUNT,
                                   .e_shstrndx = NAME_TABLE}};
    head.sections[IN_CODE] = (Elf32_Shdr){.sh_type = SHT_PROGBITS,
                                          .sh_flags = SHF_ALLOC | SHF_EXECINSTR,
                                          .sh_addr = IRAM_AT(0),
                                          .sh_offset = sizeof head,
                                          .sh_size = (uint32_t)code_bytes};
    head.sections[IN_WRAM] =
        (Elf32_Shdr){.sh_type = SHT_NOBITS, .sh_flags = SHF_ALLOC, .sh_size = VARIABLE_BYTES};
    head.sections[SYMBOL_TABLE] = (Elf32_Shdr){.sh_type = SHT_SYMTAB,
                                               .sh_offset = offsetof(file_head_t, symbols),
                                               .sh_size = sizeof head.symbols,
                                               .sh_link = NAME_TABLE,
                                               .sh_entsize = sizeof(Elf32_Sym)};
    head.sections[NAME_TABLE] = (Elf32_Shdr){.sh_type = SHT_STRTAB,
                                             .sh_offset = offsetof(file_head_t, names),
                                             .sh_size = sizeof head.names};
    for (uint32_t index = 1; symbols != NULL && symbols->name != NULL; index++, symbols++) {
        memcpy(head.names[index], symbols->name, strlen(symbols->name));
        head.symbols[index] =
            (Elf32_Sym){.st_name = index * NAME_BYTES,
                        .st_value = symbols->value,
                        .st_size = symbols->bytes,
                        .st_info = symbols->section == IN_CODE ? STT_FUNC : STT_OBJECT,
                        .st_shndx = symbols->section};
    }
    memcpy(file, &head, sizeof head);
    memcpy(file + sizeof head, code, code_bytes);
    return sizeof head + code_bytes;
}

#endif
