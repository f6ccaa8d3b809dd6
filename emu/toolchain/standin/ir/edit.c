#include "edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void pim_ir_edit(pim_ir_item_t *item, pim_ir_span_t span, const char *text)
{
    char *edited = pim_format("%.*s%s%s", (int)span.start, item->text, text,
                              item->text + span.start + span.length);
    pim_ir_forget(item);
    *item = pim_ir_decode(edited);
}

void pim_ir_set(pim_ir_item_t *item, const char *key, const char *value)
{
    const pim_ir_field_t *field = pim_ir_field(item, key);
    if (field != NULL) {
        pim_ir_edit(item, field->value_span, value);
    }
}

void pim_ir_set_string(pim_ir_item_t *item, const char *key, const char *value)
{
    static const size_t escape_length = sizeof "\\0A" - 1;
    char *quoted = pim_zalloc(strlen(value) * escape_length + sizeof "\"\"", 1);
    char *next = quoted;
    *next++ = '"';
    for (const unsigned char *byte = (const unsigned char *)value; *byte != '\0'; byte++) {
        if (*byte < ' ' || *byte == '"' || *byte == '\\') {
            next += snprintf(next, escape_length + 1, "\\%02X", *byte);
        } else {
            *next++ = (char)*byte;
        }
    }
    *next = '"';
    pim_ir_set(item, key, quoted);
    free(quoted);
}

void pim_ir_drop_flag(pim_ir_item_t *item, const char *key)
{
    const pim_ir_field_t *field = pim_ir_field(item, key);
    if (field != NULL) {
        pim_ir_edit(item, field->key_span, "");
    }
}

void pim_ir_add_flag(pim_ir_item_t *item, const char *flag, const char *keys)
{
    const pim_ir_field_t *next = pim_ir_field(item, keys);
    if (next != NULL) {
        char *spaced = pim_format("%s ", flag);
        pim_ir_edit(item, (pim_ir_span_t){next->key_span.start, 0}, spaced);
        free(spaced);
    }
}

void pim_ir_add_element(pim_ir_item_t *item, const char *element)
{
    char *more = pim_format(", %s", element);
    pim_ir_edit(item, (pim_ir_span_t){strlen(item->text) - strlen("}"), 0}, more);
    free(more);
}
