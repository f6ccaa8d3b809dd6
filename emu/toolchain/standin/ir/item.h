/* One item of a module of LLVM's intermediate representation (IR), decoded from the text that clang
 * prints. item.c is the only code that knows how the IR is spelled, from clang 14 on: a pointer's
 * type is `i8*` in one version and `ptr` in the next, and each adds flags and attributes. */
#ifndef PIM_TOOLCHAIN_STANDIN_IR_ITEM_H
#define PIM_TOOLCHAIN_STANDIN_IR_ITEM_H

#include "toolchain/text.h"

/* The address space of MRAM, and the words for it in a pointer's type. */
#define PIM_IR_MRAM_SPACE 255u
#define PIM_IR_MRAM "addrspace(255)"

/* A part of an item's text. */
typedef struct {
    size_t start;
    size_t length;
} pim_ir_span_t;

typedef enum {
    PIM_IR_OTHER_TYPE,
    PIM_IR_INTEGER,
    PIM_IR_DOUBLE,
    PIM_IR_POINTER,
    PIM_IR_ARRAY,
    PIM_IR_STRUCTURE /* or a vector */
} pim_ir_type_kind_t;

typedef struct {
    const char *text;
    pim_ir_type_kind_t kind;
    unsigned long bits;  /* of an integer, or of each element of an array of integers */
    unsigned long count; /* of an array's elements */
    unsigned long space; /* that a pointer points into */
} pim_ir_type_t;

typedef enum {
    PIM_IR_NO_VALUE, /* only a type is given, such as that of a load's result */
    PIM_IR_LOCAL,
    PIM_IR_NUMBER, /* an integer */
    PIM_IR_ZEROS,  /* a null pointer, or an aggregate with nothing but zeros */
    PIM_IR_NUMBER_AS_POINTER,
    PIM_IR_OTHER_CONSTANT
} pim_ir_value_kind_t;

typedef struct {
    pim_ir_type_t type;
    pim_ir_value_kind_t kind;
    const char *text;        /* the value alone */
    long long number;        /* of a PIM_IR_NUMBER */
    const char *global;      /* the first that a constant names, without its @; or "" */
    unsigned long alignment; /* that an argument points to; 1 if it is not said */
} pim_ir_operand_t;

/* A flag (`volatile`), a setting (`align 8`, `!dbg !7`) or a record's field (`line: 3`). */
typedef struct {
    const char *key;
    const char *value; /* a string's is without its quotes and escapes; "" if there is none */
    pim_ir_span_t key_span;
    pim_ir_span_t value_span;
} pim_ir_field_t;

/* From one address space to another: the instruction, or a constant at any depth of an operand. */
typedef struct {
    pim_ir_operand_t from;
    pim_ir_type_t to;
    pim_ir_span_t span; /* empty for the instruction */
} pim_ir_cast_t;

typedef enum {
    PIM_IR_UNREAD, /* a label, a type's definition, or anything else that no pass needs */
    PIM_IR_INSTRUCTION,
    PIM_IR_VARIABLE,    /* its one operand is its initial value */
    PIM_IR_FUNCTION,    /* the start of its definition; the operands are its parameters */
    PIM_IR_DECLARATION, /* of a function */
    PIM_IR_RECORD,      /* metadata: a debug record, or a list, whose text ends in } */
    PIM_IR_SETTINGS,    /* the target, or a group of attributes; these have only fields */
    PIM_IR_ASSEMBLY     /* at file scope, in the field "asm" */
} pim_ir_kind_t;

/* "%7 = add nsw i64 %5, 1, !dbg !9" has the name %7, the opcode add, two operands of type i64, and
 * the fields nsw and !dbg. A call's operands are its arguments, and the text of inline assembly is
 * in the fields "asm" and "constraints". No string is NULL. */
typedef struct {
    char *text;
    pim_ir_kind_t kind;
    const char *name; /* a global's is without its @ */
    const char *opcode;
    const char *callee; /* the function that a direct call names */
    pim_ir_operand_t *operands;
    size_t operand_count;
    pim_ir_field_t *fields;
    size_t field_count;
    pim_ir_cast_t *casts;
    size_t cast_count;
    pim_words_t strings; /* owns all but `text` */
} pim_ir_item_t;

/* Takes over `text`. */
pim_ir_item_t pim_ir_decode(char *text);
void pim_ir_forget(pim_ir_item_t *item);

/* Past the last operand this gives one with no type and no value. */
const pim_ir_operand_t *pim_ir_operand(const pim_ir_item_t *item, size_t index);

/* The first field whose key is in a list separated by spaces, or NULL. */
const pim_ir_field_t *pim_ir_field(const pim_ir_item_t *item, const char *keys);

/* That field's value, or "". */
const char *pim_ir_setting(const pim_ir_item_t *item, const char *key);

/* Whether an operand is a pointer into MRAM. */
bool pim_ir_takes_mram(const pim_ir_item_t *item);

/* Of a load, a store or a variable; 1 if it is not said. */
unsigned long pim_ir_alignment(const pim_ir_item_t *item);

static inline bool pim_ir_is(const pim_ir_item_t *item, const char *opcodes)
{
    return item->kind == PIM_IR_INSTRUCTION && pim_among(item->opcode, opcodes);
}

static inline bool pim_ir_is_integer(const pim_ir_type_t *type, unsigned long bits)
{
    return type->kind == PIM_IR_INTEGER && type->bits == bits;
}

static inline bool pim_ir_points_into_mram(const pim_ir_type_t *type)
{
    return type->kind == PIM_IR_POINTER && type->space == PIM_IR_MRAM_SPACE;
}

#endif
