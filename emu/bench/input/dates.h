/* The dates of one file. A date such as 01/02/2024 has two meanings, and only the file's other
 * dates can tell which. So all are kept in both orders until the file has been read. */
#ifndef PIM_INPUT_DATES_H
#define PIM_INPUT_DATES_H

#include "instant.h"
#include "platform/error.h"
#include "reading.h"

/* All zero before the first date. */
typedef struct {
    int64_t (*readings)[PIM_DATE_ORDERS]; /* of each date, in microseconds */
    uint32_t count;
    uint32_t room;
    /* Why an order cannot be the file's, in words that follow "but". NULL while it can be. */
    char *ruled_out[PIM_DATE_ORDERS];
    char *doubt; /* the first date at which the two orders disagree on the time that has passed */
    size_t doubt_line;
    bool needs_order;
    bool dotted;
    bool has_seconds;
    pim_date_order_t order; /* the file's, after pim_dates_settle */
} pim_dates_t;

/* Whether --format takes this name for a file of requests. */
bool pim_is_date_format(const char *name);

/* Applies --format, which may be NULL. */
bool pim_dates_start(pim_dates_t *dates, const char *format, pim_error_t *error);

/* Adds the date that was read from `cell`. Fails if no one order fits it and the earlier dates. */
bool pim_dates_add(pim_dates_t *dates, const pim_date_t *date, pim_cell_t cell, size_t line,
                   pim_error_t *error);

/* Chooses the order after the last date. Fails only if both fit and they give different times
 * between the dates. */
bool pim_dates_settle(pim_dates_t *dates, const char *path, pim_error_t *error);

/* Adds sentences on the order that was chosen and on missing seconds, where either matters. */
void pim_dates_tell_how(const pim_dates_t *dates, char how[PIM_HOW_BYTES]);

void pim_dates_free(pim_dates_t *dates);

#endif
