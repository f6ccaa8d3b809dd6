/* The symbols of a program. The SDK's reader of ELF files is not emulated. */
#ifndef PIM_DPU_ELF_H
#define PIM_DPU_ELF_H

#include <dpu_error.h>
#include <stdbool.h>
#include <stdint.h>

#define EM_DPU 245

typedef struct dpu_elf_symbol {
    char *name;
    unsigned value; /* as in struct dpu_symbol_t */
    unsigned size;
} dpu_elf_symbol_t;

typedef struct dpu_elf_symbols {
    unsigned nr_symbols;
    dpu_elf_symbol_t *map;
} dpu_elf_symbols_t;

typedef void *dpu_elf_file_t;

#define dpu_elf_open(...) pim_dpu_unsupported("dpu_elf_open", __VA_ARGS__)
#define dpu_elf_map(...) pim_dpu_unsupported("dpu_elf_map", __VA_ARGS__)
#define dpu_elf_close(...) pim_dpu_unsupported("dpu_elf_close", __VA_ARGS__)
#define dpu_elf_load_section(...) pim_dpu_unsupported("dpu_elf_load_section", __VA_ARGS__)
#define dpu_elf_load_symbols(...) pim_dpu_unsupported("dpu_elf_load_symbols", __VA_ARGS__)
#define dpu_elf_free_symbols(...) pim_dpu_unsupported("dpu_elf_free_symbols", __VA_ARGS__)
#define dpu_elf_get_sections(...) pim_dpu_unsupported("dpu_elf_get_sections", __VA_ARGS__)
#define dpu_elf_get_runtime_info(...) pim_dpu_unsupported("dpu_elf_get_runtime_info", __VA_ARGS__)
#define dpu_elf_create_core_dump(...) pim_dpu_unsupported("dpu_elf_create_core_dump", __VA_ARGS__)

#endif
