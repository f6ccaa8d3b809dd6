#include "dates.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    const char *format;
    const char *first_part;
} orders[PIM_DATE_ORDERS] = {
    [PIM_DAY_FIRST] = {"day-first", "day"},
    [PIM_MONTH_FIRST] = {"month-first", "month"},
};

static pim_date_order_t opposite(pim_date_order_t order)
{
    return order == PIM_DAY_FIRST ? PIM_MONTH_FIRST : PIM_DAY_FIRST;
}

/* PIM_DATE_ORDERS if no order has the name. */
static pim_date_order_t order_named(const char *name)
{
    pim_date_order_t order = PIM_DAY_FIRST;
    while (order < PIM_DATE_ORDERS && strcmp(orders[order].format, name) != 0) {
        order++;
    }
    return order;
}

bool pim_is_date_format(const char *name)
{
    return order_named(name) != PIM_DATE_ORDERS;
}

bool pim_dates_start(pim_dates_t *dates, const char *format, pim_error_t *error)
{
    if (format == NULL) {
        return true;
    }
    if (!pim_is_date_format(format)) {
        return pim_fail(error, "a request log's --format is day-first or month-first, not '%s'",
                        format);
    }
    dates->ruled_out[opposite(order_named(format))] = pim_format("--format is %s", format);
    return true;
}

static bool both_orders_fit(const pim_dates_t *dates)
{
    return dates->ruled_out[PIM_DAY_FIRST] == NULL && dates->ruled_out[PIM_MONTH_FIRST] == NULL;
}

/* Takes a date that is valid in one order only. */
static bool insist_on(pim_dates_t *dates, pim_date_order_t order, pim_cell_t cell, size_t line,
                      pim_error_t *error)
{
    if (dates->ruled_out[order] != NULL) {
        return pim_fail(error, "the date '%.*s' has the %s first, but %s", PIM_CELL_TEXT(cell),
                        orders[order].first_part, dates->ruled_out[order]);
    }
    if (both_orders_fit(dates)) {
        dates->ruled_out[opposite(order)] =
            pim_format("the date in line %zu has the %s first", line, orders[order].first_part);
    }
    return true;
}

static int64_t since_first(const pim_dates_t *dates, const pim_date_t *date, pim_date_order_t order)
{
    return date->microseconds[order] - dates->readings[0][order];
}

bool pim_dates_add(pim_dates_t *dates, const pim_date_t *date, pim_cell_t cell, size_t line,
                   pim_error_t *error)
{
    for (pim_date_order_t order = PIM_DAY_FIRST; order < PIM_DATE_ORDERS; order++) {
        if (!date->valid[opposite(order)] && !insist_on(dates, order, cell, line, error)) {
            return false;
        }
    }
    if (dates->count == dates->room) {
        dates->room = 2 * dates->room + 1;
        dates->readings = pim_regrow(dates->readings, dates->room, sizeof *dates->readings);
    }
    memcpy(dates->readings[dates->count++], date->microseconds, sizeof date->microseconds);
    if (dates->doubt == NULL &&
        since_first(dates, date, PIM_DAY_FIRST) != since_first(dates, date, PIM_MONTH_FIRST)) {
        dates->doubt = pim_format("%.*s", PIM_CELL_TEXT(cell));
        dates->doubt_line = line;
    }
    dates->needs_order |= date->needs_order;
    dates->dotted |= date->dotted;
    dates->has_seconds |= date->has_seconds;
    return true;
}

bool pim_dates_settle(pim_dates_t *dates, const char *path, pim_error_t *error)
{
    /* Countries that write dates with dots put the day first. */
    if (both_orders_fit(dates) && dates->doubt != NULL && !dates->dotted) {
        return pim_fail(error,
                        "%s:%zu: the day and the month of '%s' cannot be told apart, since no date "
                        "has a day above 12; give --format day-first or --format month-first",
                        path, dates->doubt_line, dates->doubt);
    }
    dates->order = dates->ruled_out[PIM_DAY_FIRST] == NULL ? PIM_DAY_FIRST : PIM_MONTH_FIRST;
    return true;
}

void pim_dates_tell_how(const pim_dates_t *dates, char how[PIM_HOW_BYTES])
{
    bool order_matters = !both_orders_fit(dates) || dates->doubt != NULL;
    if (dates->needs_order && order_matters) {
        pim_tell_how(how, " The dates have the %s first.", orders[dates->order].first_part);
    }
    if (dates->count != 0 && !dates->has_seconds) {
        pim_tell_how(how, " The times have no seconds, which a spreadsheet may have cut off.");
    }
}

void pim_dates_free(pim_dates_t *dates)
{
    free(dates->readings);
    free(dates->ruled_out[PIM_DAY_FIRST]);
    free(dates->ruled_out[PIM_MONTH_FIRST]);
    free(dates->doubt);
}
