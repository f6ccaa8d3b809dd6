/* The text of a failure, carried up to whoever reports it. */
#ifndef PIM_PLATFORM_ERROR_H
#define PIM_PLATFORM_ERROR_H

#include "compiler.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[2048];
} pim_error_t;

/* Sets the text, cut to fit. pim_fail does so and gives false, for `return pim_fail(error, ...)`.
 */
PIM_PRINTF(2) void pim_set_error(pim_error_t *error, const char *format, ...);
#define pim_fail(...) (pim_set_error(__VA_ARGS__), false)

/* Adds to the text. */
PIM_PRINTF(2) void pim_add_error(pim_error_t *error, const char *format, ...);

/* As calloc, realloc and asprintf, but they end the process when the host has no memory. */
void *pim_zalloc(size_t count, size_t size);
void *pim_regrow(void *memory, size_t count, size_t size);
PIM_PRINTF(1) __attribute__((nonnull(1))) char *pim_format(const char *format, ...);

#endif
