#include "module.h"

#include "platform/paths.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OUR_HEADERS "emu/sdk/dpu/"

void pim_ir_add(pim_ir_t *ir, char *text)
{
    if (ir->count == ir->room) {
        ir->room = 2 * ir->room + 1;
        ir->items = pim_regrow(ir->items, ir->room, sizeof *ir->items);
    }
    ir->items[ir->count++] = pim_ir_decode(text);
}

/* An item is a line, except that the cases of a switch, its closing bracket, and the labels of an
 * `asm goto` continue one. A debug record, which starts with #, is indented as they are. */
static size_t length_of_item(const char *text)
{
    const char *end = text + strcspn(text, "\n");
    while (pim_starts_with(end, "\n  ]") ||
           (pim_starts_with(end, "\n    ") && end[strspn(end, "\n ")] != '#')) {
        end += 1 + strcspn(end + 1, "\n");
    }
    return (size_t)(end - text);
}

bool pim_ir_read(pim_ir_t *ir, const char *path, pim_error_t *error)
{
    pim_ir_free(ir);
    char *text = pim_read_file(path, NULL);
    if (text == NULL) {
        return pim_fail(error, "cannot read %s: %s", path, strerror(errno));
    }
    for (const char *rest = text; *rest != '\0';) {
        size_t length = length_of_item(rest);
        if (*rest != ';') {
            pim_ir_add(ir, memcpy(pim_zalloc(length + 1, 1), rest, length));
        }
        rest += length + (rest[length] == '\n');
    }
    free(text);
    return true;
}

bool pim_ir_write(const pim_ir_t *ir, const char *path, pim_error_t *error)
{
    FILE *file = fopen(path, "w");
    bool ok = file != NULL;
    for (size_t index = 0; ok && index < ir->count; index++) {
        ok = fputs(ir->items[index].text, file) >= 0 && fputc('\n', file) >= 0;
    }
    ok = (file == NULL || fclose(file) == 0) && ok;
    return ok || pim_fail(error, "cannot write %s: %s", path, strerror(errno));
}

void pim_ir_free(pim_ir_t *ir)
{
    for (size_t index = 0; index < ir->count; index++) {
        pim_ir_forget(&ir->items[index]);
    }
    free(ir->items);
    *ir = (pim_ir_t){0};
}

const pim_ir_item_t *pim_ir_source_of(const pim_ir_t *ir, const pim_ir_item_t *user,
                                      const pim_ir_operand_t *operand)
{
    if (operand->kind != PIM_IR_LOCAL) {
        return NULL;
    }
    for (const pim_ir_item_t *item = user; item != ir->items && item->kind != PIM_IR_FUNCTION;
         item--) {
        if (strcmp(item->name, operand->text) == 0) {
            return item;
        }
    }
    return NULL;
}

/* Records end a module, so the search for one starts there. */
pim_ir_item_t *pim_ir_find(const pim_ir_t *ir, pim_ir_kind_t kind, const char *name)
{
    for (size_t step = 0; *name != '\0' && step < ir->count; step++) {
        pim_ir_item_t *item = &ir->items[kind == PIM_IR_RECORD ? ir->count - 1 - step : step];
        if (item->kind == kind && strcmp(item->name, name) == 0) {
            return item;
        }
    }
    return NULL;
}

/* The record that a field refers to. NULL if there is none, and for NULL. */
static const pim_ir_item_t *follow(const pim_ir_t *ir, const pim_ir_item_t *item, const char *key)
{
    return item != NULL ? pim_ir_find(ir, PIM_IR_RECORD, pim_ir_setting(item, key)) : NULL;
}

static pim_ir_place_t place_in(const pim_ir_t *ir, const pim_ir_item_t *record)
{
    const pim_ir_item_t *file = follow(ir, record, "file");
    if (file == NULL) {
        file = follow(ir, follow(ir, record, "scope"), "file");
    }
    return (pim_ir_place_t){
        .file = file != NULL ? pim_ir_setting(file, "filename") : "?",
        .line = record != NULL ? strtoul(pim_ir_setting(record, "line"), NULL, 10) : 0,
    };
}

static pim_ir_place_t own_place(const pim_ir_t *ir, const pim_ir_item_t *item)
{
    const pim_ir_item_t *record = follow(ir, item, "!dbg");
    if (item->kind == PIM_IR_VARIABLE) {
        record = follow(ir, record, "var");
    }
    while (follow(ir, record, "inlinedAt") != NULL &&
           strstr(place_in(ir, record).file, OUR_HEADERS) != NULL) {
        record = follow(ir, record, "inlinedAt");
    }
    return place_in(ir, record);
}

/* The optimiser drops the place of what it moves. That then gets the nearest place above it. */
pim_ir_place_t pim_ir_place_of(const pim_ir_t *ir, const pim_ir_item_t *item)
{
    pim_ir_place_t place = own_place(ir, item);
    while (place.line == 0 && item != ir->items && item->kind != PIM_IR_FUNCTION) {
        place = own_place(ir, --item);
    }
    return place;
}
