#include "instant.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define MAX_TEXT 64u
#define MAX_MICROSECONDS 1e18
#define MICROSECONDS 1000000
#define TM_BASE_YEAR 1900
#define FIRST_YEAR 1000 /* %Y also takes a year of fewer digits, which is meant for %y */
#define MAX_ZONE_HOURS 14
#define LEAP_SECOND 60 /* glibc's %S also takes 61 */

/* Formats for strptime, in lists that end with NULL. A slash stands for a dash or a dot too, and a
 * space for any number of spaces or none. */
static const char *const year_first[] = {"%Y/%m/%d", NULL};
static const char *const day_first[] = {"%d/ %m/ %Y", "%d/%m/%y", NULL};
static const char *const month_first[] = {"%m/ %d/ %Y", "%m/%d/%y", NULL};
static const char *const month_named[] = {"%d/%b/%Y",  "%d/%b/%y",  "%d %b %Y", "%d %b %y",
                                          "%d/ %b %Y", "%b %d, %Y", "%b %d %Y", "%b/%d/%Y",
                                          "%Y/%b/%d",  NULL};

static bool copy_text(pim_cell_t cell, char text[MAX_TEXT])
{
    if (cell.length == 0 || cell.length >= MAX_TEXT) {
        return false;
    }
    memcpy(text, cell.text, cell.length);
    text[cell.length] = '\0';
    return true;
}

/* Each function named take_ moves `*text` past what it has read. */
static bool take_word(const char **text, const char *word)
{
    if (strncasecmp(*text, word, strlen(word)) != 0) {
        return false;
    }
    *text += strlen(word);
    return true;
}

static bool take_format(const char **text, const char *format, struct tm *fields)
{
    const char *end = strptime(*text, format, fields);
    if (end == NULL) {
        return false;
    }
    *text = end;
    return true;
}

/* A space that is not ASCII, which some systems put before AM and PM, has become question marks. */
static void take_spaces(const char **text)
{
    *text += strspn(*text, " ?");
}

/* Numbers the days without gaps. mktime would apply this machine's time zone, and would stop at
 * 2038 on 32 bits. The years here start in March, so that a leap day is the last of its year; from
 * March on, every five months have 153 days. */
static int64_t day_number(int year, int month, int day)
{
    int years = month <= 2 ? year - 1 : year;
    int months = (month + 9) % 12;
    return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day;
}

static int days_in_month(int year, int month)
{
    int64_t next = month == 12 ? day_number(year + 1, 1, 1) : day_number(year, month + 1, 1);
    return (int)(next - day_number(year, month, 1));
}

/* Reads a day of the calendar in the first of the formats that fits. */
static bool take_day(const char **text, const char *const *formats, int64_t *number)
{
    char slashed[MAX_TEXT];
    memcpy(slashed, *text, strlen(*text) + 1);
    for (char *mark = strpbrk(slashed, "-."); mark != NULL; mark = strpbrk(mark, "-.")) {
        *mark = '/';
    }
    for (; *formats != NULL; formats++) {
        struct tm fields = {0};
        const char *end = strptime(slashed, *formats, &fields);
        int year = TM_BASE_YEAR + fields.tm_year;
        int month = fields.tm_mon + 1;
        if (end != NULL && !isdigit((unsigned char)*end) && year >= FIRST_YEAR &&
            fields.tm_mday >= 1 && fields.tm_mday <= days_in_month(year, month)) {
            *number = day_number(year, month, fields.tm_mday);
            *text += end - slashed;
            return true;
        }
    }
    return false;
}

/* Gives the fraction of a second in microseconds, or 0 if there is none. */
static int take_fraction(const char **text)
{
    int microseconds = 0;
    if (take_word(text, ".") || take_word(text, ",")) {
        for (int worth = MICROSECONDS / 10; isdigit((unsigned char)**text); (*text)++) {
            microseconds += worth * (**text - '0');
            worth /= 10;
        }
    }
    return microseconds;
}

/* If AM or PM follows, turns `*hour` into one of the 24. False if it is not from 1 to 12 then. */
static bool take_half_of_day(const char **text, int *hour)
{
    take_spaces(text);
    bool afternoon = take_word(text, "PM") || take_word(text, "p.m.");
    if (!afternoon && !take_word(text, "AM") && !take_word(text, "a.m.")) {
        return true;
    }
    bool valid = *hour >= 1 && *hour <= 12;
    *hour = *hour % 12 + (afternoon ? 12 : 0);
    return valid;
}

/* Reads Z, UTC, GMT or an offset such as +01:00, if one follows. Not every strptime has %z. */
static bool take_zone(const char **text, int *minutes_ahead)
{
    struct tm offset = {0};
    *minutes_ahead = 0;
    take_spaces(text);
    if (take_word(text, "Z") || take_word(text, "UTC") || take_word(text, "GMT")) {
        return true;
    }
    bool behind = take_word(text, "-");
    if (!behind && !take_word(text, "+")) {
        return true;
    }
    if (!take_format(text, "%H", &offset) || offset.tm_hour > MAX_ZONE_HOURS) {
        return false;
    }
    bool has_minutes = take_word(text, ":") || **text != '\0';
    if (has_minutes && !take_format(text, "%M", &offset)) {
        return false;
    }
    *minutes_ahead = (behind ? -1 : 1) * (offset.tm_hour * 60 + offset.tm_min);
    return true;
}

/* Reads all that follows the day, and gives the microseconds since that day began in UTC. */
static bool read_time(const char *text, int64_t *microseconds, bool *has_seconds)
{
    struct tm clock = {0};
    int ahead;
    *microseconds = 0;
    *has_seconds = false;
    if (*text == '\0') {
        return true;
    }
    if (!take_word(&text, "T") && !take_word(&text, " at ")) {
        text += strspn(text, ", ?");
    }
    *has_seconds = take_format(&text, "%H:%M:%S", &clock) || take_format(&text, "%H.%M.%S", &clock);
    if ((!*has_seconds && !take_format(&text, "%H:%M", &clock)) || clock.tm_sec > LEAP_SECOND) {
        return false;
    }
    int fraction = *has_seconds ? take_fraction(&text) : 0;
    if (!take_half_of_day(&text, &clock.tm_hour) || !take_zone(&text, &ahead) || *text != '\0') {
        return false;
    }
    int64_t seconds = (clock.tm_hour * 60 + clock.tm_min - ahead) * 60 + clock.tm_sec;
    *microseconds = seconds * MICROSECONDS + fraction;
    return true;
}

/* Fills in one of the date's two readings, if the text fits one of the formats. */
static bool read_in_order(const char *text, const char *const *formats, pim_date_order_t order,
                          pim_date_t *date)
{
    int64_t day;
    int64_t time;
    if (!take_day(&text, formats, &day) || !read_time(text, &time, &date->has_seconds)) {
        return false;
    }
    date->valid[order] = true;
    date->microseconds[order] = day * 24 * 60 * 60 * MICROSECONDS + time;
    return true;
}

static bool is_number(const char *text)
{
    char *end;
    (void)strtod(text, &end);
    return *end == '\0';
}

bool pim_parse_date(pim_cell_t cell, pim_date_t *date)
{
    char buffer[MAX_TEXT];
    const char *text = buffer;
    struct tm weekday = {0};
    *date = (pim_date_t){0};
    if (!copy_text(cell, buffer) || is_number(text)) {
        return false;
    }
    if (isalpha((unsigned char)*text) && take_format(&text, "%a", &weekday)) {
        text += strspn(text, ", ");
    }
    if (read_in_order(text, year_first, PIM_DAY_FIRST, date) ||
        read_in_order(text, month_named, PIM_DAY_FIRST, date)) {
        date->valid[PIM_MONTH_FIRST] = true;
        date->microseconds[PIM_MONTH_FIRST] = date->microseconds[PIM_DAY_FIRST];
        return true;
    }
    bool as_day_first = read_in_order(text, day_first, PIM_DAY_FIRST, date);
    bool as_month_first = read_in_order(text, month_first, PIM_MONTH_FIRST, date);
    date->needs_order = true;
    date->dotted = text[strspn(text, "0123456789")] == '.';
    return as_day_first || as_month_first;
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
