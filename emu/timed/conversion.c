#include "conversion.h"

#include "platform/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define BINARY_DIGITS 32u

/* Has the host's printf format one value, with the conversion's field and then this ending. */
static char *host_text(size_t *bytes, const pim_conversion_t *conversion, const char *ending, ...)
{
    char spec[sizeof conversion->field + sizeof "lld"];
    (void)snprintf(spec, sizeof spec, "%s%s", conversion->field, ending);
    va_list value;
    va_start(value, ending);
    int length = vsnprintf(NULL, 0, spec, value);
    va_end(value);
    *bytes = length > 0 ? (size_t)length : 0;
    char *text = pim_zalloc(*bytes + 1, 1);
    va_start(value, ending);
    (void)vsnprintf(text, *bytes + 1, spec, value);
    va_end(value);
    return text;
}

static char *integer_text(const pim_conversion_t *conversion, size_t *bytes)
{
    const char ending[] = {'l', 'l', conversion->letter, '\0'};
    uint32_t unused_bits = 64 - conversion->bits;
    uint64_t top = conversion->value << unused_bits;
    if (conversion->letter == 'd' || conversion->letter == 'i') {
        return host_text(bytes, conversion, ending, (long long)top >> unused_bits);
    }
    return host_text(bytes, conversion, ending, (unsigned long long)top >> unused_bits);
}

static char *real_text(const pim_conversion_t *conversion, size_t *bytes)
{
    const char ending[] = {conversion->letter, '\0'};
    double real;
    memcpy(&real, &conversion->value, sizeof real);
    return host_text(bytes, conversion, ending, real);
}

static char *pointer_text(const pim_conversion_t *conversion, size_t *bytes)
{
    char address[sizeof "0xffffffff"] = "(nil)";
    if (conversion->value != 0) {
        (void)snprintf(address, sizeof address, "0x%x", (uint32_t)conversion->value);
    }
    return host_text(bytes, conversion, "s", address);
}

/* UPMEM's %b prints the lowest bit first. */
static char *binary_text(const pim_conversion_t *conversion, size_t *bytes)
{
    char *text = pim_zalloc(BINARY_DIGITS + 1, 1);
    for (uint32_t bit = 0; bit < BINARY_DIGITS; bit++) {
        text[bit] = (conversion->value >> bit) % 2 != 0 ? '1' : '0';
    }
    *bytes = BINARY_DIGITS;
    return text;
}

char *pim_conversion_text(const pim_conversion_t *conversion, size_t *bytes)
{
    switch (conversion->letter) {
    case 's':
        return host_text(bytes, conversion, "s", conversion->string);
    case 'c':
        return host_text(bytes, conversion, "c", (int)(uint8_t)conversion->value);
    case 'p':
        return pointer_text(conversion, bytes);
    case 'b':
        return binary_text(conversion, bytes);
    default:
        return strchr("diuxXo", conversion->letter) != NULL ? integer_text(conversion, bytes)
                                                            : real_text(conversion, bytes);
    }
}

void pim_timed_add_to_log(pim_dpu_t *dpu, const char *text, size_t bytes)
{
    dpu->log = pim_regrow(dpu->log, dpu->log_bytes + bytes + 1, 1);
    memcpy(dpu->log + dpu->log_bytes, text, bytes);
    dpu->log_bytes += bytes;
    dpu->log[dpu->log_bytes] = '\0';
}
