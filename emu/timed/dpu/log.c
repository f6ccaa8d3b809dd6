/* UPMEM's printf leaves the formatting to the host. Each call writes a record to MRAM: its
 * conversions, with a "%s" for each run of plain text, then a 0, then their values. */
#include "execute.h"

#include "timed/conversion.h"

#include <stdlib.h>
#include <string.h>

#define SPEC_BYTES 24u
#define MAX_FIELD_DIGITS 3u

typedef struct {
    pim_dpu_t *dpu;
    const char *at; /* the next value */
    const char *end;
} reader_t;

static uint64_t take_number(reader_t *reader, size_t bytes)
{
    size_t left = (size_t)(reader->end - reader->at);
    uint64_t value = 0;
    bytes = bytes < left ? bytes : left;
    memcpy(&value, reader->at, bytes);
    reader->at += bytes;
    return value;
}

/* Gives NULL if the string does not end within the records. */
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

/* Reads the letter of a conversion and takes its value. False if UPMEM's printf does not know it.
 */
static bool take_value(reader_t *reader, const char *tail, pim_conversion_t *conversion)
{
    const char *letter = tail + strspn(tail, "l");
    bool is_long = letter != tail;
    conversion->letter = *letter;
    if (strcmp(tail, "s") == 0) {
        conversion->string = take_string(reader);
        return true;
    }
    if (strlen(letter) != 1 || strchr("duoxXeEfcpb", *letter) == NULL) {
        (void)take_number(reader, 4);
        return false;
    }
    bool is_wide = strchr(is_long ? "duoxXeEf" : "eEf", *letter) != NULL;
    conversion->bits = is_wide ? 64 : 32;
    conversion->value = take_number(reader, *letter == 'c' ? 1 : conversion->bits / 8);
    return true;
}

/* As in UPMEM's host library, an unknown conversion is printed as it stands, and an address always
 * as 0x and its digits. */
static void add_conversion(reader_t *reader, const char *spec)
{
    const char *tail = after_field(spec);
    pim_conversion_t conversion = {.letter = '\0'};
    memcpy(conversion.field, spec, (size_t)(tail - spec));
    if (!take_value(reader, tail, &conversion)) {
        pim_timed_add_to_log(reader->dpu, spec, strlen(spec));
        return;
    }
    if (conversion.letter == 's' && conversion.string == NULL) {
        return;
    }
    if (conversion.letter == 'p') {
        conversion = (pim_conversion_t){"0x%", 'x', .bits = 32, .value = conversion.value};
    }
    size_t bytes;
    char *text = pim_conversion_text(&conversion, &bytes);
    pim_timed_add_to_log(reader->dpu, text, bytes);
    free(text);
}

static void add_records(reader_t *reader)
{
    while ((reader->at = memchr(reader->at, '%', (size_t)(reader->end - reader->at))) != NULL) {
        const char *specs = take_string(reader);
        while (specs != NULL && *specs != '\0') {
            size_t bytes = 1 + strcspn(specs + 1, "%");
            char spec[SPEC_BYTES + 1] = "";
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
        reader_t reader = {dpu, records, records + state.bytes};
        add_records(&reader);
    }
}
