/* The places and sizes of variables on the stack, from DWARF 4 as clang writes it for the stand-in.
 * Whatever is not understood is left out, and a DMA into it is then not checked. */
#include "known.h"
#include "timed/standin/decode.h"
#include "tools.h"

#include <stdlib.h>
#include <string.h>

#define DWARF_VERSION 4u
#define LONGEST_CHAIN 32u /* of references from one entry to the next */
#define POINTER_BYTES 4u

/* clang-format off */
enum { TAG_ARRAY = 0x01, TAG_POINTER = 0x0f, TAG_SUBRANGE = 0x21, TAG_FUNCTION = 0x2e, TAG_VARIABLE = 0x34 };
enum {
    AT_LOCATION = 0x02, AT_NAME = 0x03, AT_BYTE_SIZE = 0x0b, AT_LOW_PC = 0x11, AT_ORIGIN = 0x31,
    AT_COUNT = 0x37, AT_FRAME_BASE = 0x40, AT_TYPE = 0x49
};
enum {
    FORM_ADDR = 0x01, FORM_BLOCK2 = 0x03, FORM_BLOCK4, FORM_DATA2, FORM_DATA4, FORM_DATA8, FORM_STRING,
    FORM_BLOCK, FORM_BLOCK1, FORM_DATA1, FORM_FLAG, FORM_SDATA, FORM_STRP, FORM_UDATA, FORM_REF_ADDR,
    FORM_REF4 = 0x13, FORM_SEC_OFFSET = 0x17, FORM_EXPRLOC, FORM_FLAG_PRESENT
};
enum { EXPRESSION_REGISTER = 0x50, EXPRESSION_IN_FRAME = 0x91 };
/* clang-format on */

/* Reading past the end gives zeros. */
typedef struct {
    const uint8_t *at;
    const uint8_t *end;
} cursor_t;

/* What matters of one entry of .debug_info. References are offsets in that section. */
typedef struct {
    uint32_t tag;
    uint32_t name;
    uint32_t type;
    uint32_t origin; /* the entry that an inlined variable is a copy of */
    uint32_t bytes;
    uint32_t count;
    uint32_t low_pc;
    cursor_t location; /* of a variable, or of a function's frame base */
} entry_t;

typedef struct {
    cursor_t info, abbreviations, strings;
    entry_t *entries;
    size_t count;
    pim_map_t by_offset; /* an entry's index plus 1 */
} dwarf_t;

static uint32_t fixed(cursor_t *cursor, uint32_t bytes)
{
    uint32_t value = 0;
    for (uint32_t index = 0; index < bytes && cursor->at != cursor->end; index++) {
        value |= (uint32_t)*cursor->at++ << 8 * index;
    }
    return value;
}

static uint32_t leb128(cursor_t *cursor, bool is_signed)
{
    uint32_t value = 0;
    uint32_t shift = 0;
    uint32_t byte;
    do {
        byte = fixed(cursor, 1);
        value |= shift < 32 ? (byte & 0x7f) << shift : 0;
        shift += 7;
    } while ((byte & 0x80) != 0);
    return is_signed && (byte & 0x40) != 0 && shift < 32 ? value | ALL_BITS << shift : value;
}

/* Steps over some bytes, and gives them. */
static cursor_t take(cursor_t *cursor, uint32_t bytes)
{
    cursor_t part = *cursor;
    cursor->at = part.end = bytes < (size_t)(part.end - part.at) ? part.at + bytes : part.end;
    return part;
}

static cursor_t section_named(const known_t *known, Elf *elf, const char *wanted)
{
    const uint8_t *file = (const uint8_t *)known->program->file;
    cursor_t rest = {file, file + known->program->file_bytes};
    for (Elf_Scn *scn = elf_nextscn(elf, NULL); scn != NULL; scn = elf_nextscn(elf, scn)) {
        const Elf32_Shdr *section = elf32_getshdr(scn);
        const char *name = elf_strptr(elf, elf32_getehdr(elf)->e_shstrndx, section->sh_name);
        if (name != NULL && strcmp(name, wanted) == 0) {
            (void)take(&rest, section->sh_offset);
            return take(&rest, section->sh_size);
        }
    }
    return take(&rest, 0);
}

/* Reads an attribute's value as a number or a block of bytes. False for an unknown form. */
static bool read_form(cursor_t *unit, uint32_t form, uint32_t *number, cursor_t *block)
{
    /* clang-format off */
    switch (form) {
    case FORM_FLAG_PRESENT: break;
    case FORM_DATA1: case FORM_FLAG:  *number = fixed(unit, 1); break;
    case FORM_DATA2:                  *number = fixed(unit, 2); break;
    case FORM_ADDR: case FORM_DATA4: case FORM_STRP: case FORM_REF_ADDR: case FORM_REF4:
    case FORM_SEC_OFFSET:             *number = fixed(unit, 4); break;
    case FORM_DATA8:                  (void)take(unit, 8); break;
    case FORM_SDATA: case FORM_UDATA: *number = leb128(unit, form == FORM_SDATA); break;
    case FORM_STRING:                 while (fixed(unit, 1) != 0) {} break;
    case FORM_BLOCK1:                 *block = take(unit, fixed(unit, 1)); break;
    case FORM_BLOCK2:                 *block = take(unit, fixed(unit, 2)); break;
    case FORM_BLOCK4:                 *block = take(unit, fixed(unit, 4)); break;
    case FORM_BLOCK:
    case FORM_EXPRLOC:                *block = take(unit, leb128(unit, false)); break;
    default:                          return false;
    }
    /* clang-format on */
    return true;
}

/* An abbreviation is a code, a tag, a byte that we skip, and pairs of an attribute and its form
 * that end with zeros. Gives the one with this code, from its tag on. */
static cursor_t find_abbreviation(cursor_t table, uint32_t code)
{
    while (table.at != table.end && leb128(&table, false) != code) {
        (void)leb128(&table, false);
        (void)fixed(&table, 1);
        while (leb128(&table, false) != 0) {
            (void)leb128(&table, false);
        }
        (void)fixed(&table, 1);
    }
    return table;
}

static bool read_entry(cursor_t *unit, uint32_t unit_offset, cursor_t layout, entry_t *entry)
{
    *entry = (entry_t){.tag = leb128(&layout, false)};
    (void)fixed(&layout, 1);
    for (uint32_t attribute; (attribute = leb128(&layout, false)) != 0;) {
        uint32_t form = leb128(&layout, false);
        uint32_t number = 0;
        cursor_t block = {NULL, NULL};
        if (!read_form(unit, form, &number, &block)) {
            return false;
        }
        number += form == FORM_REF4 ? unit_offset : 0;
        /* clang-format off */
        switch (attribute) {
        case AT_NAME:       entry->name = number; break;
        case AT_TYPE:       entry->type = number; break;
        case AT_ORIGIN:     entry->origin = number; break;
        case AT_BYTE_SIZE:  entry->bytes = number; break;
        case AT_COUNT:      entry->count = form != FORM_REF4 ? number : 0; break;
        case AT_LOW_PC:     entry->low_pc = number; break;
        case AT_LOCATION:
        case AT_FRAME_BASE: entry->location = block; break;
        default:            break;
        }
        /* clang-format on */
    }
    return entry->tag != 0;
}

static void read_unit(dwarf_t *dwarf, cursor_t unit, uint32_t unit_offset)
{
    uint32_t version = fixed(&unit, 2);
    cursor_t table = dwarf->abbreviations;
    (void)take(&table, fixed(&unit, 4));
    (void)fixed(&unit, 1);
    while (version == DWARF_VERSION && unit.at != unit.end) {
        uint32_t offset = (uint32_t)(unit.at - dwarf->info.at);
        uint32_t code = leb128(&unit, false);
        if (code == 0) {
            continue; /* it ends a list of children */
        }
        entry_t entry;
        if (!read_entry(&unit, unit_offset, find_abbreviation(table, code), &entry)) {
            return;
        }
        dwarf->entries = pim_room_for_one(dwarf->entries, dwarf->count, sizeof entry);
        dwarf->entries[dwarf->count++] = entry;
        *pim_map_at(&dwarf->by_offset, offset, 0) = (uint32_t)dwarf->count;
    }
}

static const entry_t *entry_at(const dwarf_t *dwarf, uint32_t offset)
{
    uint32_t number = pim_map_get(&dwarf->by_offset, offset, 0);
    return number != 0 ? &dwarf->entries[number - 1] : NULL;
}

/* 0 if it is not known. The dimensions of an array are the entries that follow it. */
static uint32_t size_of(const dwarf_t *dwarf, const entry_t *type)
{
    uint32_t elements = 1;
    for (uint32_t step = 0; type != NULL && step < LONGEST_CHAIN; step++) {
        if (type->bytes != 0 || type->tag == TAG_POINTER) {
            return elements * (type->bytes != 0 ? type->bytes : POINTER_BYTES);
        }
        for (const entry_t *range = type + 1;
             type->tag == TAG_ARRAY && range != dwarf->entries + dwarf->count &&
             range->tag == TAG_SUBRANGE;
             range++) {
            elements *= range->count;
        }
        type = entry_at(dwarf, type->type);
    }
    return 0;
}

static const char *string_at(const dwarf_t *dwarf, uint32_t offset)
{
    cursor_t rest = dwarf->strings;
    (void)take(&rest, offset);
    return memchr(rest.at, '\0', (size_t)(rest.end - rest.at)) != NULL ? (const char *)rest.at
                                                                       : "?";
}

static void add_local(known_t *known, const dwarf_t *dwarf, const entry_t *function,
                      const entry_t *variable)
{
    cursor_t frame_base = function->location;
    cursor_t location = variable->location;
    uint32_t base = fixed(&frame_base, 1) - EXPRESSION_REGISTER;
    const entry_t *declared = variable->origin != 0 ? entry_at(dwarf, variable->origin) : variable;
    if (fixed(&location, 1) != EXPRESSION_IN_FRAME || declared == NULL ||
        (base != REG_SP && base != REG_FP)) {
        return;
    }
    local_t local = {
        .function = (function->low_pc - PIM_ABI_IRAM_BASE) / PIM_INSTRUCTION_BYTES,
        .from_entry = base == REG_FP,
        .offset = leb128(&location, true),
        .bytes = size_of(dwarf, entry_at(dwarf, declared->type)),
        .name = string_at(dwarf, declared->name),
    };
    if (location.at == location.end && local.bytes != 0) {
        known->locals = pim_room_for_one(known->locals, known->local_count, sizeof local);
        known->locals[known->local_count++] = local;
    }
}

void pim_known_find_locals(known_t *known, Elf *elf)
{
    dwarf_t dwarf = {.info = section_named(known, elf, ".debug_info"),
                     .abbreviations = section_named(known, elf, ".debug_abbrev"),
                     .strings = section_named(known, elf, ".debug_str")};
    for (cursor_t rest = dwarf.info; rest.at != rest.end;) {
        uint32_t offset = (uint32_t)(rest.at - dwarf.info.at);
        read_unit(&dwarf, take(&rest, fixed(&rest, 4)), offset);
    }
    const entry_t *function = NULL;
    for (size_t index = 0; index < dwarf.count; index++) {
        const entry_t *entry = &dwarf.entries[index];
        if (entry->tag == TAG_FUNCTION) {
            function = entry;
        } else if (entry->tag == TAG_VARIABLE && function != NULL) {
            add_local(known, &dwarf, function, entry);
        }
    }
    free(dwarf.entries);
    pim_map_free(&dwarf.by_offset);
}
