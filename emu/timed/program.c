/* Looking things up in a program. */
#include "isa.h"
#include "platform/words.h"

#include <string.h>

const pim_model_t pim_model_v1a = {"v1A", 350, 65536, 4096, 24, 56};
const pim_model_t pim_model_v1b = {"v1B", 400, 63488, 3968, 16, 64};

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

/* The SDK's macros, ours and UPMEM's, name a bit's variable by a prefix and the user's name. */
static char *name_in_source(const char *symbol)
{
    static const struct {
        const char *prefix;
        const char *kind;
    } kinds[] = {
        {"__atomic_bit_mutex_", "mutex"},
        {"__atomic_bit_barrier_", "barrier"},
        {"__atomic_bit_semaphore_", "semaphore"},
        {"__atomic_bit_", "atomic bit"},
        {"hw_mutexes_", "mutex"},
    };
    for (size_t index = 0; index < sizeof kinds / sizeof kinds[0]; index++) {
        size_t length = strlen(kinds[index].prefix);
        if (strncmp(symbol, kinds[index].prefix, length) == 0) {
            return pim_format("%s %s", kinds[index].kind, symbol + length);
        }
    }
    return pim_format("atomic bit %s", symbol);
}

char *pim_program_bit_name(const pim_program_t *program, uint32_t bit)
{
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        uint32_t offset = PIM_ABI_ATOMIC_BASE + bit - symbol->address;
        if (offset < symbol->bytes) {
            char *name = name_in_source(symbol->name);
            if (symbol->bytes > 1) {
                pim_text_add(&name, "[%u]", offset);
            }
            return name;
        }
    }
    return pim_format("atomic bit %u", bit);
}

const char *pim_program_instruction_set(const pim_program_t *program)
{
    return program->isa->name;
}

uint32_t pim_program_stack_depth(const pim_program_t *program, const pim_symbol_t *function)
{
    return program->isa->stack_depth(program, function);
}
