#include "trace.h"

#include "device/bank.h"
#include "lines.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SPACES " \t"
#define PADDING " \t,;\"" /* what spreadsheets put around a cell */

typedef struct {
    pim_trace_t *trace;
    replay_operation_t *allocations; /* the size becomes REPLAY_FREE once freed */
    uint32_t allocation_count;
    uint32_t *spare_slots;
    uint32_t spare_count;
    uint32_t room; /* in each of the three arrays */
    uint64_t live_bytes;
} reader_t;

/* Reads "(digits)" up to the end of the line. A number too large to hold becomes the largest. */
static bool read_argument(const char *text, unsigned long long *value)
{
    text += strspn(text, SPACES);
    if (*text++ != '(' || !isdigit((unsigned char)text[strspn(text, SPACES)])) {
        return false;
    }
    char *end;
    *value = strtoull(text, &end, 10);
    end += strspn(end, SPACES);
    return *end == ')' && end[1 + strspn(end + 1, PADDING)] == '\0';
}

static bool allocate(reader_t *reader, unsigned long long size, pim_error_t *error)
{
    if (size > PIM_BANK_BYTES) {
        return pim_fail(error, "the block is larger than the 64 MiB of a DPU");
    }
    pim_trace_t *trace = reader->trace;
    uint32_t slot =
        reader->spare_count != 0 ? reader->spare_slots[--reader->spare_count] : trace->slots++;
    replay_operation_t operation = {(uint32_t)size, slot};
    trace->operations[trace->count++] = operation;
    reader->allocations[reader->allocation_count++] = operation;
    reader->live_bytes += size;
    if (reader->live_bytes > trace->peak_live_bytes) {
        trace->peak_live_bytes = reader->live_bytes;
    }
    return true;
}

static bool release(reader_t *reader, unsigned long long number, pim_error_t *error)
{
    if (number >= reader->allocation_count) {
        return pim_fail(error, "allocation %llu has not been made yet", number);
    }
    replay_operation_t *allocation = &reader->allocations[number];
    if (allocation->size == REPLAY_FREE) {
        return pim_fail(error, "allocation %llu is freed twice", number);
    }
    reader->live_bytes -= allocation->size;
    allocation->size = REPLAY_FREE;
    reader->spare_slots[reader->spare_count++] = allocation->slot;
    reader->trace->operations[reader->trace->count++] = *allocation;
    return true;
}

/* Text before the first operation is a title, unless it looks like a damaged operation. */
static bool is_title(const reader_t *reader, const char *line)
{
    const char *after_word = line + strcspn(line, SPACES "(");
    return reader->trace->count == 0 && *after_word != '(' &&
           !((strncasecmp(line, "alloc ", 6) == 0 || strncasecmp(line, "free ", 5) == 0) &&
             strpbrk(line, "0123456789") != NULL);
}

static void make_room(reader_t *reader)
{
    pim_trace_t *trace = reader->trace;
    if (trace->count == reader->room) {
        reader->room = 2 * reader->room + 1;
        trace->operations = pim_regrow(trace->operations, reader->room, sizeof *trace->operations);
        reader->allocations =
            pim_regrow(reader->allocations, reader->room, sizeof *reader->allocations);
        reader->spare_slots =
            pim_regrow(reader->spare_slots, reader->room, sizeof *reader->spare_slots);
    }
}

static bool read_line(const char *line, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    unsigned long long value;
    line += strspn(line, PADDING);
    if (*line == '\0' || *line == '#' || is_title(reader, line)) {
        return true;
    }
    if (reader->trace->count == REPLAY_MAX_OPERATIONS) {
        return pim_fail(error, "a trace may have at most %u operations", REPLAY_MAX_OPERATIONS);
    }
    make_room(reader);
    if (strncasecmp(line, "alloc", 5) == 0 && read_argument(line + 5, &value)) {
        return allocate(reader, value, error);
    }
    if (strncasecmp(line, "free", 4) == 0 && read_argument(line + 4, &value)) {
        return release(reader, value, error);
    }
    return pim_fail(error, "expected Alloc(bytes) or Free(number)");
}

bool pim_trace_read(const char *path, pim_trace_t *trace, pim_error_t *error)
{
    *trace = (pim_trace_t){0};
    reader_t reader = {.trace = trace};
    bool ok = pim_read_lines(path, read_line, &reader, error);
    free(reader.allocations);
    free(reader.spare_slots);
    return ok && (trace->count != 0 ||
                  pim_fail(error, "%s: no line is Alloc(bytes) or Free(number)", path));
}
