/* Arrival times, as whole microseconds so that every spelling of one gives the same value. */
#ifndef PIM_INPUT_INSTANT_H
#define PIM_INPUT_INSTANT_H

#include "cells.h"

/* The two ways to read a date such as 01/02/2024. */
typedef enum { PIM_DAY_FIRST, PIM_MONTH_FIRST, PIM_DATE_ORDERS } pim_date_order_t;

/* A date and time, read in both orders. The two readings are the same if the date starts with its
 * year or names its month. */
typedef struct {
    bool valid[PIM_DATE_ORDERS];
    int64_t microseconds[PIM_DATE_ORDERS]; /* since a fixed day long ago */
    bool needs_order;                      /* it starts with two numbers, the day and the month */
    bool dotted;                           /* as in 14.03.2025 */
    bool has_seconds;
} pim_date_t;

/* Reads a date as programs and spreadsheets write it: "2023-11-16T18:15:46.68+01:00",
 * "11/16/23 6:15 PM" or "16 Nov 2023". A date without a time means midnight, and a year of two
 * digits stands last. False if the cell is a date in neither order. */
bool pim_parse_date(pim_cell_t cell, pim_date_t *date);

/* Reads a number of units, each `unit` microseconds long. False unless the result is between 0 and
 * about 30,000 years. */
bool pim_parse_duration(pim_cell_t cell, bool decimal_comma, double unit, int64_t *microseconds);

#endif
