#include "files.h"

#include "platform/process.h"

#include <stdio.h>
#include <unistd.h>

static char *folder;

int enter_scratch(void **state)
{
    (void)state;
    pim_error_t error;
    folder = pim_scratch_create(&error);
    return folder != NULL ? chdir(folder) : -1;
}

int leave_scratch(void **state)
{
    (void)state;
    pim_scratch_remove(folder);
    return 0;
}

void write_file(const char *path, const void *bytes, size_t count)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
}

char *read_file(const char *path, size_t *count)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fseek(file, 0, SEEK_END), 0);
    size_t length = (size_t)ftell(file);
    rewind(file);
    char *bytes = pim_zalloc(length + 1, 1);
    assert_int_equal(fread(bytes, 1, length, file), length);
    assert_int_equal(fclose(file), 0);
    if (count != NULL) {
        *count = length;
    }
    return bytes;
}
