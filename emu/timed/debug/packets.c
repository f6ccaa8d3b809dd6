/* A packet is $TEXT#CHECKSUM. A socket loses nothing, so gdb's checksums are not verified. */
#include "state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CTRL_C 3

static const char digits[] = "0123456789abcdef";

bool pim_packet_receive(pim_debugger_t *debugger, char text[PACKET_BYTES])
{
    int byte;
    do {
        byte = pim_channel_get(debugger->channel);
    } while (byte != '$' && byte != EOF);
    size_t length = 0;
    while (byte != EOF && (byte = pim_channel_get(debugger->channel)) != '#') {
        if (length < PACKET_BYTES - 1) {
            text[length++] = (char)byte;
        }
    }
    text[length] = '\0';
    (void)pim_channel_get(debugger->channel);
    byte = pim_channel_get(debugger->channel);
    if (debugger->acknowledges) {
        pim_channel_put(debugger->channel, "+");
    }
    return byte != EOF;
}

void pim_packet_send(pim_debugger_t *debugger, const char *text)
{
    uint8_t checksum = 0;
    for (const char *letter = text; *letter != '\0'; letter++) {
        checksum = (uint8_t)(checksum + *letter);
    }
    char *packet = pim_format("$%s#%02x", text, checksum);
    pim_channel_put(debugger->channel, packet);
    free(packet);
}

bool pim_packet_interrupts(pim_debugger_t *debugger)
{
    while (pim_channel_has_input(debugger->channel)) {
        int byte = pim_channel_get(debugger->channel);
        if (byte == CTRL_C || byte == EOF) {
            return true;
        }
    }
    return false;
}

char *pim_hex_encode(const void *bytes, size_t count)
{
    char *text = pim_zalloc(2 * count + 1, 1);
    for (size_t index = 0; index < count; index++) {
        uint8_t byte = ((const uint8_t *)bytes)[index];
        text[2 * index] = digits[byte / 16];
        text[2 * index + 1] = digits[byte % 16];
    }
    return text;
}

bool pim_hex_decode(const char *text, uint8_t *bytes, size_t count)
{
    if (strspn(text, digits) != 2 * count) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        const char pair[] = {text[2 * index], text[2 * index + 1], '\0'};
        bytes[index] = (uint8_t)strtoul(pair, NULL, 16);
    }
    return true;
}

uint32_t pim_hex_take(const char **text)
{
    char *end;
    uint32_t number = (uint32_t)strtoul(*text, &end, 16);
    *text = *end != '\0' ? end + 1 : end;
    return number;
}
