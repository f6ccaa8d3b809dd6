/* Arrival times, as whole microseconds so that every spelling of one gives the same value. */
#ifndef PIM_INPUT_INSTANT_H
#define PIM_INPUT_INSTANT_H

#include "cells.h"

/* "2023-11-16 18:15:46.68", with a space or T, and perhaps Z or an offset such as +01:00. */
bool pim_parse_date(pim_cell_t cell, int64_t *microseconds);

/* A number of units that each last so many microseconds, from 0 to about 30,000 years. */
bool pim_parse_duration(pim_cell_t cell, bool decimal_comma, double unit, int64_t *microseconds);

#endif
