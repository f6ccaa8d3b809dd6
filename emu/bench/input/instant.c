#include "instant.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MAX_TEXT 48u
#define MAX_MICROSECONDS 1e18
#define MICROSECONDS 1000000

static bool copy_text(pim_cell_t cell, char text[MAX_TEXT])
{
    if (cell.length == 0 || cell.length >= MAX_TEXT) {
        return false;
    }
    memcpy(text, cell.text, cell.length);
    text[cell.length] = '\0';
    return true;
}

static bool take_one_of(const char **text, const char *choices)
{
    bool found = **text != '\0' && strchr(choices, **text) != NULL;
    *text += found;
    return found;
}

static bool take_number(const char **text, int most_digits, int low, int high, int *value)
{
    int digits = 0;
    for (*value = 0; digits < most_digits && isdigit((unsigned char)**text); digits++) {
        *value = *value * 10 + (*(*text)++ - '0');
    }
    return digits != 0 && *value >= low && *value <= high;
}

/* Counted in years that start in March, which puts a leap day at the end of its year. */
static int64_t day_number(int year, int month, int day)
{
    int years = year - (month <= 2);
    int months = (month + 9) % 12;
    return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day;
}

static bool take_day(const char **text, int64_t *number)
{
    int year;
    int month;
    int day;
    if (!take_number(text, 4, 1000, 9999, &year) || !take_one_of(text, "-/") ||
        !take_number(text, 2, 1, 12, &month) || !take_one_of(text, "-/") ||
        !take_number(text, 2, 1, 31, &day)) {
        return false;
    }
    *number = day_number(year, month, day);
    return *number < day_number(year + (month == 12), month % 12 + 1, 1);
}

static int take_fraction(const char **text)
{
    int microseconds = 0;
    if (take_one_of(text, ".,")) {
        for (int worth = MICROSECONDS / 10; isdigit((unsigned char)**text); worth /= 10) {
            microseconds += worth * (*(*text)++ - '0');
        }
    }
    return microseconds;
}

static bool take_zone(const char **text, int *minutes_ahead)
{
    int hours = 0;
    int minutes = 0;
    (void)take_one_of(text, " ");
    int sign = **text == '-' ? -1 : 1;
    if (take_one_of(text, "+-")) {
        if (!take_number(text, 2, 0, 14, &hours) || ((take_one_of(text, ":") || **text != '\0') &&
                                                     !take_number(text, 2, 0, 59, &minutes))) {
            return false;
        }
    } else if (strcmp(*text, "UTC") == 0) {
        *text += strlen(*text);
    } else {
        (void)take_one_of(text, "Zz");
    }
    *minutes_ahead = sign * (hours * 60 + minutes);
    return true;
}

bool pim_parse_date(pim_cell_t cell, int64_t *microseconds)
{
    char buffer[MAX_TEXT] = "";
    const char *text = buffer;
    int64_t day;
    int hour;
    int minute;
    int second;
    int ahead;
    if (!copy_text(cell, buffer) || !take_day(&text, &day) || !take_one_of(&text, " Tt") ||
        !take_number(&text, 2, 0, 23, &hour) || !take_one_of(&text, ":") ||
        !take_number(&text, 2, 0, 59, &minute) || !take_one_of(&text, ":") ||
        !take_number(&text, 2, 0, 60, &second)) {
        return false;
    }
    int fraction = take_fraction(&text);
    if (!take_zone(&text, &ahead) || *text != '\0') {
        return false;
    }
    *microseconds =
        (((day * 24 + hour) * 60 + minute - ahead) * 60 + second) * MICROSECONDS + fraction;
    return true;
}

bool pim_parse_duration(pim_cell_t cell, bool decimal_comma, double unit, int64_t *microseconds)
{
    char text[MAX_TEXT];
    char *end;
    if (!copy_text(cell, text)) {
        return false;
    }
    char *comma = strchr(text, ',');
    if (comma != NULL && decimal_comma) {
        *comma = '.';
    }
    double value = strtod(text, &end) * unit;
    if (*end != '\0' || text[strspn(text, "0123456789.eE+-")] != '\0' || value < 0 ||
        value > MAX_MICROSECONDS) {
        return false;
    }
    *microseconds = llround(value);
    return true;
}
