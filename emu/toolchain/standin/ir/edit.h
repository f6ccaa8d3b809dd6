/* Changing an item. Each call decodes it anew, so no pointer into the item stays valid. */
#ifndef PIM_TOOLCHAIN_STANDIN_IR_EDIT_H
#define PIM_TOOLCHAIN_STANDIN_IR_EDIT_H

#include "item.h"

void pim_ir_edit(pim_ir_item_t *item, pim_ir_span_t span, const char *text);

/* These give a field a new value, as it is or as a string, and remove a flag. They do nothing to an
 * item that lacks the field. */
void pim_ir_set(pim_ir_item_t *item, const char *key, const char *value);
void pim_ir_set_string(pim_ir_item_t *item, const char *key, const char *value);
void pim_ir_drop_flag(pim_ir_item_t *item, const char *key);

/* Adds a flag before the first field that is among `keys`. */
void pim_ir_add_flag(pim_ir_item_t *item, const char *flag, const char *keys);

/* Adds an element to a record that is a list and is not empty. */
void pim_ir_add_element(pim_ir_item_t *item, const char *element);

#endif
