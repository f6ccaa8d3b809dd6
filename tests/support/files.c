#include "files.h"

#include "platform/paths.h"

#include <stdio.h>

static char *folder;

int enter_scratch(void **state)
{
    (void)state;
    pim_error_t error;
    folder = pim_scratch_create(&error);
    return folder != NULL && pim_enter_folder(folder) ? 0 : -1;
}

int leave_scratch(void **state)
{
    (void)state;
    (void)pim_enter_folder(".."); /* Windows does not remove the working directory */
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
    char *bytes = pim_read_file(path, count);
    assert_non_null(bytes);
    return bytes;
}
