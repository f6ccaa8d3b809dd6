#include "mtrace.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

typedef struct {
    char sign;
    uint64_t address;
    uint64_t size;
} call_t;

/* Reads a number as mtrace writes it: in hexadecimal after 0x, as a plain 0, or as "(nil)". */
static bool take_number(const char **text, uint64_t *value)
{
    const char *start = *text + strspn(*text, BLANKS);
    if (strncmp(start, "(nil)", strlen("(nil)")) == 0) {
        *value = 0;
        *text = start + strlen("(nil)");
        return true;
    }
    char *end;
    *value = strtoull(start, &end, 16);
    *text = end;
    return *start == '0' && (end == start + 1 || tolower((unsigned char)start[1]) == 'x');
}

/* The "@ CALLER" part is skipped by looking for its end, "[ADDRESS]", because the file name in it
 * may have any character. */
static bool parse(const char *line, call_t *call)
{
    if (*line == '@') {
        line = strrchr(line, ']');
        if (line == NULL) {
            return false;
        }
        line++;
    }
    line += strspn(line, BLANKS);
    *call = (call_t){.sign = *line};
    if (call->sign == '\0' || strchr("+-<>!", *line++) == NULL) {
        return false;
    }
    bool sized = call->sign != '-' && call->sign != '<';
    return take_number(&line, &call->address) && (!sized || take_number(&line, &call->size)) &&
           line[strspn(line, BLANKS ",;\"")] == '\0';
}

bool pim_is_mtrace(const char *line)
{
    call_t call;
    return strncmp(line, "= Start", strlen("= Start")) == 0 || parse(line, &call);
}

bool pim_mtrace_read(pim_mtrace_t *log, const char *line, pim_calls_t *calls, pim_error_t *error)
{
    call_t call;
    if (*line == '=') {
        return true;
    }
    if (!parse(line, &call)) {
        return pim_fail(error, "expected a line of mtrace, such as '@ [0x4005d6] + 0x602010 0x18'; "
                               "a program that crashed may leave its last line cut short, and one "
                               "that forked may mix two lines");
    }
    if (log->resizing != (call.sign == '>')) {
        return pim_fail(error, "the two lines of a realloc, with < and >, must follow each other");
    }
    uint64_t old = log->resizing ? log->old : 0;
    *log = (pim_mtrace_t){call.sign == '<', call.address};
    switch (call.sign) {
    case '<':
        return true;
    case '-':
        return pim_calls_move(calls, call.address, 0, 0, error);
    case '!':
        calls->failures++;
        return true;
    default:
        return pim_calls_move(calls, old, call.size, call.address, error);
    }
}
