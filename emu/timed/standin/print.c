/* A kernel's printf. As on a DPU, the host does the formatting. */
#include "execute.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LOG_BYTES (1u << 20)
#define SPEC_BYTES 48u

typedef struct {
    pim_dpu_t *dpu;
    const tasklet_t *tasklet;
    uint32_t arguments;
    uint32_t wide; /* a bit for each argument to come that has 64 bits */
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

static uint64_t next_argument(call_t *call, uint32_t bytes)
{
    uint64_t value = 0;
    call->arguments = (call->arguments + bytes - 1) & ~(bytes - 1);
    const uint8_t *place = wram_at(call->dpu, call->arguments, bytes);
    if (place != NULL) {
        memcpy(&value, place, bytes);
    }
    call->arguments += bytes;
    call->wide >>= 1;
    return value;
}

/* Formats one conversion. `spec` has its flags, width and precision, and room for more. */
static int convert(call_t *call, char *spec, char letter, uint32_t bits, char *out, size_t room)
{
    char *tail = spec + strlen(spec);
    tail[0] = letter;
    if (strchr("diuxXo", letter) != NULL) {
        uint64_t top = next_argument(call, bits == 64 ? 8 : 4) << (64 - bits);
        (void)snprintf(tail, 4, "ll%c", letter);
        return letter == 'd' || letter == 'i'
                   ? snprintf(out, room, spec, (long long)top >> (64 - bits))
                   : snprintf(out, room, spec, (unsigned long long)top >> (64 - bits));
    }
    if (strchr("fFeEgGaA", letter) != NULL) {
        uint64_t pattern = next_argument(call, 8);
        double value;
        memcpy(&value, &pattern, sizeof value);
        return snprintf(out, room, spec, value);
    }
    if (letter == '%') {
        return snprintf(out, room, "%%");
    }
    uint32_t word = (uint32_t)next_argument(call, 4);
    if (letter == 's') {
        const char *text = pim_standin_string(call->dpu, call->tasklet, word);
        return text != NULL ? snprintf(out, room, spec, text) : -1;
    }
    if (letter == 'p') {
        return snprintf(out, room, "0x%x", word);
    }
    return letter == 'c' ? snprintf(out, room, spec, (int)word) : -1;
}

/* Formats the conversion that follows a '%', and moves `*format` past it. Negative if unknown. */
static int conversion(call_t *call, const char **format, char *out, size_t room)
{
    char spec[SPEC_BYTES] = "%";
    size_t length = 1;
    const char *at = *format;
    for (; *at != '\0' && strchr("-+ #.*0123456789", *at) != NULL; at++) {
        if (length > SPEC_BYTES / 2) {
            return -1;
        }
        if (*at == '*') {
            length += (size_t)snprintf(spec + length, SPEC_BYTES - length, "%d",
                                       (int16_t)next_argument(call, 4));
        } else {
            spec[length++] = *at;
        }
    }
    uint32_t bits = 32;
    for (; *at != '\0' && strchr("hljzt", *at) != NULL; at++) {
        if (*at == 'h') {
            bits = bits == 32 ? 16 : 8;
        } else if (*at == 'j' || (at[0] == 'l' && (at[1] == 'l' || call->wide % 2 != 0))) {
            bits = 64;
        }
    }
    *format = at + 1;
    return *at != '\0' ? convert(call, spec, *at, bits, out, room) : -1;
}

void pim_standin_print(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t format,
                       uint32_t arguments, uint32_t wide)
{
    call_t call = {dpu, tasklet, arguments, wide};
    if (dpu->log == NULL) {
        dpu->log = pim_zalloc(LOG_BYTES, 1);
    }
    for (const char *at = pim_standin_string(dpu, tasklet, format); at != NULL && *at != '\0';) {
        char *out = dpu->log + dpu->log_bytes;
        size_t room = LOG_BYTES - dpu->log_bytes;
        int bytes = 1;
        *out = *at++;
        if (*out == '%') {
            bytes = conversion(&call, &at, out, room);
        }
        if (bytes < 0 || (size_t)bytes >= room) {
            pim_timed_fault(dpu, tasklet, "%s",
                            bytes < 0 ? "unknown printf conversion"
                                      : "the 1 MiB printf log is full");
            return;
        }
        dpu->log_bytes += (size_t)bytes;
    }
}
