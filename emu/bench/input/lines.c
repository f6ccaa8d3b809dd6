#include "lines.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define END (-1)
#define BYTE_ORDER_MARK 0xfeff
#define NOT_ASCII 0x80
#define FIRST_ROOM 128u
#define LFS_POINTER "version https://git-lfs"

typedef struct {
    gzFile file;
    enum { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;
    bool half_character; /* UTF-16 text ended after an odd number of bytes */
    int next;            /* the character after the last one taken */
    char *line;
    size_t room; /* bytes of `line`, the NUL included */
} text_t;

static int decode(text_t *text)
{
    int first = gzgetc(text->file);
    if (first == END || text->encoding == BYTES) {
        return first;
    }
    int second = gzgetc(text->file);
    if (second == END) {
        text->half_character = true;
        return END;
    }
    return text->encoding == UTF16_LITTLE ? second << 8 | first : first << 8 | second;
}

static int take(text_t *text)
{
    int character = text->next;
    text->next = decode(text);
    return character;
}

static void skip_byte_order_mark(text_t *text)
{
    unsigned char start[3] = {0};
    int count = gzread(text->file, start, sizeof start);
    int mark = memcmp(start, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
    if ((start[1] << 8 | start[0]) == BYTE_ORDER_MARK ||
        (start[0] << 8 | start[1]) == BYTE_ORDER_MARK) {
        text->encoding = start[0] > start[1] ? UTF16_LITTLE : UTF16_BIG;
        mark = 2;
    }
    for (; count > mark && count <= (int)sizeof start; count--) {
        (void)gzungetc(start[count - 1], text->file);
    }
    text->next = decode(text);
}

static bool take_line(text_t *text, pim_line_reader_t read_part, void *context, pim_error_t *error)
{
    size_t length = 0;
    int character = take(text);
    for (; character != END && character != '\n' && character != '\r'; character = take(text)) {
        if (character == 0) {
            return pim_fail(error, "a NUL byte: not text, or UTF-16 without a byte-order mark");
        }
        if (length == PIM_MAX_LINE_BYTES) {
            text->line[length] = '\0';
            length = 0;
            if (!read_part(text->line, context, error)) {
                return false;
            }
        }
        if (length + 1 == text->room) {
            text->room *= 2;
            text->line = pim_regrow(text->line, text->room, 1);
        }
        text->line[length++] = (char)(character < NOT_ASCII ? character : '?');
    }
    if (character == '\r' && text->next == '\n') {
        (void)take(text);
    }
    text->line[length] = '\0';
    return true;
}

static bool intact(const text_t *text, pim_error_t *error)
{
    int code;
    (void)gzerror(text->file, &code);
    if (code != Z_OK) {
        return pim_fail(error, "%s",
                        code == Z_ERRNO ? strerror(errno)
                                        : "the gzip data is damaged or cut short");
    }
    return !text->half_character || pim_fail(error, "the UTF-16 text is cut short");
}

/* Fails for the few lines of text that a Git clone has in place of a large file that it has not
 * fetched. */
static bool is_data(const char *first_line, pim_error_t *error)
{
    return strncmp(first_line, LFS_POINTER, strlen(LFS_POINTER)) != 0 ||
           pim_fail(error,
                    "this is a pointer of Git LFS, not the data; `git lfs pull` fetches that");
}

bool pim_refuse_long_line(const char *part, void *context, pim_error_t *error)
{
    (void)part;
    (void)context;
    return pim_fail(error, "the line is longer than %u characters", PIM_MAX_LINE_BYTES);
}

bool pim_read_lines(const char *path, pim_line_reader_t read, void *context, pim_error_t *error)
{
    return pim_read_long_lines(path, read, pim_refuse_long_line, context, error);
}

bool pim_read_long_lines(const char *path, pim_line_reader_t read, pim_line_reader_t read_part,
                         void *context, pim_error_t *error)
{
    text_t text = {.file = gzopen(path, "rb")};
    if (text.file == NULL) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    skip_byte_order_mark(&text);
    pim_error_t cause;
    size_t number = 0;
    text.room = FIRST_ROOM;
    text.line = pim_regrow(NULL, text.room, 1);
    bool ok;
    do {
        number++;
        ok = take_line(&text, read_part, context, &cause) &&
             (text.next != END || intact(&text, &cause)) &&
             (number != 1 || is_data(text.line, &cause)) && read(text.line, context, &cause);
    } while (ok && text.next != END);
    free(text.line);
    (void)gzclose(text.file);
    return ok || pim_fail(error, "%s:%zu: %s", path, number, cause.text);
}
