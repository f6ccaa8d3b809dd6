/* A fuzzer's input, as numbers or as a file. */
#ifndef PIM_FUZZ_INPUT_H
#define PIM_FUZZ_INPUT_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    const uint8_t *data;
    size_t size;
} input_t;

/* Stops the fuzzer and prints the text, unless that is NULL. */
static inline void expect_none(const char *broken)
{
    if (broken != NULL) {
        (void)fprintf(stderr, "broken: %s\n", broken);
        abort();
    }
}

#define EXPECT(condition) expect_none((condition) ? NULL : #condition)

/* Takes a number of so many bytes from the input. It is 0 once the input is used up. */
static inline uint64_t take(input_t *input, size_t bytes)
{
    uint64_t value = 0;
    for (; bytes != 0 && input->size != 0; bytes--, input->size--) {
        value = value << 8 | *input->data++;
    }
    return value;
}

/* Writes the bytes to a temporary file, and gives a path that opens it. The next call overwrites
 * the file. */
static inline const char *as_file(const uint8_t *data, size_t size)
{
    static FILE *file;
    static char path[32];
    if (file == NULL) {
        file = tmpfile();
        EXPECT(file != NULL);
        (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    }
    EXPECT(ftruncate(fileno(file), 0) == 0 && pwrite(fileno(file), data, size, 0) == (ssize_t)size);
    return path;
}

#endif
