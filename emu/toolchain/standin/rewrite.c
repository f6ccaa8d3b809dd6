#include "rewrite.h"

#include <stdlib.h>
#include <string.h>

static size_t number_of(const rewrite_t *rewrite)
{
    return (size_t)(rewrite->old - rewrite->ir->items);
}

void pim_emit_text(rewrite_t *rewrite, char *instruction)
{
    size_t length;
    pim_text_add(&rewrite->text, "\n  ");
    for (const char *at = instruction; *at != '\0'; at += length + (at[length] == '?')) {
        length = strcspn(at, "?");
        pim_text_add(&rewrite->text, "%.*s", (int)length, at);
        if (at[length] == '?') {
            pim_text_add(&rewrite->text, "%%pim.%zu.%u.", number_of(rewrite), rewrite->step);
        }
    }
    const pim_ir_field_t *place = pim_ir_field(rewrite->old, "!dbg");
    if (place != NULL) {
        pim_text_add(&rewrite->text, ", !dbg %s", place->value);
    }
    free(instruction);
}

char *pim_lasting_name(const rewrite_t *rewrite, const char *name, unsigned long number)
{
    return pim_format("%%pim.%zu.%s%lu", number_of(rewrite), name, number);
}

void pim_declare(rewrite_t *rewrite, const char *result, const char *name, const char *types)
{
    pim_words_take_once(rewrite->declarations,
                        pim_format("declare %s @\"\\01%s\"(%s)", result, name, types));
}

bool pim_finish_rewrite(rewrite_t *rewrite)
{
    if (rewrite->text == NULL) {
        return false;
    }
    free(rewrite->old->text);
    rewrite->old->text = rewrite->text;
    return true;
}
