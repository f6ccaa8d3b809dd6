/* A module of LLVM's IR: its items in order, and how they refer to each other. */
#ifndef PIM_TOOLCHAIN_STANDIN_IR_MODULE_H
#define PIM_TOOLCHAIN_STANDIN_IR_MODULE_H

#include "edit.h"

/* All zero is the empty module. */
typedef struct {
    pim_ir_item_t *items;
    size_t count;
    size_t room;
} pim_ir_t;

/* A place in the user's sources. */
typedef struct {
    const char *file; /* "?" if it is not known */
    unsigned long line;
} pim_ir_place_t;

/* Replaces what the module held. Comments are left out: one names a temporary file, and would make
 * the same module differ from run to run. */
bool pim_ir_read(pim_ir_t *ir, const char *path, pim_error_t *error);
bool pim_ir_write(const pim_ir_t *ir, const char *path, pim_error_t *error);
void pim_ir_free(pim_ir_t *ir);

/* Adds an item at the end, and takes over its text. Pointers to items do not stay valid. */
void pim_ir_add(pim_ir_t *ir, char *text);

/* The instruction that gives an operand of `user` its value, if one above it does; or NULL. */
const pim_ir_item_t *pim_ir_source_of(const pim_ir_t *ir, const pim_ir_item_t *user,
                                      const pim_ir_operand_t *operand);

/* The item of that kind and name, or NULL. */
pim_ir_item_t *pim_ir_find(const pim_ir_t *ir, pim_ir_kind_t kind, const char *name);

/* The user's code behind an item. For what was inlined from our headers, that is the call. */
pim_ir_place_t pim_ir_place_of(const pim_ir_t *ir, const pim_ir_item_t *item);

#endif
