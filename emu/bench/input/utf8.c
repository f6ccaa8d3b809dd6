/* Makes any bytes, such as a file's name, safe to put into JSON and HTML. */
#include "bench/bench.h"

#include <string.h>

#define DELETE 0x7fu
#define LAST_CHARACTER 0x10ffffu

/* How long a UTF-8 character is, by its first byte; 0 for a byte that only continues one. */
static size_t announced_bytes(unsigned char first)
{
    if (first < 0x80) {
        return 1;
    }
    if (first < 0xc0) {
        return 0;
    }
    if (first < 0xe0) {
        return 2;
    }
    return first < 0xf0 ? 3 : 4;
}

/* The length of the character at the start of the text; 0 if it is not valid or does not print. */
static size_t character_bytes(const unsigned char *text)
{
    /* By length. A lower code is a control character, or has a shorter encoding. */
    static const uint32_t lowest[] = {0, ' ', 0xa0, 0x800, 0x10000};
    size_t bytes = announced_bytes(*text);
    uint32_t code = bytes == 1 ? *text : *text & (0xffu >> bytes);
    for (size_t index = 1; index < bytes; index++) {
        if ((text[index] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[index] & 0x3fu);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    bool prints = code >= lowest[bytes] && code <= LAST_CHARACTER && code != DELETE;
    return prints && !is_surrogate ? bytes : 0;
}

char *pim_valid_text(const char *text)
{
    static const char replacement[] = "\xef\xbf\xbd";
    char *valid = pim_zalloc(strlen(text) + 1, strlen(replacement));
    for (char *end = valid; *text != '\0';) {
        size_t bytes = character_bytes((const unsigned char *)text);
        size_t copied = bytes != 0 ? bytes : strlen(replacement);
        memcpy(end, bytes != 0 ? text : replacement, copied);
        end += copied;
        text += bytes != 0 ? bytes : 1;
    }
    return valid;
}
