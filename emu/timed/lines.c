#include "lines.h"

#include "isa.h"

#ifdef PIM_HAVE_LIBDW

#include <dwarf.h>
#include <elfutils/libdw.h>

static Dwarf_Word number_of(Dwarf_Die *die, unsigned name)
{
    Dwarf_Attribute attribute;
    Dwarf_Word number = 0;
    (void)dwarf_formudata(dwarf_attr(die, name, &attribute), &number);
    return number;
}

/* Goes down from `scope` to the child that holds the address. False if none does. */
static bool enter_scope(Dwarf_Die *scope, Dwarf_Addr address)
{
    int status = dwarf_child(scope, scope);
    while (status == 0 && dwarf_haspc(scope, address) != 1) {
        status = dwarf_siblingof(scope, scope);
    }
    return status == 0;
}

static void add_inlined_calls(Dwarf_Die *unit, Dwarf_Addr address, pim_error_t *text)
{
    Dwarf_Files *files;
    if (dwarf_getsrcfiles(unit, &files, NULL) != 0) {
        return;
    }
    pim_error_t calls = {""}; /* the innermost first */
    for (Dwarf_Die scope = *unit; enter_scope(&scope, address);) {
        const char *file = dwarf_filesrc(files, number_of(&scope, DW_AT_call_file), NULL, NULL);
        if (dwarf_tag(&scope) == DW_TAG_inlined_subroutine && file != NULL) {
            pim_error_t outer = calls;
            pim_set_error(&calls, "\n  called at %s:%u%s", file,
                          (unsigned)number_of(&scope, DW_AT_call_line), outer.text);
        }
    }
    pim_add_error(text, "%s", calls.text);
}

static bool add_lines_of_unit(Dwarf_Die *unit, Dwarf_Addr address, pim_error_t *text)
{
    Dwarf_Line *line = dwarf_haspc(unit, address) == 1 ? dwarf_getsrc_die(unit, address) : NULL;
    const char *file = line != NULL ? dwarf_linesrc(line, NULL, NULL) : NULL;
    int number;
    if (file == NULL || dwarf_lineno(line, &number) != 0) {
        return false;
    }
    pim_add_error(text, "\n  at %s", file);
    if (number != 0) { /* code that the compiler merged from several lines has none */
        pim_add_error(text, ":%d", number);
    }
    add_inlined_calls(unit, address, text);
    return true;
}

void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text)
{
    Dwarf_Addr address = program->code_address + (Dwarf_Addr)instruction * program->isa->word_bytes;
    Elf *elf = elf_memory(program->file, program->file_bytes);
    Dwarf *dwarf = dwarf_begin_elf(elf, DWARF_C_READ, NULL);
    Dwarf_CU *at = NULL;
    Dwarf_Die unit;
    bool found = false;
    while (!found && dwarf_get_units(dwarf, at, &at, NULL, NULL, &unit, NULL) == 0) {
        found = add_lines_of_unit(&unit, address, text);
    }
    (void)dwarf_end(dwarf);
    (void)elf_end(elf);
}

#else

void pim_add_source_lines(const pim_program_t *program, uint32_t instruction, pim_error_t *text)
{
    (void)program;
    (void)instruction;
    (void)text;
}

#endif
