#include "request_names.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define RANKS 3u

/* The names of each field, in ranks from the surest to the vaguest. A name counts only if the
 * header has none of an earlier rank. */
static const struct {
    const char *meaning;
    const char *names[RANKS];
} fields[PIM_FIELDS] = {
    {"input tokens",
     {"inputtoks inputtokens contexttokens prompttokens inputlength",
      "requesttokens numprefilltokens promptsize numinputtokens numprompttokens",
      "promptlength promptlen inputlen"}},
    {"output tokens",
     {"outputtoks outputtokens generatedtokens completiontokens outputlength",
      "responsetokens numdecodetokens tokensize numoutputtokens",
      "responselength responselen outputlen"}},
    {"arrival time",
     {"arrivaltime arrivaltimes arrivaltimems arrivaltimeus arrivaltimens timestamp",
      "arrivedat arrivaltimestamp arrival arrivalms arrivalus arrivalns timestampms timestampus "
      "timestampns",
      "time"}},
};

static const struct {
    pim_time_unit_t unit;
    const char *names; /* the names of an arrival time that imply this unit */
} units[] = {
    {{"s", "seconds", 1e6}, "arrivaltime arrivaltimes"},
    {{"ms", "milliseconds", 1e3}, "arrivaltimems arrivalms timestampms"},
    {{"us", "microseconds", 1}, "arrivaltimeus arrivalus timestampus"},
    {{"ns", "nanoseconds", 1e-3}, "arrivaltimens arrivalns timestampns"},
    {{"days", "days", 24 * 60 * 60 * 1e6}, ""}, /* a spreadsheet's serial dates */
};

/* The first of each log's fields is its arrival time. Bailian's log has all of Mooncake's fields
 * but another unit, so Mooncake's must match exactly. */
static const pim_known_log_t known_logs[] = {
    {"BurstGPT", "timestamp requesttokens responsetokens", "s", false, true},
    {"Mooncake", "timestamp inputlength outputlength hashids", "ms", true, false},
    {"Qwen-Bailian", "timestamp inputlength outputlength chatid parentchatid", "s", false, false},
    {"Vidur", "arrivedat numprefilltokens numdecodetokens", "s", false, false},
    {"SplitwiseSim", "arrivaltimestamp promptsize tokensize", "s", false, false},
};

const pim_time_unit_t *pim_time_unit(const char *symbol)
{
    for (size_t index = 0; index < COUNT(units); index++) {
        if (strcmp(units[index].unit.symbol, symbol) == 0) {
            return &units[index].unit;
        }
    }
    return NULL;
}

const char *pim_field_meaning(size_t field)
{
    return fields[field].meaning;
}

/* How many columns have a name for the field. */
static size_t find_field(const pim_cells_t *names, size_t field, size_t *column)
{
    size_t found = 0;
    for (size_t rank = 0; found == 0 && rank < RANKS; rank++) {
        found = pim_find_column(names, fields[field].names[rank], column);
    }
    return found;
}

size_t pim_count_fields(const pim_cells_t *names)
{
    size_t count = 0;
    size_t column;
    for (size_t field = 0; field < PIM_FIELDS; field++) {
        count += find_field(names, field, &column) != 0;
    }
    return count;
}

static bool is_log(const pim_known_log_t *log, const pim_cells_t *names, size_t time_column)
{
    pim_cells_t own;
    size_t column = 0;
    pim_split_cells(log->fields, ' ', &own);
    /* Backwards, so that `column` ends up as that of the time. */
    for (size_t index = own.count; index-- != 0;) {
        char name[PIM_NAME_BYTES];
        pim_cell_name(own.at[index], name);
        if (pim_find_column(names, name, &column) != 1) {
            return false;
        }
    }
    return column == time_column && (!log->exact || own.count == names->count);
}

static void find_unit(const pim_cells_t *names, pim_fields_t *found)
{
    for (size_t index = 0; index < COUNT(units); index++) {
        if (pim_cell_named(pim_cell_at(names, found->columns[PIM_ARRIVAL]), units[index].names)) {
            found->unit = &units[index].unit;
            return;
        }
    }
    for (const pim_known_log_t *log = known_logs; log != known_logs + COUNT(known_logs); log++) {
        if (is_log(log, names, found->columns[PIM_ARRIVAL])) {
            found->log = log;
            found->unit = pim_time_unit(log->unit);
            return;
        }
    }
}

bool pim_find_fields(const pim_cells_t *names, const pim_wanted_t *wanted, pim_fields_t *found,
                     pim_error_t *error)
{
    *found = (pim_fields_t){0};
    if (!pim_find_wanted(names, wanted, found->columns)) {
        return pim_fail(error, "a name given with --columns is not there, or is there twice");
    }
    for (size_t field = 0; wanted->count == 0 && field < PIM_FIELDS; field++) {
        size_t count = find_field(names, field, &found->columns[field]);
        if (count != 1) {
            return pim_fail(error, "%s field gives the %s; expected " PIM_EXPECTED_FIELDS,
                            count == 0 ? "no" : "more than one", fields[field].meaning);
        }
    }
    find_unit(names, found);
    return true;
}
