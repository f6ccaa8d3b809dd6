#include "rewrite.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void pim_emit(rewrite_t *rewrite, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *instruction = pim_zalloc(length + 1, 1);
    va_start(arguments, format);
    (void)vsnprintf(instruction, length + 1, format, arguments);
    va_end(arguments);
    pim_append(&rewrite->text, pim_format("\n  "));
    for (const char *at = instruction; *at != '\0'; at += length + (at[length] == '?')) {
        length = strcspn(at, "?");
        pim_append(&rewrite->text, pim_format("%.*s", (int)length, at));
        if (at[length] == '?') {
            pim_append(&rewrite->text, pim_format("%%pim.%zu.%u.", rewrite->line, rewrite->step));
        }
    }
    pim_append(&rewrite->text, pim_format("%s", rewrite->old.debug));
    free(instruction);
}

void pim_declare(rewrite_t *rewrite, const char *result, const char *name, const char *types)
{
    pim_words_take_once(rewrite->declarations,
                        pim_format("declare %s @\"\\01%s\"(%s)", result, name, types));
}

const char *pim_typed(const char *text)
{
    static const char flags[] =
        "nuw nsw exact volatile samesign eq ne ult ule ugt uge slt sle sgt sge";
    char word[16];
    int length;
    while (sscanf(text, "%15s %n", word, &length) == 1 && pim_among(word, flags)) {
        text += length;
    }
    return text;
}

const char *pim_value_of_type(const char *text, const char *type)
{
    text = pim_typed(text);
    const char *value = text + strlen(type) + 1;
    bool matches = pim_starts_with(text, type) && text[strlen(type)] == ' ';
    return matches && *value != '(' && !pim_starts_with(value, "addrspace(") ? value : NULL;
}
