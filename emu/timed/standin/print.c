/* A kernel's printf. As on a DPU, the host does the formatting. A DPU would send it a record of the
 * conversions and their arguments, so it is the size of such records that fills the log. */
#include "execute.h"

#include "platform/strict.h"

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
    uint32_t arguments; /* the address of the next */
    uint32_t widths;    /* see PIM_WIDTHS in sdk/dpu/libc/stdio.h */
    size_t text_limit;
    size_t record_bytes;
} call_t;

/* One conversion, such as %-8lu. */
typedef struct {
    char spec[48]; /* its flags, width and precision, for the host's printf */
    uint32_t bits; /* of an integer */
    char letter;
} conversion_t;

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
    dpu->log = pim_regrow(dpu->log, dpu->log_bytes + bytes + 1, 1);
    memcpy(dpu->log + dpu->log_bytes, text, bytes);
    dpu->log_bytes += bytes;
    dpu->log[dpu->log_bytes] = '\0';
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

/* The argument has the width that the caller gave it, where that is known, even if the format says
 * another. */
static char *format_integer(call_t *call, conversion_t *conversion)
{
    bool wide = call->widths > 1 ? call->widths % 2 != 0 : conversion->bits == 64;
    uint32_t unused = 64 - (!wide && conversion->bits == 64 ? 32 : conversion->bits);
    uint64_t top = next_argument(call, wide ? 8 : 4) << unused;
    char *spec = pim_format("%sll%c", conversion->spec, conversion->letter);
    char *text = among(conversion->letter, "di")
                     ? pim_format(spec, (long long)top >> unused)
                     : pim_format(spec, (unsigned long long)top >> unused);
    free(spec);
    return text;
}

static char *format_real(call_t *call, const conversion_t *conversion)
{
    uint64_t pattern = next_argument(call, 8);
    double value;
    memcpy(&value, &pattern, sizeof value);
    char *spec = pim_format("%s%c", conversion->spec, conversion->letter);
    char *text = pim_format(spec, value);
    free(spec);
    return text;
}

static char *pad(const conversion_t *conversion, const char *word)
{
    char *spec = pim_format("%ss", conversion->spec);
    char *text = pim_format(spec, word);
    free(spec);
    return text;
}

static char *format_string(call_t *call, const conversion_t *conversion)
{
    const char *text =
        pim_standin_string(call->dpu, call->tasklet, (uint32_t)next_argument(call, 4));
    text = text != NULL ? text : "";
    call->record_bytes += strlen(text) + 1 - sizeof(uint32_t);
    return pad(conversion, text);
}

static char *format_pointer(call_t *call, const conversion_t *conversion)
{
    char address[sizeof "0xffffffff"] = "(nil)";
    uint32_t value = (uint32_t)next_argument(call, 4);
    if (value != 0) {
        (void)snprintf(address, sizeof address, "0x%x", value);
    }
    return pad(conversion, address);
}

/* UPMEM's %b: 32 bits, the lowest first. */
static char *format_bits(call_t *call)
{
    uint64_t value = next_argument(call, 4);
    char *text = pim_zalloc(32 + 1, 1);
    for (uint32_t bit = 0; bit < 32; bit++) {
        text[bit] = (value >> bit) % 2 != 0 ? '1' : '0';
    }
    return text;
}

/* The character may be a zero byte, so it cannot be printed as a string. */
static void print_character(call_t *call, const conversion_t *conversion)
{
    char character = (char)next_argument(call, 4);
    call->record_bytes -= sizeof(uint32_t) - 1;
    char *text = pad(conversion, "?");
    size_t bytes = strlen(text);
    char *mark = strchr(text, '?');
    if (mark != NULL) {
        *mark = character;
    }
    append(call, text, bytes);
    free(text);
}

static void print_conversion(call_t *call, conversion_t *conversion)
{
    char letter = conversion->letter;
    if (letter == 'c') {
        print_character(call, conversion);
        return;
    }
    char *text = among(letter, "diuxXo") ? format_integer(call, conversion)
                 : letter == 's'         ? format_string(call, conversion)
                 : letter == 'p'         ? format_pointer(call, conversion)
                 : letter == 'b'         ? format_bits(call)
                                         : format_real(call, conversion);
    append(call, text, strlen(text));
    free(text);
}

/* Copies the flags, width and precision, with numbers for stars. False if they are out of bounds.
 */
static bool read_flags(call_t *call, const char *flags, size_t count, conversion_t *conversion)
{
    size_t length = 1;
    conversion->spec[0] = '%';
    for (const char *at = flags; at != flags + count; at++) {
        if (length > sizeof conversion->spec / 2 || labs(strtol(at, NULL, 10)) > MAX_WIDTH) {
            return false;
        }
        if (*at != '*') {
            conversion->spec[length] = *at;
            length += *at != '\'';
            continue;
        }
        int number = (int16_t)next_argument(call, 4);
        if (number < 0 && conversion->spec[length - 1] == '.') {
            length--; /* a negative precision is none */
        } else {
            length += (size_t)snprintf(conversion->spec + length, sizeof "-32768", "%d", number);
        }
    }
    conversion->spec[length] = '\0';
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
    conversion_t conversion = {.bits = integer_bits(length), .letter = *last};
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
