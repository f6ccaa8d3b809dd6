/* The options with which the user has described an input file. Where one is 0 or NULL, the file's
 * contents decide. */
#ifndef PIM_INPUT_READING_H
#define PIM_INPUT_READING_H

#include "platform/compiler.h"

#include <stdint.h>

typedef struct {
    const char *format;    /* --format */
    const char *columns;   /* --columns: names, or numbers from 1, between commas */
    const char *time_unit; /* --time-unit */
    uint32_t first;        /* --first: requests or operations to read; 0: all */
} pim_reading_t;

/* Room for the sentences that say how a file was read. */
#define PIM_HOW_BYTES 512u

/* Adds to the end of those sentences. */
PIM_PRINTF(2) void pim_tell_how(char how[PIM_HOW_BYTES], const char *format, ...);

#endif
