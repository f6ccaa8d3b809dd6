/* UPMEM's printf leaves the formatting to the host. Each call writes a record to MRAM: its
 * conversions, with a "%s" for each run of plain text, then a 0, then their values. */
#include "execute.h"

#include <stdio.h>
#include <string.h>

#define SPEC_BYTES 24u
#define PIECE_BYTES 1400u /* holds any number at MAX_FIELD_DIGITS of width and precision */
#define MAX_FIELD_DIGITS 3u

typedef struct {
    pim_dpu_t *dpu;
    const char *at; /* the next value */
    const char *end;
    size_t room; /* of the DPU's log */
} reader_t;

static void add_text(reader_t *reader, const char *text, size_t bytes)
{
    pim_dpu_t *dpu = reader->dpu;
    if (dpu->log_bytes + bytes >= reader->room) {
        reader->room = 2 * (dpu->log_bytes + bytes) + 1;
        dpu->log = pim_regrow(dpu->log, reader->room, 1);
    }
    memcpy(dpu->log + dpu->log_bytes, text, bytes);
    dpu->log_bytes += bytes;
    dpu->log[dpu->log_bytes] = '\0';
}

static uint64_t take_number(reader_t *reader, size_t bytes)
{
    size_t left = (size_t)(reader->end - reader->at);
    uint64_t value = 0;
    bytes = bytes < left ? bytes : left;
    memcpy(&value, reader->at, bytes);
    reader->at += bytes;
    return value;
}

/* NULL if it does not end within the records. */
static const char *take_string(reader_t *reader)
{
    const char *text = reader->at;
    const char *last = memchr(text, '\0', (size_t)(reader->end - text));
    reader->at = last != NULL ? last + 1 : reader->end;
    return last != NULL ? text : NULL;
}

static const char *after_digits(const char *text)
{
    size_t digits = strspn(text, "0123456789");
    return digits <= MAX_FIELD_DIGITS ? text + digits : text;
}

/* Where the length and letter of a conversion begin, after its flags, width and precision. */
static const char *after_field(const char *spec)
{
    const char *at = after_digits(spec + 1 + strspn(spec + 1, "-+ #0"));
    return *at == '.' ? after_digits(at + 1) : at;
}

static int format_integer(reader_t *reader, char *spec, char *tail, char *piece)
{
    char letter = tail[strlen(tail) - 1];
    uint32_t unused_bits = strchr(tail, 'l') != NULL ? 0 : 32;
    uint64_t top = take_number(reader, (64 - unused_bits) / 8) << unused_bits;
    (void)snprintf(tail, sizeof "lld", "ll%c", letter);
    return letter == 'd'
               ? snprintf(piece, PIECE_BYTES, spec, (long long)top >> unused_bits)
               : snprintf(piece, PIECE_BYTES, spec, (unsigned long long)top >> unused_bits);
}

/* UPMEM's own conversion, which starts at the lowest bit. */
static int format_bits(reader_t *reader, char *piece)
{
    uint64_t value = take_number(reader, 4);
    for (int bit = 0; bit < 32; bit++) {
        piece[bit] = (value >> bit) % 2 != 0 ? '1' : '0';
    }
    return 32;
}

/* Gives the length of the piece. As UPMEM's host library does, it prints what it does not know. */
static int format_number(reader_t *reader, char *spec, char *piece)
{
    char *tail = spec + (after_field(spec) - spec);
    const char *letter = tail + strspn(tail, "l");
    switch (strlen(letter) == 1 ? *letter : '?') {
    case 'd':
    case 'u':
    case 'o':
    case 'x':
    case 'X':
        return format_integer(reader, spec, tail, piece);
    case 'e':
    case 'E':
    case 'f': {
        uint64_t pattern = take_number(reader, 8);
        double value;
        memcpy(&value, &pattern, sizeof value);
        (void)memmove(tail, letter, sizeof "f");
        return snprintf(piece, PIECE_BYTES, spec, value);
    }
    case 'c':
        (void)memmove(tail, letter, sizeof "c");
        return snprintf(piece, PIECE_BYTES, spec, (int)take_number(reader, 1));
    case 'p':
        return snprintf(piece, PIECE_BYTES, "0x%x", (unsigned)take_number(reader, 4));
    case 'b':
        return format_bits(reader, piece);
    default:
        (void)take_number(reader, 4);
        return snprintf(piece, PIECE_BYTES, "%s", spec);
    }
}

static void add_conversion(reader_t *reader, char *spec)
{
    char piece[PIECE_BYTES];
    int bytes;
    if (strcmp(after_field(spec), "s") != 0) {
        bytes = format_number(reader, spec, piece);
    } else {
        const char *text = take_string(reader);
        bytes = text != NULL ? snprintf(piece, sizeof piece, spec, text) : 0;
        if (bytes >= (int)sizeof piece) { /* longer than any width or precision */
            add_text(reader, text, strlen(text));
            return;
        }
    }
    add_text(reader, piece, bytes > 0 ? (size_t)bytes : 0);
}

static void add_records(reader_t *reader)
{
    while ((reader->at = memchr(reader->at, '%', (size_t)(reader->end - reader->at))) != NULL) {
        const char *specs = take_string(reader);
        while (specs != NULL && *specs != '\0') {
            size_t bytes = 1 + strcspn(specs + 1, "%");
            char spec[SPEC_BYTES + sizeof "ll"] = "";
            memcpy(spec, specs, bytes < SPEC_BYTES ? bytes : SPEC_BYTES);
            add_conversion(reader, spec);
            specs += bytes;
        }
    }
}

void pim_upmem_read_log(pim_dpu_t *dpu)
{
    struct {
        uint32_t bytes;
        uint32_t has_wrapped;
    } state;
    const void *place = pim_dpu_variable(dpu, "__stdout_buffer_state", sizeof state);
    if (place == NULL) {
        return;
    }
    memcpy(&state, place, sizeof state);
    const char *records = pim_dpu_variable(dpu, "__stdout_buffer", state.bytes);
    if (state.has_wrapped != 0) {
        pim_timed_warn(
            dpu, &dpu->tasklets[0], 0,
            "the printf log was too small (STDOUT_BUFFER_INIT); as on hardware, all of it is lost");
    } else if (records != NULL) {
        reader_t reader = {dpu, records, records + state.bytes, 0};
        add_records(&reader);
    }
}
