#include "statement.h"

#include "device/standin_abi.h"
#include "tables.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    char *mnemonic;
    pim_words_t operands;
} statement_t;

/* What the placeholders in a table's code stand for. */
typedef struct {
    const char *const *operands;
    const char *mnemonic;
    int custom;
    const char *rest;
} meanings_t;

/* An operation with its operands sorted out. What it lacks is NULL. */
typedef struct {
    const pim_operation_t *row;
    const char *mnemonic;
    const char *destination;
    const char *sources[2];
    const char *condition;
    const char *target;
} operation_t;

/* ---- Text ---- */

static statement_t split(const char *text)
{
    size_t length = strcspn(text, " ");
    statement_t statement = {.mnemonic = pim_format("%.*s", (int)length, text)};
    for (const char *at = text + length; *(at += strspn(at, ", ")) != '\0'; at += length) {
        length = strcspn(at, ",");
        size_t kept = length;
        while (at[kept - 1] == ' ') {
            kept--;
        }
        pim_words_add(&statement.operands, "%.*s", (int)kept, at);
    }
    return statement;
}

static void forget(statement_t *statement)
{
    free(statement->mnemonic);
    pim_words_free(&statement->operands);
}

static char *meaning_of(const char *placeholder, const meanings_t *meanings)
{
    if (pim_starts_with(placeholder, "<custom>")) {
        return pim_format(".insn r %d, 0, %d, ", PIM_ABI_OPCODE, meanings->custom);
    }
    if (pim_starts_with(placeholder, "<mnemonic>")) {
        return pim_format("%s", meanings->mnemonic);
    }
    if (pim_starts_with(placeholder, "<rest>") || meanings->operands == NULL) {
        return pim_format("%s", meanings->rest);
    }
    return pim_format("%s", meanings->operands[placeholder[1] - '1']);
}

static char *expand(const char *code, meanings_t meanings)
{
    char *text = pim_format("%s", "");
    while (*code != '\0') {
        size_t length = *code == '<' ? strcspn(code, ">") + 1 : strcspn(code, "<");
        pim_text_take(&text, *code == '<' ? meaning_of(code, &meanings)
                                          : pim_format("%.*s", (int)length, code));
        code += length;
    }
    return text;
}

/* Takes over `more`, which is one RISC-V statement or several. */
static void add_code(char **code, char *more)
{
    pim_text_take(code, more);
    pim_text_add(code, "\n");
}

/* A jump to ".+2" counts the DPU's instructions, so it goes to the label of a statement. */
static char *resolve(const char *operand, const pim_context_t *context)
{
    if (operand[0] != '.' || strchr("+- ", operand[1]) == NULL) {
        return pim_format("%s", operand);
    }
    const char *sign = operand + 1 + strspn(operand + 1, " ");
    long distance = *sign != '\0' ? strtol(sign + 1, NULL, 0) : 0;
    return pim_format(PIM_STATEMENT_LABEL "%ld",
                      (long)context->number + (*sign == '-' ? -distance : distance));
}

/* ---- Statements of one form, and aliases ---- */

static bool has_form(const pim_words_t *operands, const char *form)
{
    pim_words_t wanted = {0};
    pim_words_split(&wanted, "", form);
    bool same = wanted.count == operands->count;
    for (size_t index = 0; same && index < wanted.count; index++) {
        same = pim_among(wanted.items[index], "_") ||
               strcmp(wanted.items[index], operands->items[index]) == 0;
    }
    pim_words_free(&wanted);
    return same;
}

static char *translate_fixed_form(const statement_t *statement, const pim_context_t *context)
{
    const pim_fixed_form_t *row = pim_fixed_forms;
    while (row->mnemonics != NULL && !(pim_among(statement->mnemonic, row->mnemonics) &&
                                       has_form(&statement->operands, row->form))) {
        row++;
    }
    if (row->mnemonics == NULL) {
        return NULL;
    }
    pim_words_t operands = {0};
    for (size_t index = 0; index < statement->operands.count; index++) {
        pim_words_take(&operands, resolve(statement->operands.items[index], context));
    }
    char *code = expand(row->code, (meanings_t){(const char *const *)operands.items,
                                                statement->mnemonic, row->custom, ""});
    pim_words_free(&operands);
    return code;
}

static statement_t split_without_alias(const char *text)
{
    statement_t statement = split(text);
    for (const pim_alias_t *row = pim_aliases; row->mnemonics != NULL; row++) {
        if (pim_among(statement.mnemonic, row->mnemonics) &&
            statement.operands.count >= row->operands) {
            char *rest = pim_format("%s", "");
            for (size_t index = row->operands; index < statement.operands.count; index++) {
                pim_text_add(&rest, ", %s", statement.operands.items[index]);
            }
            char *plain =
                expand(row->statement, (meanings_t){(const char *const *)statement.operands.items,
                                                    statement.mnemonic, 0, rest});
            forget(&statement);
            statement = split(plain);
            free(plain);
            free(rest);
            break;
        }
    }
    return statement;
}

/* ---- Operations ---- */

static const char *operand_or(const pim_words_t *operands, size_t index, const char *otherwise)
{
    return index < operands->count ? operands->items[index] : otherwise;
}

/* False if it is none, or has too few or too many operands. */
static bool sort_out(const statement_t *statement, operation_t *operation)
{
    const pim_operation_t *row = pim_operations;
    while (row->mnemonics != NULL && !pim_among(statement->mnemonic, row->mnemonics)) {
        row++;
    }
    size_t needed = row->has_destination + row->sources;
    size_t count = statement->operands.count;
    if (row->mnemonics == NULL || count < needed || count > needed + 2) {
        return false;
    }
    const pim_words_t *operands = &statement->operands;
    *operation = (operation_t){
        .row = row,
        .mnemonic = statement->mnemonic,
        .destination = row->has_destination ? operand_or(operands, 0, NULL) : NULL,
        .sources = {row->sources > 0 ? operand_or(operands, needed - row->sources, "") : "zero",
                    row->sources > 1 ? operand_or(operands, needed - 1, "") : "zero"},
        .condition = operand_or(operands, needed, NULL),
        .target = operand_or(operands, needed + 1, NULL),
    };
    /* With no target, `false` only chooses another encoding. */
    if (operation->target == NULL && operation->condition != NULL &&
        pim_among(operation->condition, "false")) {
        operation->condition = NULL;
    }
    return operation->condition == NULL || operation->target != NULL || row->has_destination;
}

/* The constraint of an operand such as $2 or ${2:z}; of any other, "r". */
static const char *constraint_of(const char *operand, const pim_context_t *context)
{
    if (*operand != '$') {
        return "r";
    }
    return operand_or(&context->constraints, strtoul(operand + 1 + (operand[1] == '{'), NULL, 10),
                      "r");
}

/* A number, or an operand of the block that the compiler will write as one. */
static bool is_constant(const char *operand, const pim_context_t *context)
{
    return strchr("0123456789(-~", *operand) != NULL ||
           pim_among(constraint_of(operand, context), "i n");
}

/* A constraint such as "ri" leaves the choice to the compiler. */
static bool may_be_constant(const char *operand, const pim_context_t *context)
{
    return strpbrk(constraint_of(operand, context), "inIJK") != NULL;
}

/* The families that the operation's condition may come from. A subtraction from a register can give
 * any of its conditions as a result. */
static unsigned families_of(const operation_t *operation, const pim_context_t *context)
{
    pim_family_t family = operation->row->family;
    if (operation->target == NULL) {
        bool is_full = family == PIM_CC_SUB && !is_constant(operation->sources[0], context);
        return is_full ? PIM_CC_SUB : PIM_CC_SET;
    }
    bool shifts_by_constant = family == PIM_CC_SHIFT && is_constant(operation->sources[1], context);
    return shifts_by_constant ? PIM_CC_SHIFT_BY_CONSTANT : family;
}

static const pim_condition_t *find_condition(const char *name, unsigned families)
{
    for (const pim_condition_t *row = pim_conditions; row->code != NULL; row++) {
        if ((row->families & families) != 0 &&
            (pim_among(name, row->if_zero) || pim_among(name, row->if_not_zero))) {
            return row;
        }
    }
    return NULL;
}

/* Gives the register that has a source's value. A constant goes into `scratch`, and with `copies`
 * so does any other. */
static const char *fetch(char **code, const char *source, const char *scratch, bool copies,
                         const pim_context_t *context)
{
    const char *operands[] = {scratch, source};
    const pim_fixed_register_t *fixed = pim_fixed_registers;
    while (fixed->name != NULL && strcmp(fixed->name, source) != 0) {
        fixed++;
    }
    const char *fetching = fixed->code;
    if (is_constant(source, context)) {
        fetching = PIM_LOAD_CONSTANT("<1>", "<2>");
    } else if (fetching == NULL && (copies || may_be_constant(source, context))) {
        fetching = "add <1>, zero, <2>"; /* unlike `mv`, this takes a small constant too */
    } else if (fetching == NULL) {
        return source;
    }
    add_code(code, expand(fetching, (meanings_t){operands, "", fixed->custom, ""}));
    return scratch;
}

static void add_operation(char **code, const operation_t *operation, const char *destination,
                          bool copies, const pim_context_t *context)
{
    const char *first = fetch(code, operation->sources[0], PIM_FIRST, copies, context);
    const char *second = fetch(code, operation->sources[1], PIM_SECOND, copies, context);
    const char *operands[] = {destination, first, second};
    add_code(code, expand(operation->row->code,
                          (meanings_t){operands, operation->mnemonic, operation->row->custom, ""}));
}

/* Conditions such as `sz` are about the first source, unless that is a constant from which a
 * register is subtracted. */
static void add_test(char **code, const operation_t *operation, const pim_condition_t *condition,
                     const pim_context_t *context)
{
    bool is_second =
        operation->row->family == PIM_CC_SUB && is_constant(operation->sources[0], context);
    const char *digits = operation->condition + strcspn(operation->condition, "0123456789");
    const char *operands[] = {is_second ? PIM_SECOND : PIM_FIRST, digits};
    add_code(code, expand(condition->code, (meanings_t){operands, "", 0, ""}));
}

/* The instruction that takes the DPU's time is the last: the branch, or the one that sets the
 * destination. A copy out of PIM_TEST by `mv` takes none. */
static void add_outcome(char **code, const operation_t *operation, const pim_condition_t *condition,
                        const pim_context_t *context)
{
    const char *destination = operation->destination;
    bool if_zero = condition != NULL && pim_among(operation->condition, condition->if_zero);
    if (operation->target == NULL && condition != NULL) {
        add_code(code, pim_format("%s %s, " PIM_TEST, if_zero ? "seqz" : "snez", destination));
    } else if (operation->target == NULL && destination != NULL) {
        add_code(code, pim_format("or %s, " PIM_RESULT ", zero", destination));
    } else if (operation->target != NULL) {
        char *target = resolve(operation->target, context);
        add_code(code, pim_format("mv " PIM_FIRST ", " PIM_TEST));
        if (destination != NULL && strcmp(destination, "zero") != 0) {
            add_code(code,
                     pim_format("mv " PIM_TEST ", " PIM_RESULT "; mv %s, " PIM_TEST, destination));
        }
        add_code(code, pim_format("%s " PIM_FIRST ", %s", if_zero ? "beqz" : "bnez", target));
        free(target);
    }
}

static char *translate_operation(const operation_t *operation, const pim_context_t *context)
{
    char *code = NULL;
    if (operation->condition == NULL && operation->destination != NULL && !context->keeps_results) {
        add_operation(&code, operation, operation->destination, false, context);
        return code;
    }
    const pim_condition_t *condition = NULL;
    if (operation->condition != NULL) {
        condition = find_condition(operation->condition, families_of(operation, context));
        if (condition == NULL) {
            return NULL;
        }
    }
    add_operation(&code, operation, PIM_RESULT, true, context);
    if (condition != NULL) {
        add_test(&code, operation, condition, context);
    }
    if (context->keeps_results) {
        add_code(&code, pim_format("mv " PIM_EARLIER ", " PIM_RESULT));
    }
    add_outcome(&code, operation, condition, context);
    return code;
}

/* Such as r2 or d4. Which of RISC-V's registers that would be is not known. */
static bool names_work_register(const statement_t *statement)
{
    for (size_t index = 0; index < statement->operands.count; index++) {
        const char *operand = statement->operands.items[index];
        size_t digits = strspn(operand + 1, "0123456789");
        if (strchr("rd", *operand) != NULL && digits != 0 && operand[1 + digits] == '\0') {
            return true;
        }
    }
    return false;
}

char *pim_translate_statement(const char *text, const pim_context_t *context)
{
    statement_t statement = split_without_alias(text);
    char *code = NULL;
    if (!names_work_register(&statement)) {
        code = translate_fixed_form(&statement, context);
        operation_t operation;
        if (code == NULL && sort_out(&statement, &operation)) {
            code = translate_operation(&operation, context);
        }
    }
    forget(&statement);
    return code;
}

bool pim_tests_earlier_result(const char *text)
{
    statement_t statement = split_without_alias(text);
    operation_t operation;
    const pim_condition_t *condition =
        sort_out(&statement, &operation) && operation.condition != NULL
            ? find_condition(operation.condition, ~0u)
            : NULL;
    forget(&statement);
    return condition != NULL && condition->tests_earlier_result;
}
