/* The text of a failure, carried up to whoever reports it. */
#ifndef PIM_UTIL_ERROR_H
#define PIM_UTIL_ERROR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char text[2048];
} pim_error_t;

/* Sets the text, cut to fit, and gives false: `return pim_fail(error, ...)`. */
__attribute__((format(printf, 2, 3))) void pim_set_error(pim_error_t *error, const char *format,
                                                         ...);
#define pim_fail(...) (pim_set_error(__VA_ARGS__), false)

/* Adds to the text. */
__attribute__((format(printf, 2, 3))) void pim_add_error(pim_error_t *error, const char *format,
                                                         ...);

/* As calloc, realloc and asprintf, but they end the process when the host has no memory. */
void *pim_zalloc(size_t count, size_t size);
void *pim_regrow(void *memory, size_t count, size_t size);
__attribute__((format(printf, 1, 2), nonnull(1))) char *pim_format(const char *format, ...);

#endif
