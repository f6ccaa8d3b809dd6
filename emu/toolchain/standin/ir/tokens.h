/* The words and signs of one line of LLVM's textual IR. */
#ifndef PIM_TOOLCHAIN_STANDIN_IR_TOKENS_H
#define PIM_TOOLCHAIN_STANDIN_IR_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    PIM_TOKEN_END, /* of the line; a comment is skipped */
    PIM_TOKEN_WORD,
    PIM_TOKEN_NUMBER,
    PIM_TOKEN_STRING,   /* "text" or c"bytes" */
    PIM_TOKEN_LOCAL,    /* %name */
    PIM_TOKEN_GLOBAL,   /* @name */
    PIM_TOKEN_METADATA, /* !name, or the ! of a list */
    PIM_TOKEN_OPEN,     /* any bracket */
    PIM_TOKEN_CLOSE,
    PIM_TOKEN_SIGN /* any other character */
} pim_token_kind_t;

/* A place in a line. A copy remembers the place. */
typedef struct {
    pim_token_kind_t kind;
    const char *start; /* of the current token */
    const char *end;
    const char *last_end; /* of the token before it */
} pim_tokens_t;

/* Starts at the line's first token. */
pim_tokens_t pim_tokens_of(const char *line);

void pim_tokens_next(pim_tokens_t *tokens);

/* As pim_tokens_next, but goes past all that an opening bracket encloses. */
void pim_tokens_skip(pim_tokens_t *tokens);

/* Whether the current token is in a list separated by spaces. */
bool pim_token_is(const pim_tokens_t *tokens, const char *list);

/* The same, and if so goes past it. */
bool pim_tokens_take(pim_tokens_t *tokens, const char *list);

/* The current token for the caller to free; of a string, the bytes that it stands for. */
char *pim_token_text(const pim_tokens_t *tokens);

#endif
