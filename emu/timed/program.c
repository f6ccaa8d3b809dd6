/* Looking things up in a program. */
#include "isa.h"
#include "lines.h"

#include <stdlib.h>
#include <string.h>

const pim_model_t pim_model_v1a = {"v1A", 350, 65536, 4096, 24, 56};
const pim_model_t pim_model_v1b = {"v1B", 400, 63488, 3968, 16, 64};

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

const pim_symbol_t *pim_program_symbol(const pim_program_t *program, const char *name)
{
    for (size_t index = program->symbol_count; index-- != 0;) { /* globals come last */
        if (strcmp(program->symbols[index].name, name) == 0) {
            return &program->symbols[index];
        }
    }
    return NULL;
}

uint32_t pim_program_setting(const pim_program_t *program, const char *name)
{
    const pim_symbol_t *symbol = pim_program_symbol(program, name);
    return symbol != NULL ? symbol->address : 0;
}

static bool has_string(const pim_program_t *program, const char *string)
{
    size_t bytes = strlen(string) + 1;
    for (size_t at = 0; at + bytes <= program->file_bytes; at++) {
        if (program->file[at] == string[0] && memcmp(program->file + at, string, bytes) == 0) {
            return true;
        }
    }
    return false;
}

/* The debugging information names an inline function only if the program uses it. */
bool pim_program_inlines_heap(const pim_program_t *program)
{
    return has_string(program, "pim_new_inline") || has_string(program, "pim_delete_inline");
}

const pim_symbol_t *pim_program_function(const pim_program_t *program, uint32_t instruction)
{
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->is_function &&
            PIM_ABI_IRAM_BASE + instruction * PIM_INSTRUCTION_BYTES - symbol->address <
                symbol->bytes) {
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

const char *pim_program_instruction_set(const pim_program_t *program)
{
    return program->isa->name;
}

uint32_t pim_program_stack_depth(const pim_program_t *program, const pim_symbol_t *function)
{
    return program->isa->stack_depth(program, function);
}
