#include "tokens.h"

#include "platform/error.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *after_name(const char *at)
{
    while (isalnum((unsigned char)*at) || (*at != '\0' && strchr("_.$-+\\", *at) != NULL)) {
        at++;
    }
    return at;
}

/* A quote inside a string is written as \22, so the next one closes it. */
static const char *after_string(const char *quote)
{
    const char *closing = strchr(quote + 1, '"');
    return closing != NULL ? closing + 1 : quote + strlen(quote);
}

static pim_token_kind_t kind_at(const char *at)
{
    switch (*at) {
    case '\0':
    case ';':
        return PIM_TOKEN_END;
    case '%':
        return PIM_TOKEN_LOCAL;
    case '@':
        return PIM_TOKEN_GLOBAL;
    case '!':
        return PIM_TOKEN_METADATA;
    case '"':
        return PIM_TOKEN_STRING;
    default:
        break;
    }
    if (*at == 'c' && at[1] == '"') {
        return PIM_TOKEN_STRING;
    }
    if (isdigit((unsigned char)*at) || *at == '-') {
        return PIM_TOKEN_NUMBER;
    }
    if (isalpha((unsigned char)*at) || strchr("_.$#", *at) != NULL) {
        return PIM_TOKEN_WORD;
    }
    if (strchr("([{<", *at) != NULL) {
        return PIM_TOKEN_OPEN;
    }
    return strchr(")]}>", *at) != NULL ? PIM_TOKEN_CLOSE : PIM_TOKEN_SIGN;
}

static const char *end_of(pim_token_kind_t kind, const char *start)
{
    switch (kind) {
    case PIM_TOKEN_END:
        return start;
    case PIM_TOKEN_STRING:
        return after_string(strchr(start, '"'));
    case PIM_TOKEN_LOCAL:
    case PIM_TOKEN_GLOBAL:
    case PIM_TOKEN_METADATA:
        return start[1] == '"' ? after_string(start + 1) : after_name(start + 1);
    case PIM_TOKEN_WORD:
    case PIM_TOKEN_NUMBER:
        return after_name(start + 1);
    default:
        return start + 1;
    }
}

pim_tokens_t pim_tokens_of(const char *line)
{
    pim_tokens_t tokens = {.end = line};
    pim_tokens_next(&tokens);
    return tokens;
}

void pim_tokens_next(pim_tokens_t *tokens)
{
    tokens->last_end = tokens->end;
    tokens->start = tokens->end + strspn(tokens->end, " \t\n");
    tokens->kind = kind_at(tokens->start);
    tokens->end = end_of(tokens->kind, tokens->start);
}

void pim_tokens_skip(pim_tokens_t *tokens)
{
    int depth = 0;
    do {
        depth += (tokens->kind == PIM_TOKEN_OPEN) - (tokens->kind == PIM_TOKEN_CLOSE);
        pim_tokens_next(tokens);
    } while (depth > 0 && tokens->kind != PIM_TOKEN_END);
}

bool pim_token_is(const pim_tokens_t *tokens, const char *list)
{
    size_t length = (size_t)(tokens->end - tokens->start);
    for (size_t entry; *list != '\0'; list += entry + (list[entry] == ' ')) {
        entry = strcspn(list, " ");
        if (entry == length && memcmp(list, tokens->start, length) == 0) {
            return true;
        }
    }
    return false;
}

bool pim_tokens_take(pim_tokens_t *tokens, const char *list)
{
    bool matches = pim_token_is(tokens, list);
    if (matches) {
        pim_tokens_next(tokens);
    }
    return matches;
}

char *pim_token_text(const pim_tokens_t *tokens)
{
    size_t length = (size_t)(tokens->end - tokens->start);
    char *text = pim_zalloc(length + 1, 1);
    if (tokens->kind != PIM_TOKEN_STRING) {
        return memcpy(text, tokens->start, length);
    }
    char *next = text;
    for (const char *at = strchr(tokens->start, '"') + 1; at < tokens->end - 1; at++) {
        if (*at != '\\') {
            *next++ = *at;
        } else if (at[1] == '\\') {
            *next++ = *++at;
        } else if (at + 2 < tokens->end) {
            char digits[] = {at[1], at[2], '\0'};
            *next++ = (char)strtoul(digits, NULL, 16);
            at += 2;
        }
    }
    return text;
}
