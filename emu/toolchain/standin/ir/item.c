#include "item.h"

#include "tokens.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char plain_types[] =
    "ptr void half bfloat float double fp128 label metadata token opaque";
static const char constant_words[] =
    "null zeroinitializer true false undef poison none asm blockaddress dso_local_equivalent "
    "no_cfi splat getelementptr bitcast inttoptr ptrtoint ptrtoaddr addrspacecast trunc zext sext "
    "fptrunc fpext fptoui fptosi uitofp sitofp add sub mul udiv sdiv urem srem shl lshr ashr and "
    "or xor fneg icmp fcmp select extractelement insertelement shufflevector extractvalue";

/* These give their type once, for both operands. */
static const char binary_opcodes[] = "add sub mul udiv sdiv urem srem shl lshr ashr and or xor "
                                     "fadd fsub fmul fdiv frem icmp fcmp";

static const pim_ir_operand_t no_operand = {
    .type.text = "", .text = "", .global = "", .alignment = 1};

typedef struct {
    pim_ir_item_t *item;
    pim_tokens_t at;
} reader_t;

/* ---- Small steps ---- */

static const char *keep(reader_t *reader, char *text)
{
    pim_words_take(&reader->item->strings, text);
    return text;
}

/* From `start` to the end of the last token that was read. */
static pim_ir_span_t span_from(const reader_t *reader, const char *start)
{
    size_t length = reader->at.last_end > start ? (size_t)(reader->at.last_end - start) : 0;
    return (pim_ir_span_t){(size_t)(start - reader->item->text), length};
}

static const char *text_from(reader_t *reader, const char *start)
{
    return keep(reader, pim_format("%.*s", (int)span_from(reader, start).length, start));
}

static const char *take_token(reader_t *reader)
{
    const char *text = keep(reader, pim_token_text(&reader->at));
    pim_tokens_next(&reader->at);
    return text;
}

/* A global's name without its @. */
static const char *name_at(reader_t *reader, const pim_tokens_t *global)
{
    pim_tokens_t quoted = pim_tokens_of(global->start + 1);
    return quoted.kind == PIM_TOKEN_STRING ? keep(reader, pim_token_text(&quoted))
                                           : keep(reader, pim_token_text(global)) + 1;
}

static unsigned long take_number(reader_t *reader)
{
    unsigned long number = strtoul(reader->at.start, NULL, 10);
    pim_tokens_next(&reader->at);
    return number;
}

static bool is_at(const reader_t *reader, const char *list)
{
    return pim_token_is(&reader->at, list);
}

static bool take(reader_t *reader, const char *list)
{
    return pim_tokens_take(&reader->at, list);
}

static bool ends_element(const reader_t *reader)
{
    return reader->at.kind == PIM_TOKEN_END || reader->at.kind == PIM_TOKEN_CLOSE ||
           is_at(reader, ",");
}

/* Goes to the next element of a list that commas separate. False at the list's end. */
static bool next_element(reader_t *reader)
{
    while (!ends_element(reader)) {
        pim_tokens_skip(&reader->at);
    }
    return take(reader, ",");
}

/* ---- Fields ---- */

static pim_ir_field_t *add_field(reader_t *reader, const char *key)
{
    pim_ir_item_t *item = reader->item;
    item->fields = pim_regrow(item->fields, item->field_count + 1, sizeof *item->fields);
    item->fields[item->field_count] = (pim_ir_field_t){.key = key, .value = ""};
    return &item->fields[item->field_count++];
}

static pim_ir_field_t *read_key(reader_t *reader)
{
    const char *start = reader->at.start;
    pim_ir_field_t *field = add_field(reader, take_token(reader));
    field->key_span = span_from(reader, start);
    return field;
}

static void read_field_value(reader_t *reader, pim_ir_field_t *field)
{
    const char *start = reader->at.start;
    if (reader->at.kind == PIM_TOKEN_OPEN) {
        pim_tokens_skip(&reader->at);
    } else if (!ends_element(reader)) {
        field->value = take_token(reader);
    }
    field->value_span = span_from(reader, start);
}

/* A word, with what belongs to it: `nuw`, `align 4` or `range(i32 0, 2)`. */
static const pim_ir_field_t *read_flag(reader_t *reader)
{
    bool has_number = is_at(reader, "align cc");
    pim_ir_field_t *field = read_key(reader);
    if (has_number || (is_at(reader, "(") && reader->at.start == reader->at.last_end)) {
        read_field_value(reader, field);
    }
    return field;
}

/* Pairs such as `line: 3` and `"target-cpu"="x"`, up to the end of the text. */
static void read_pairs(reader_t *reader)
{
    while (reader->at.kind != PIM_TOKEN_END) {
        pim_tokens_t after = reader->at;
        pim_tokens_next(&after);
        if (pim_token_is(&after, ": =")) {
            pim_ir_field_t *field = read_key(reader);
            pim_tokens_next(&reader->at);
            read_field_value(reader, field);
        } else {
            reader->at = after;
        }
    }
}

/* ---- Types and operands ---- */

static bool is_at_integer_type(const reader_t *reader)
{
    const char *word = reader->at.start;
    return reader->at.kind == PIM_TOKEN_WORD && *word == 'i' && isdigit((unsigned char)word[1]);
}

static bool is_at_type(const reader_t *reader)
{
    return reader->at.kind == PIM_TOKEN_LOCAL || is_at_integer_type(reader) ||
           is_at(reader, plain_types) || is_at(reader, "[ { <");
}

static void read_flags(reader_t *reader)
{
    while (reader->at.kind == PIM_TOKEN_WORD && !is_at_type(reader)) {
        (void)read_flag(reader);
    }
}

static pim_ir_type_t read_array_type(reader_t *reader)
{
    reader_t inside = *reader;
    pim_tokens_skip(&reader->at);
    pim_tokens_next(&inside.at);
    pim_ir_type_t type = {.kind = PIM_IR_ARRAY, .count = take_number(&inside)};
    if (take(&inside, "x") && is_at_integer_type(&inside)) {
        unsigned long bits = strtoul(inside.at.start + 1, NULL, 10);
        pim_tokens_next(&inside.at);
        type.bits = is_at(&inside, "]") ? bits : 0;
    }
    return type;
}

static pim_ir_type_t read_base_type(reader_t *reader)
{
    if (is_at(reader, "[")) {
        return read_array_type(reader);
    }
    pim_ir_type_t type = {.kind = PIM_IR_OTHER_TYPE};
    if (is_at_integer_type(reader)) {
        type.kind = PIM_IR_INTEGER;
        type.bits = strtoul(reader->at.start + 1, NULL, 10);
    } else if (is_at(reader, "double")) {
        type.kind = PIM_IR_DOUBLE;
    } else if (is_at(reader, "ptr")) {
        type.kind = PIM_IR_POINTER;
    } else if (reader->at.kind != PIM_TOKEN_WORD) {
        type.kind = PIM_IR_STRUCTURE;
    }
    pim_tokens_skip(&reader->at);
    return type;
}

/* What follows a type can make it a pointer, or the result of a function. */
static pim_ir_type_t read_type(reader_t *reader)
{
    const char *start = reader->at.start;
    pim_ir_type_t type = read_base_type(reader);
    while (is_at(reader, "addrspace * (")) {
        if (take(reader, "*")) {
            type = (pim_ir_type_t){.kind = PIM_IR_POINTER};
        } else if (take(reader, "addrspace")) {
            (void)take(reader, "(");
            type = (pim_ir_type_t){.kind = PIM_IR_POINTER, .space = take_number(reader)};
            (void)take(reader, ")");
            (void)take(reader, "*");
        } else {
            type = (pim_ir_type_t){.kind = PIM_IR_OTHER_TYPE};
            pim_tokens_skip(&reader->at);
        }
    }
    type.text = text_from(reader, start);
    return type;
}

static pim_ir_value_kind_t kind_of_value(const reader_t *reader, long long *number)
{
    char *end = NULL;
    *number = strtoll(reader->at.start, &end, 10);
    if (reader->at.kind == PIM_TOKEN_NUMBER && end == reader->at.end) {
        return PIM_IR_NUMBER;
    }
    if (reader->at.kind == PIM_TOKEN_LOCAL) {
        return PIM_IR_LOCAL;
    }
    if (is_at(reader, "null zeroinitializer")) {
        return PIM_IR_ZEROS;
    }
    return is_at(reader, "inttoptr") ? PIM_IR_NUMBER_AS_POINTER : PIM_IR_OTHER_CONSTANT;
}

/* A constant expression is a word, more words, and its operands in parentheses. */
static void skip_value(reader_t *reader)
{
    bool is_expression = reader->at.kind == PIM_TOKEN_WORD &&
                         !is_at(reader, "null zeroinitializer true false undef poison none");
    while (is_expression && reader->at.kind == PIM_TOKEN_WORD) {
        pim_tokens_next(&reader->at);
    }
    pim_tokens_skip(&reader->at);
}

static void read_value(reader_t *reader, pim_ir_operand_t *operand)
{
    pim_tokens_t inside = reader->at;
    const char *start = inside.start;
    operand->kind = kind_of_value(reader, &operand->number);
    skip_value(reader);
    operand->text = text_from(reader, start);
    while (inside.start < reader->at.start && inside.kind != PIM_TOKEN_GLOBAL) {
        pim_tokens_next(&inside);
    }
    if (inside.start < reader->at.start) {
        operand->global = name_at(reader, &inside);
    }
}

/* A type, attributes, and a value unless the element ends before one. */
static pim_ir_operand_t read_operand(reader_t *reader)
{
    pim_ir_operand_t operand = no_operand;
    bool is_metadata = is_at(reader, "metadata");
    operand.type = read_type(reader);
    size_t items_fields = reader->item->field_count;
    while (!is_metadata && reader->at.kind == PIM_TOKEN_WORD && !is_at(reader, constant_words)) {
        const pim_ir_field_t *attribute = read_flag(reader);
        if (strcmp(attribute->key, "align") == 0) {
            operand.alignment = strtoul(attribute->value, NULL, 10);
        }
    }
    reader->item->field_count = items_fields; /* those were the operand's */
    if (!is_metadata && !ends_element(reader)) {
        read_value(reader, &operand);
    }
    return operand;
}

static void add_operand(reader_t *reader, pim_ir_operand_t operand)
{
    pim_ir_item_t *item = reader->item;
    item->operands = pim_regrow(item->operands, item->operand_count + 1, sizeof operand);
    item->operands[item->operand_count++] = operand;
}

/* Operands, and after them settings such as `align 4` and `!dbg !7`. */
static void read_list(reader_t *reader)
{
    do {
        if (is_at_type(reader)) {
            add_operand(reader, read_operand(reader));
        } else if (reader->at.kind == PIM_TOKEN_WORD || reader->at.kind == PIM_TOKEN_METADATA) {
            read_field_value(reader, read_key(reader));
        }
    } while (next_element(reader));
}

/* ---- Casts ---- */

static pim_ir_cast_t *read_cast(reader_t *reader)
{
    pim_ir_item_t *item = reader->item;
    pim_ir_cast_t cast = {.from = read_operand(reader)};
    (void)take(reader, "to");
    cast.to = read_type(reader);
    item->casts = pim_regrow(item->casts, item->cast_count + 1, sizeof cast);
    item->casts[item->cast_count] = cast;
    return &item->casts[item->cast_count++];
}

/* An argument that is metadata only describes a value to a debugger, so it is passed over. */
static void read_casts(reader_t *reader)
{
    reader->at = pim_tokens_of(reader->item->text);
    while (reader->at.kind != PIM_TOKEN_END) {
        const char *start = reader->at.start;
        if (is_at(reader, "metadata")) {
            (void)next_element(reader);
        } else if (take(reader, "addrspacecast")) {
            reader_t inside = *reader;
            bool is_constant = take(&inside, "(");
            pim_ir_cast_t *cast = read_cast(&inside);
            if (is_constant && take(&inside, ")")) {
                cast->span = span_from(&inside, start);
            }
        } else {
            pim_tokens_next(&reader->at);
        }
    }
}

/* ---- Items ---- */

/* From the result's type to the end of the arguments, of a call or of a function's head. */
static const char *read_signature(reader_t *reader)
{
    pim_ir_operand_t callee = no_operand;
    (void)read_type(reader);
    if (take(reader, "asm")) {
        read_flags(reader);
        read_field_value(reader, add_field(reader, "asm"));
        (void)take(reader, ",");
        read_field_value(reader, add_field(reader, "constraints"));
    } else {
        read_value(reader, &callee);
    }
    if (take(reader, "(")) {
        read_list(reader);
        (void)take(reader, ")");
    }
    return callee.global;
}

static void read_instruction(reader_t *reader)
{
    pim_ir_item_t *item = reader->item;
    if (reader->at.kind == PIM_TOKEN_LOCAL) {
        item->name = take_token(reader);
        (void)take(reader, "=");
    }
    if (is_at(reader, "tail musttail notail")) {
        (void)read_key(reader);
    }
    item->opcode = take_token(reader);
    read_flags(reader);
    if (pim_among(item->opcode, "call callbr invoke")) {
        item->callee = read_signature(reader);
    } else if (pim_among(item->opcode, binary_opcodes)) {
        pim_ir_operand_t operand = read_operand(reader);
        add_operand(reader, operand);
        (void)take(reader, ",");
        operand.global = "";
        read_value(reader, &operand);
        add_operand(reader, operand);
    } else if (strcmp(item->opcode, "phi") == 0) {
        while (next_element(reader) && is_at(reader, "[")) {
        }
        read_list(reader);
        return;
    } else {
        read_list(reader);
    }
    if (next_element(reader)) {
        read_list(reader);
    }
}

static void read_function(reader_t *reader)
{
    read_flags(reader);
    reader->item->name = read_signature(reader);
    while (reader->at.kind != PIM_TOKEN_END) {
        if (is_at(reader, "!dbg")) {
            read_field_value(reader, read_key(reader));
        } else if (*reader->at.start == '#') { /* its group of attributes */
            (void)read_key(reader);
        } else {
            pim_tokens_next(&reader->at);
        }
    }
}

static void read_variable(reader_t *reader)
{
    reader->item->name = name_at(reader, &reader->at);
    pim_tokens_next(&reader->at);
    (void)take(reader, "=");
    read_flags(reader);
    read_list(reader);
}

static pim_ir_kind_t read_item(reader_t *reader)
{
    bool is_indented = *reader->item->text == ' ';
    if (is_indented && reader->at.kind != PIM_TOKEN_END && *reader->at.start != '#') {
        read_instruction(reader);
        return PIM_IR_INSTRUCTION;
    }
    if (reader->at.kind == PIM_TOKEN_GLOBAL) {
        read_variable(reader);
        return PIM_IR_VARIABLE;
    }
    if (reader->at.kind == PIM_TOKEN_METADATA) {
        reader->item->name = take_token(reader);
        read_pairs(reader);
        return PIM_IR_RECORD;
    }
    bool defines = is_at(reader, "define");
    if (take(reader, "define declare")) {
        if (is_at(reader, "!dbg")) { /* a declaration's comes first */
            read_field_value(reader, read_key(reader));
        }
        read_function(reader);
        return defines ? PIM_IR_FUNCTION : PIM_IR_DECLARATION;
    }
    if (take(reader, "module")) {
        read_field_value(reader, read_key(reader));
        return PIM_IR_ASSEMBLY;
    }
    if (take(reader, "attributes")) {
        pim_tokens_next(&reader->at);
        (void)take(reader, "=");
    } else if (!take(reader, "target")) {
        return PIM_IR_UNREAD;
    }
    read_pairs(reader);
    return PIM_IR_SETTINGS;
}

pim_ir_item_t pim_ir_decode(char *text)
{
    pim_ir_item_t item = {.text = text, .name = "", .opcode = "", .callee = ""};
    reader_t reader = {&item, pim_tokens_of(text)};
    item.kind = read_item(&reader);
    if (item.kind == PIM_IR_INSTRUCTION || item.kind == PIM_IR_VARIABLE) {
        read_casts(&reader);
    }
    return item;
}

void pim_ir_forget(pim_ir_item_t *item)
{
    free(item->text);
    free(item->operands);
    free(item->fields);
    free(item->casts);
    pim_words_free(&item->strings);
}

const pim_ir_operand_t *pim_ir_operand(const pim_ir_item_t *item, size_t index)
{
    return index < item->operand_count ? &item->operands[index] : &no_operand;
}

const pim_ir_field_t *pim_ir_field(const pim_ir_item_t *item, const char *keys)
{
    for (size_t index = 0; index < item->field_count; index++) {
        if (pim_among(item->fields[index].key, keys)) {
            return &item->fields[index];
        }
    }
    return NULL;
}

const char *pim_ir_setting(const pim_ir_item_t *item, const char *key)
{
    const pim_ir_field_t *field = pim_ir_field(item, key);
    return field != NULL ? field->value : "";
}

bool pim_ir_takes_mram(const pim_ir_item_t *item)
{
    for (size_t index = 0; index < item->operand_count; index++) {
        if (pim_ir_points_into_mram(&item->operands[index].type)) {
            return true;
        }
    }
    return false;
}

unsigned long pim_ir_alignment(const pim_ir_item_t *item)
{
    const pim_ir_field_t *field = pim_ir_field(item, "align");
    return field != NULL ? strtoul(field->value, NULL, 10) : 1;
}
