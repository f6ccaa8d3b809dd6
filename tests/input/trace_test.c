#include "bench/input/trace.h"
#include "support/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

static const char clean[] = "Alloc(10),\nAlloc(20),\nFree(0),\nAlloc(5),\n";

static void assert_reads_as_clean(void)
{
    static const replay_operation_t expected[] = {{10, 0}, {20, 1}, {REPLAY_FREE, 0}, {5, 0}};
    pim_trace_t trace;
    pim_error_t error = {""};
    (void)pim_trace_read("t", &trace, &error);
    assert_string_equal(error.text, "");
    assert_int_equal(trace.count, COUNT(expected));
    assert_memory_equal(trace.operations, expected, sizeof expected);
    assert_int_equal(trace.peak_live_bytes, 30);
    free(trace.operations);
}

static void assert_refused(const char *path, const char *message)
{
    pim_trace_t trace;
    pim_error_t error;
    assert_false(pim_trace_read(path, &trace, &error));
    assert_contains(error.text, message);
    free(trace.operations);
}

static void spellings_read_alike(void **state)
{
    (void)state;
    static const char *const texts[] = {
        clean,
        "\xef\xbb\xbf"
        "Alloc(10),\r\nAlloc(20),\r\nFree(0),\r\nAlloc(5),",
        "Allocations of ls (2018)\n\n alloc( 10 );\r\"ALLOC(20)\"\n# note\n\nfree(0)\nAlloc(5)\n\n",
    };
    for (size_t index = 0; index < COUNT(texts); index++) {
        write_file("t", texts[index], strlen(texts[index]));
        assert_reads_as_clean();
    }
}

static void utf16_reads_in_both_orders(void **state)
{
    (void)state;
    for (size_t big = 0; big < 2; big++) {
        unsigned char wide[2 * sizeof clean] = {0};
        wide[big] = 0xff;
        wide[1 - big] = 0xfe;
        for (size_t index = 0; clean[index] != '\0'; index++) {
            wide[2 + 2 * index + big] = (unsigned char)clean[index];
        }
        write_file("t", wide, sizeof wide);
        assert_reads_as_clean();
        write_file("t", wide, sizeof wide - 1);
        assert_refused("t", "cut short");
    }
}

static void gzip_reads_only_when_whole(void **state)
{
    (void)state;
    gzFile file = gzopen("t", "wb");
    assert_true(gzputs(file, clean) > 0);
    assert_int_equal(gzclose(file), Z_OK);
    assert_reads_as_clean();
    assert_int_equal(truncate("t", 30), 0);
    assert_refused("t", "damaged or cut short");
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "t: no line is"},
        {"Aloc(8),\nAlloc(8),", "t:1: expected"},
        {"Alloc 8\nAlloc(8),", "t:1: expected"},
        {"Alloc(8),\nhello", "t:2: expected"},
        {"Alloc(-8),", "t:1: expected"},
        {"Alloc(8), Alloc(8),", "t:1: expected"},
        {"Alloc(99999999999999999999999),", "t:1: the block is larger"},
        {"Alloc(8),\r\nFree(1),", "t:2: allocation 1 has not been made"},
        {"Alloc(8),\nFree(0),\nFree(0),", "t:3: allocation 0 is freed twice"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_file("t", cases[index][0], strlen(cases[index][0]));
        assert_refused("t", cases[index][1]);
    }
    assert_refused("absent", "absent: No such file");
    assert_refused(".", "Is a directory");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_read_alike),
        cmocka_unit_test(utf16_reads_in_both_orders),
        cmocka_unit_test(gzip_reads_only_when_whole),
        cmocka_unit_test(mistakes_name_their_line),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
