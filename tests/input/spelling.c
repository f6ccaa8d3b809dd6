#include "spelling.h"

#include "platform/error.h"
#include "support/files.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* As Windows saves "Unicode text": UTF-16 with a mark, and CRLF. */
static size_t widen(const char *text, char *wide)
{
    size_t bytes = 0;
    wide[bytes++] = '\xff';
    wide[bytes++] = '\xfe';
    for (; *text != '\0'; text++, bytes += 2) {
        if (*text == '\n') {
            wide[bytes] = '\r';
            bytes += 2;
        }
        wide[bytes] = *text;
    }
    return bytes;
}

void for_each_encoding(const char *path, const char *text, void (*check)(void))
{
    write_file(path, text, strlen(text));
    check();

    char *marked = pim_format("\xef\xbb\xbf%s", text);
    write_file(path, marked, strlen(marked) - (text[strlen(text) - 1] == '\n'));
    free(marked);
    check();

    char *wide = pim_zalloc(strlen(text) + 1, 4);
    gzFile file = gzopen(path, "wb");
    assert_true(gzwrite(file, wide, (unsigned)widen(text, wide)) > 0);
    assert_int_equal(gzclose(file), Z_OK);
    free(wide);
    check();
}
