/* The debugger with a real gdb, and the profile, under the tool and under a host program. */
#include "../dpu/executable.h"
#include "support/shell.h"

#include <stdio.h>
#include <stdlib.h>

#define FOLDER "root/tests/timed/debug/"
#define BATCH "-nx -batch -x commands"

/* `plain` is the kernel as `debug` compiles it, for four tasklets; `optimised` has three. */
static int build_programs(void **state)
{
    enter_shell(state);
    with_sdk(0, "dpu-upmem-dpurte-clang -O0 -DNR_TASKLETS=4 -o plain " FOLDER "kernels/kernel.c && "
                "dpu-upmem-dpurte-clang -O2 -DNR_TASKLETS=3 -o optimised " FOLDER
                "kernels/kernel.c && "
                "cc -o host " FOLDER "host.c $(dpu-pkg-config --cflags --libs dpu)");
    return 0;
}

/* "kernel.c:LINE" for the line with this mark. The text lasts until the next call. */
static const char *at(const char *mark)
{
    static char text[64];
    (void)snprintf(text, sizeof text, "/* %s */", mark);
    char *source = read_file(FOLDER "kernels/kernel.c", NULL);
    const char *marked = strstr(source, text);
    assert_non_null(marked);
    unsigned line = 1;
    for (const char *letter = source; letter != marked; letter++) {
        line += *letter == '\n';
    }
    free(source);
    (void)snprintf(text, sizeof text, "kernel.c:%u", line);
    return text;
}

static void give_commands(const char *commands)
{
    skip_unless("gdb-multiarch --version || gdb -nx -batch -ex 'set architecture riscv:rv32'");
    write_file("commands", commands, strlen(commands));
}

static void debug(int status, const char *arguments, const char *commands)
{
    give_commands(commands);
    tool(status, "debug %s -- " BATCH, arguments);
}

/* Debugs the second of the host's three DPUs. */
static void debug_host(int status, const char *command, const char *commands)
{
    give_commands(commands);
    shell(status, "PIM_DEBUG_DPU=1 PIM_GDB_FLAGS=\"" BATCH " -ex 'echo two words'\" %s", command);
}

static void a_session_shows_frames_variables_and_mram(void **state)
{
    (void)state;
    debug(0, FOLDER "kernels/kernel.c --tasklets 4",
          "break push if $tasklet == 2 && key == 23\n continue\n backtrace\n"
          "next\n next\n next\n print *node\n print node->next->next->key\n print squares\n"
          "finish\n print id\n");
    assert_contains(out, "begun\n");
    assert_contains(out, "Thread 3 \"tasklet 2\" hit Breakpoint 1, push (id=2, key=23)");
    assert_contains(out, at("allocates"));
    assert_contains(strstr(out, "#1 "), at("pushes"));
    assert_contains(out, "/* links */\n$1 = {next = 0x");
    assert_contains(out, ", key = 23}\n$2 = 21\n$3 = {0, 1, 4, 9}\n");
    assert_contains(out, "$4 = 2\n");
    assert_null(strstr(out, "total 72")); /* quitting has ended the launch */
}

static void step_enters_a_call_and_stays_in_its_thread(void **state)
{
    (void)state;
    char commands[128];
    (void)snprintf(commands, sizeof commands, "break %s thread 4\n continue\n break push\n step\n",
                   strchr(at("pushes"), ':') + 1);
    debug(0, "plain", commands);
    assert_contains(out, "Thread 4 \"tasklet 3\" hit Breakpoint 1, main ()");
    assert_contains(out, "push (id=3, key=31)");
}

/* The tasklets run side by side, so some pass a breakpoint while gdb has lifted it for another. */
static void no_hit_is_lost_and_the_cycles_stay(void **state)
{
    (void)state;
    tool(0, "run optimised --stats");
    char counters[512];
    (void)snprintf(counters, sizeof counters, "%s", err);
    debug(0, "optimised --stats",
          "break *main\n break *main+4\n break *main+8\n ignore 1 9\n ignore 2 9\n ignore 3 9\n"
          "continue\n info breakpoints\n");
    assert_contains(err, counters);
    assert_contains(out, "begun\ntotal 39\n[Inferior 1 (Remote target) exited normally]");
    const char *rest = out;
    for (int breakpoint = 1; breakpoint <= 3; breakpoint++) {
        rest = strstr(rest + 1, "already hit 3 times");
        assert_non_null(rest);
    }
}

static void a_watchpoint_stops_and_a_variable_can_be_set(void **state)
{
    (void)state;
    debug(0, "plain",
          "set var total = 1000\n watch total\n continue\n info threads\n delete\n continue\n");
    assert_contains(out, "Old value = 1000\nNew value = 10");
    assert_contains(out, "(spins on mutex total_lock, which tasklet ");
    assert_contains(out, "total 1072\n");
}

static void a_fault_stops_where_it_is(void **state)
{
    (void)state;
    debug(1, "plain", "set var mode = DIVIDES_BY_ZERO\n continue\n print id\n continue\n");
    assert_contains(err, "tasklet 2 in misbehave: division by zero");
    assert_contains(out, "Thread 3 \"tasklet 2\" received signal SIGABRT");
    assert_contains(out, "/* divides */\n$1 = 2\n[Inferior 1 (Remote target) exited with code 01]");
    debug(1, "plain", "set var mode = DEADLOCKS\n continue\n info threads\n");
    assert_contains(err, "deadlock");
    assert_contains(out, "(ended)");
    assert_contains(out, "(spins on mutex total_lock");
}

static void a_report_stops_before_its_instruction(void **state)
{
    (void)state;
    debug(1, "plain --check",
          "set var mode = USES_AFTER_FREE\n continue\n set $stale = stale\n print stale->key == 5\n"
          "next\n print $stale->key == 5\n continue\n");
    assert_contains(err, "tasklet 1: use after free");
    assert_contains(out, "Thread 2 \"tasklet 1\" received signal SIGSTOP");
    assert_contains(out, "/* uses */\n$1 = 0\n");
    assert_contains(out, "$2 = 1\n");
    assert_contains(err, "the checker made 1 report");
    shell(0, "echo 'block:misbehave' >allowed");
    debug(0, "plain --check --suppress allowed", "set var mode = USES_AFTER_FREE\n continue\n");
    assert_contains(out, "exited normally");
}

static void a_race_stops_in_the_replay(void **state)
{
    (void)state;
    debug_host(1, "PIM_CHECK=1 ./host 3 plain", "continue\n print unguarded\n backtrace\n");
    assert_contains(err, "DPU 1: tasklet 0: data race");
    assert_contains(err, "the checker's replay");
    assert_contains(out, "$1 = 0\n");
    assert_contains(strstr(out, "$1"), at("reads"));
}

static void ctrl_c_stops_a_loop(void **state)
{
    (void)state;
    give_commands("shell echo $PPID >gdb.pid\n set var mode = NEVER_ENDS\n continue\n backtrace\n");
    tool(0, "debug plain -- " BATCH " >said & until grep -q looping said; do kill -0 $! || exit 9; "
            "sleep 0.1; done; kill -INT $(cat gdb.pid); wait $! && cat said");
    assert_contains(out, "received signal SIGINT");
    assert_contains(strstr(out, "#0 "), "misbehave");
}

static void one_dpu_of_a_host_is_followed_through_launches_and_programs(void **state)
{
    (void)state;
    debug_host(0, "./host 9 plain optimised",
               "break misbehave if $tasklet == 1\n continue\n print mode\n print total\n"
               "continue\n print total\n continue\n print total\n");
    assert_contains(out, "$1 = 9\n$2 = 72\n");
    assert_contains(out, "$3 = 144\n");
    assert_contains(out, "$4 = 39\ntwo words");
    assert_contains(out, "the host has ended\n");
    shell(0, "PIM_DEBUG_DPU=3 ./host 0 plain");
    assert_contains(err, "PIM_DEBUG_DPU: gdb was not started");
}

static void what_cannot_be_debugged_is_refused(void **state)
{
    (void)state;
    shell(2, "PIM_GDB=false \"$PIM_EMU\" debug plain");
    assert_contains(err, "PIM_GDB: false is no gdb that knows 32-bit RISC-V");
    shell(2, "mkdir -p empty; PATH=empty PIM_DEBUG_DPU=0 ./host 0 plain");
    assert_contains(err, "Install gdb-multiarch");
    tool(2, "debug " FOLDER "kernels/kernel.c --engine native");
    assert_contains(err, "debug uses the timed engine");
    static uint8_t file[EXECUTABLE_BYTES];
    const uint64_t code = 0;
    const symbol_t symbols[] = {{"NR_TASKLETS", 1, 0, SHN_ABS}, {NULL, 0, 0, 0}};
    write_file("real", file, write_executable(file, &code, sizeof code, symbols));
    tool(2, "debug real");
    assert_contains(err, "a real DPU's executable cannot be debugged");
    give_commands("");
    tool(1, "debug plain -- --no-such-option");
    assert_contains(err, "cannot use gdb");
    debug(1, "plain", "print nonsense\n");
    assert_contains(err, "gdb failed");
}

/* ---- The profile ---- */

enum { RUNNING, SPINNING };

static unsigned long long cycles_in(const char *line, int column)
{
    char *end;
    unsigned long long first = strtoull(line, &end, 10);
    return column == RUNNING ? first : strtoull(end, NULL, 10);
}

/* Of the first row in the text that ends with this name. */
static unsigned long long row(const char *text, const char *name, int column)
{
    assert_contains(text, name);
    const char *line = strstr(text, name);
    while (line[-1] != '\n') {
        line--;
    }
    return cycles_in(line, column);
}

static unsigned long long table_sum(const char *title, int column)
{
    assert_contains(err, title);
    unsigned long long sum = 0;
    const char *line = strchr(strstr(err, title), '\n') + 1;
    for (; line[strspn(line, " ")] != 'r' && *line != '\0'; line = strchr(line, '\n') + 1) {
        sum += cycles_in(line, column);
    }
    return sum;
}

static void lines_and_locks_account_for_the_functions_cycles(void **state)
{
    (void)state;
    tool(0, "run optimised --profile");
    for (int column = RUNNING; column <= SPINNING; column++) {
        assert_int_equal(table_sum("by source line", column) + table_sum("by line of the", column),
                         table_sum("summed over tasklets", column));
    }
    assert_int_equal(table_sum("by the lock", SPINNING),
                     table_sum("summed over tasklets", SPINNING));
    unsigned long long waited = row(err, "  mutex total_lock\n", SPINNING);
    assert_int_equal(row(err, at("locks"), SPINNING), waited);
    assert_true(row(err, "  mutex stripes[2]\n", SPINNING) > waited);
}

static void a_hosts_profile_ends_with_the_total(void **state)
{
    (void)state;
    shell(0, "PIM_PROFILE=1 ./host 0 optimised");
    const char *second = strstr(err, "launch 2 of the first DPU");
    const char *total = strstr(err, "total of the first DPU's 2 launches");
    assert_true(second != NULL && total > second);
    const char *const names[] = {"  push\n", at("locks"), "  mutex total_lock\n"};
    for (size_t index = 0; index < COUNT(names); index++) {
        for (int column = RUNNING; column <= SPINNING; column++) {
            assert_int_equal(row(total, names[index], column),
                             row(err, names[index], column) + row(second, names[index], column));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_session_shows_frames_variables_and_mram),
        cmocka_unit_test(step_enters_a_call_and_stays_in_its_thread),
        cmocka_unit_test(no_hit_is_lost_and_the_cycles_stay),
        cmocka_unit_test(a_watchpoint_stops_and_a_variable_can_be_set),
        cmocka_unit_test(a_fault_stops_where_it_is),
        cmocka_unit_test(a_report_stops_before_its_instruction),
        cmocka_unit_test(a_race_stops_in_the_replay),
        cmocka_unit_test(ctrl_c_stops_a_loop),
        cmocka_unit_test(one_dpu_of_a_host_is_followed_through_launches_and_programs),
        cmocka_unit_test(what_cannot_be_debugged_is_refused),
        cmocka_unit_test(lines_and_locks_account_for_the_functions_cycles),
        cmocka_unit_test(a_hosts_profile_ends_with_the_total),
    };
    return cmocka_run_group_tests(tests, build_programs, leave_shell);
}
