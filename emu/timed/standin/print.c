/* A kernel's printf. As on a DPU, the host does the formatting. A DPU would send it a record of the
 * conversions and their arguments, so it is the size of such records that fills the log. */
#include "execute.h"

#include "platform/strict.h"
#include "timed/conversion.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_LOG_BYTES (1u << 20)
#define RECORD_ALIGNMENT 8u
#define MAX_WIDTH 4096

#define FLAGS "-+ #'.*0123456789"
#define LENGTHS "hljztL"
#define LETTERS "diuxXobcspfFeEgGaA"
#define ONLY_HERE "*hjtFgGaA" /* what UPMEM's printf does not know */

typedef struct {
    pim_dpu_t *dpu;
    const tasklet_t *tasklet;
    uint32_t arguments; /* the address of the next argument */
    uint32_t widths;    /* see PIM_WIDTHS in sdk/dpu/libc/stdio.h */
    size_t text_limit;
    size_t record_bytes;
} call_t;

const char *pim_standin_string(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t address)
{
    const uint8_t *text = wram_at(dpu, address, 1);
    if (text == NULL || memchr(text, 0, (size_t)(dpu->wram + sizeof dpu->wram - text)) == NULL) {
        pim_timed_fault(dpu, tasklet, "the string at 0x%x is not in WRAM", address);
        return NULL;
    }
    return (const char *)text;
}

static bool among(char character, const char *set)
{
    return character != '\0' && strchr(set, character) != NULL;
}

static void append(call_t *call, const char *text, size_t bytes)
{
    pim_dpu_t *dpu = call->dpu;
    if (dpu->log_bytes + bytes > call->text_limit) {
        (void)pim_timed_lapse(dpu, call->tasklet, "the kernel went on",
                              "the printf log is full, and text is lost");
        return;
    }
    pim_timed_add_to_log(dpu, text, bytes);
}

static uint64_t next_argument(call_t *call, uint32_t bytes)
{
    uint64_t value = 0;
    call->arguments = (call->arguments + bytes - 1) & ~(bytes - 1);
    const uint8_t *place = wram_at(call->dpu, call->arguments, bytes);
    if (place != NULL) {
        memcpy(&value, place, bytes);
    }
    call->arguments += bytes;
    call->record_bytes += bytes;
    call->widths >>= 1;
    return value;
}

/* An integer has the width that the caller passed, where that is known, even if the format names
 * another. */
static void read_integer(call_t *call, pim_conversion_t *conversion)
{
    bool wide = call->widths > 1 ? call->widths % 2 != 0 : conversion->bits == 64;
    if (!wide && conversion->bits == 64) {
        conversion->bits = 32;
    }
    conversion->value = next_argument(call, wide ? 8 : 4);
}

static void read_value(call_t *call, pim_conversion_t *conversion)
{
    if (among(conversion->letter, "diuxXo")) {
        read_integer(call, conversion);
        return;
    }
    conversion->value = next_argument(call, among(conversion->letter, "cspb") ? 4 : 8);
    /* A record holds a character in one byte, and a string in place of its address. */
    if (conversion->letter == 'c') {
        call->record_bytes -= sizeof(uint32_t) - 1;
    } else if (conversion->letter == 's') {
        const char *text =
            pim_standin_string(call->dpu, call->tasklet, (uint32_t)conversion->value);
        conversion->string = text != NULL ? text : "";
        call->record_bytes += strlen(conversion->string) + 1 - sizeof(uint32_t);
    }
}

static void print_conversion(call_t *call, pim_conversion_t *conversion)
{
    size_t bytes;
    read_value(call, conversion);
    char *text = pim_conversion_text(conversion, &bytes);
    append(call, text, bytes);
    free(text);
}

/* Copies the flags, width and precision, and puts the next argument in place of each '*'. False if
 * they are too long, or a number among them is too large. */
static bool read_flags(call_t *call, const char *flags, size_t count, pim_conversion_t *conversion)
{
    size_t length = 1;
    conversion->field[0] = '%';
    for (const char *at = flags; at != flags + count; at++) {
        if (length > sizeof conversion->field / 2 || labs(strtol(at, NULL, 10)) > MAX_WIDTH) {
            return false;
        }
        if (*at != '*') {
            conversion->field[length] = *at;
            length += *at != '\'';
            continue;
        }
        int number = (int16_t)next_argument(call, 4);
        if (number < 0 && conversion->field[length - 1] == '.') {
            length--; /* C ignores a negative precision */
        } else {
            length += (size_t)snprintf(conversion->field + length, sizeof "-32768", "%d", number);
        }
    }
    conversion->field[length] = '\0';
    return true;
}

static uint32_t integer_bits(const char *length)
{
    if (*length == 'h') {
        return length[1] == 'h' ? 8 : 16;
    }
    return among(*length, "ljL") ? 64 : 32;
}

static void refuse_on_hardware(call_t *call, const char *start, int bytes)
{
    static const char text[] = "UPMEM's printf cannot print %.*s";
    if (pim_strict()) {
        pim_timed_fault(call->dpu, call->tasklet, text, bytes, start);
    } else {
        pim_timed_warn(call->dpu, call->tasklet, pim_timed_call_site(call->dpu, call->tasklet),
                       text, bytes, start);
    }
}

/* Prints the conversion that starts at a '%', and gives its end. */
static const char *convert(call_t *call, const char *start)
{
    size_t flags = strspn(start + 1, FLAGS);
    const char *length = start + 1 + flags;
    const char *last = length + strspn(length, LENGTHS);
    const char *end = last + (*last != '\0');
    int bytes = (int)(end - start);
    pim_conversion_t conversion = {.bits = integer_bits(length), .letter = *last};
    call->record_bytes += (size_t)bytes;
    if (*last == '%') {
        append(call, "%", 1);
    } else if (among(*last, LETTERS) && read_flags(call, start + 1, flags, &conversion)) {
        if (strcspn(start, ONLY_HERE) < (size_t)bytes) {
            refuse_on_hardware(call, start, bytes);
        }
        print_conversion(call, &conversion);
    } else if (pim_timed_lapse(call->dpu, call->tasklet, "it is printed as it stands",
                               "unknown printf conversion %.*s", bytes - (end[-1] == '\n'),
                               start)) {
        append(call, start, (size_t)bytes);
    }
    return end;
}

void pim_standin_print(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t format,
                       uint32_t arguments, uint32_t widths)
{
    const pim_symbol_t *buffer = pim_program_symbol(dpu->program, "__stdout_buffer");
    size_t log_bytes = buffer != NULL ? buffer->bytes : USUAL_LOG_BYTES;
    call_t call = {dpu, tasklet, arguments, widths, .record_bytes = 1};
    call.text_limit = log_bytes > USUAL_LOG_BYTES ? log_bytes : USUAL_LOG_BYTES;

    for (const char *at = pim_standin_string(dpu, tasklet, format); at != NULL && *at != '\0';) {
        size_t plain = strcspn(at, "%");
        if (plain == 0) {
            at = convert(&call, at);
        } else {
            append(&call, at, plain);
            call.record_bytes += strlen("%s") + plain + 1;
            at += plain;
        }
    }
    bool had_room = dpu->log_record_bytes < log_bytes;
    dpu->log_record_bytes += (call.record_bytes / RECORD_ALIGNMENT + 1) * RECORD_ALIGNMENT;
    if (had_room && dpu->log_record_bytes >= log_bytes) {
        pim_timed_warn(dpu, tasklet, pim_timed_call_site(dpu, tasklet),
                       "on hardware the log of %zu bytes is full here, and the host can read none "
                       "of it; STDOUT_BUFFER_INIT sets its size",
                       log_bytes);
    }
}
