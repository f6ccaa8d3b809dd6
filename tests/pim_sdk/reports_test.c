/* What the author of a faulty kernel is told by a CMocka suite: alone, under gdb and under a
 * sanitizer. Meson names the built faulty_suite.c in $SUITE, and the archives of pim-sdk in
 * $ARCHIVES.
 */
#include "support/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SOURCE "root/tests/pim_sdk/faulty_suite.c"
#define ACCESS_FLAGS "-fsanitize-coverage=func,trace-loads,trace-stores"

static const char *const schedules[] = {"threads", "seeds"};

/* Writes "faulty_suite.c:LINE)" for the line that has this comment. */
static void find_place(char (*place)[32], const char *comment)
{
    shell(0, "grep -nF '/* %s */' " SOURCE, comment);
    (void)snprintf(*place, sizeof *place, "faulty_suite.c:%ld)", strtol(out, NULL, 10));
}

static void skip_unless_it_links(const char *compiler)
{
    char command[256];
    (void)snprintf(command, sizeof command,
                   "echo 'int main(void) { return 0; }' | %s -xc - && ./a.out", compiler);
    skip_unless(command);
}

static void compile_suite(const char *compiler)
{
    shell(0,
          "%s -g -o suite -Iroot/include -Iroot/emu/platform/include -Iroot/emu/sdk/dpu/include "
          "-Iroot/emu/sdk/dpu/native/include " SOURCE " $ARCHIVES -pthread "
          "$(pkg-config --cflags --libs cmocka)",
          compiler);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text++) {
        count++;
    }
    return count;
}

static void a_sound_kernel_is_told_nothing(void **state)
{
    (void)state;
    for (size_t index = 0; index < COUNT(schedules); index++) {
        shell(0, "\"$SUITE\" none %s", schedules[index]);
        assert_null(strstr(err, "pim_"));
    }
}

static void a_crash_is_reported_with_its_line(void **state)
{
    (void)state;
    char access[32];
    find_place(&access, "the access");
    for (size_t index = 0; index < COUNT(schedules); index++) {
        shell(0, "! \"$SUITE\" null %s", schedules[index]);
        assert_contains(err, ": crash: access through NULL, at address 0x0\n    at add (");
        assert_contains(err, access);
        assert_contains(err, "at kernel_main (");
        shell(0, "ulimit -c 0; ! \"$SUITE\" recursion %s", schedules[index]);
        assert_contains(err, "pim_emu: tasklet 2: crash: bad pointer or stack overflow");
        assert_contains(err, "at recurse (");
    }
}

static void cmocka_still_gets_the_crash_and_goes_on(void **state)
{
    (void)state;
    shell(2, "\"$SUITE\" null seeds 2>&1");
    assert_int_equal(occurrences(out, ": crash: "), 2);
    assert_int_equal(occurrences(out, "Test failed with exception"), 2);
}

static void a_heap_that_went_with_a_load_is_named_once(void **state)
{
    (void)state;
    shell(1, "\"$SUITE\" no-restore threads");
    assert_int_equal(occurrences(err, "the heap went with the last load"), 1);
    assert_contains(err, "PIM_SDK_RESTORE");
}

static void gdb_stops_in_one_tasklet_with_either_schedule(void **state)
{
    (void)state;
    skip_unless("gdb -nx -batch -ex run /bin/true | grep 'exited normally'");
    for (size_t index = 0; index < COUNT(schedules); index++) {
        shell(0,
              "gdb -nx -batch -ex 'break add if pim_emu_me == 2' -ex run -ex 'print amount' "
              "-ex continue -ex 'print amount' -ex delete -ex continue --args \"$SUITE\" none %s",
              schedules[index]);
        assert_contains(out, "$1 = 2\n");
        assert_contains(out, "$2 = 2\n");
        assert_contains(out, "exited normally");
    }
}

static void our_report_comes_before_asans(void **state)
{
    char access[32];
    char allocation[32];
    skip_unless_it_links(*state);
    find_place(&access, "the access");
    find_place(&allocation, "the allocation");
    compile_suite(*state);
    for (size_t index = 0; index < COUNT(schedules); index++) {
        shell(1, "./suite overflow %s", schedules[index]);
        assert_int_equal(occurrences(err, "tasklet 2: heap overflow"), 1);
        assert_contains(err, "ERROR: AddressSanitizer");
        *strstr(err, "ERROR: AddressSanitizer") = '\0';
        assert_contains(err, "pim_emu: tasklet 2: heap overflow: load of 4 bytes");
        assert_contains(err, access);
        assert_contains(err, allocation);
        shell(0, "! ./suite null %s", schedules[index]);
        assert_contains(err, access);
    }
}

static void tsan_has_no_complaint_about_the_report_of_a_crash(void **state)
{
    (void)state;
    skip_unless_it_links("cc -fsanitize=thread");
    compile_suite("cc -fsanitize=thread");
    shell(0, "! ./suite null threads >log 2>&1 && grep 'crash: access through NULL' log");
    /* CMocka's own handler, which runs after ours, does call malloc. */
    shell(1, "grep 'SUMMARY.*signal-unsafe' log | grep -v cmocka");
}

static void seeds_find_a_missing_lock_if_they_switch_at_accesses(void **state)
{
    (void)state;
    skip_unless_it_links("clang -Werror -O1 " ACCESS_FLAGS);
    shell(0, "\"$SUITE\" no-lock seeds");
    compile_suite("clang -DSWITCH_AT_ACCESSES " ACCESS_FLAGS);
    shell(2, "./suite no-lock seeds");
    assert_contains(err, " != ");
    shell(0, "./suite none seeds && ./suite none threads");
}

int main(void)
{
    static char cc[] = "cc -fsanitize=address";
    static char clang[] = "clang -fsanitize=address";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_kernel_is_told_nothing),
        cmocka_unit_test(a_crash_is_reported_with_its_line),
        cmocka_unit_test(cmocka_still_gets_the_crash_and_goes_on),
        cmocka_unit_test(a_heap_that_went_with_a_load_is_named_once),
        cmocka_unit_test(gdb_stops_in_one_tasklet_with_either_schedule),
        cmocka_unit_test_prestate(our_report_comes_before_asans, cc),
        cmocka_unit_test_prestate(our_report_comes_before_asans, clang),
        cmocka_unit_test(tsan_has_no_complaint_about_the_report_of_a_crash),
        cmocka_unit_test(seeds_find_a_missing_lock_if_they_switch_at_accesses),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
