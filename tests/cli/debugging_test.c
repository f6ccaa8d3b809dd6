/* Keeping a kernel's program, running it again, and finding the line of a fault. */
#include "support/shell.h"

#include <string.h>

static void write_kernel(const char *source)
{
    write_file("kernel.c", source, strlen(source));
}

static void a_kept_timed_program_runs_again_alike(void **state)
{
    (void)state;
    tool(0, "run " EXAMPLES "list.c --tasklets 2 --stats -o 'my list' 2>first");
    tool(0, "run 'my list' --stats 2>second && cmp first second");
    assert_string_equal(out, "sum 10100, heap PIM_OK\n");
    tool(2, "run 'my list' --tasklets 3");
    assert_contains(err, "already compiled, and --tasklets needs C files");
    tool(2, "run 'my list' " EXAMPLES "list.c");
    assert_contains(err, "must be the only file");
    shell(2, "head -c 100 'my list' >cut && \"$PIM_EMU\" run cut");
}

static void a_timed_fault_gives_its_file_and_line(void **state)
{
    (void)state;
    write_kernel("#include <defs.h>\n"
                 "#include <mram.h>\n"
                 "__host unsigned zero, result;\n"
                 "int main(void) {\n"
                 "    static __dma_aligned char buffer[8];\n"
                 "    if (me() == DIVIDER)\n"
                 "        result = 7 / zero;\n"
                 "    if (me() == 1)\n"
                 "        mram_read(DPU_MRAM_HEAP_POINTER + (64 << 20), buffer, 8);\n"
                 "    return 0;\n"
                 "}\n");
    tool(1, "run kernel.c --tasklets 1 -DDIVIDER=0");
    assert_contains(err, "kernel.c:7");
    tool(1, "run kernel.c --tasklets 2 -DDIVIDER=9 -o faulty");
    assert_contains(err, "kernel.c:9");
    tool(1, "run faulty");
    assert_contains(err, "kernel.c:9");
}

static void a_kept_native_program_takes_the_options_of_run(void **state)
{
    (void)state;
    tool(1, "run " EXAMPLES "set/set.c --tasklets 4 --fail-allocation 1 -O0 -o set");
    shell(0, "./set --seed 7 --leaks --record trace && grep -c Alloc trace");
    assert_string_equal(out, "7\n");
    assert_contains(err, "in 6 blocks");
    shell(1, "./set --fail-allocation=1");
    shell(2, "./set --tasklets 2");
    assert_contains(err, "takes --seed");
    shell(2, "./set --seed seven");
}

/* The session of docs/bugs.md. */
static void gdb_stops_in_one_tasklet(void **state)
{
    (void)state;
    skip_unless("gdb -nx -batch -ex run /bin/true | grep 'exited normally'");
    tool(0, "run " EXAMPLES "set/set.c --tasklets 4 --seed 7 -O0 -o set");
    shell(0, "gdb -nx -batch -ex 'break add_key if pim_emu_me == 2' -ex 'run --seed 7' "
             "-ex 'print key' ./set");
    assert_contains(out, "$1 = 4\n");
}

static void main_may_end_without_return_and_the_heap_pointer_is_a_constant(void **state)
{
    (void)state;
    write_kernel("#include <mram.h>\n"
                 "#include <stdio.h>\n"
                 "__mram_ptr char *inbox = (__mram_ptr char *)DPU_MRAM_HEAP_POINTER + 64;\n"
                 "int main();\n"
                 "int main() { *inbox = -1; printf(\"%d\\n\", *inbox); }\n");
    tool(0, "run kernel.c --tasklets 1 --engine native");
    assert_string_equal(out, "-1\n");
}

static void a_flag_that_only_one_tasklet_reads_is_no_race(void **state)
{
    (void)state;
    write_kernel("#include <barrier.h>\n"
                 "#include <defs.h>\n"
                 "#include <pim_malloc.h>\n"
                 "static int ready;\n"
                 "BARRIER_INIT(started, NR_TASKLETS);\n"
                 "int main(void) {\n"
                 "    if (me() == 0 && !ready)\n"
                 "        ready = pim_init(NULL) == PIM_OK;\n"
                 "    barrier_wait(&started);\n"
                 "    return !ready;\n"
                 "}\n");
    tool(0, "run kernel.c --sanitize thread");
    assert_string_equal(err, "");
}

static void leaks_from_one_line_are_listed_together(void **state)
{
    (void)state;
    write_kernel("#include <pim_malloc.h>\n"
                 "int main(void) {\n"
                 "    pim_init(NULL);\n"
                 "    pim_malloc(8), pim_malloc(16);\n"
                 "    pim_malloc(40);\n"
                 "}\n");
    tool(0, "run kernel.c --tasklets 1 --leaks");
    assert_contains(err, "leak: 24 bytes in 2 blocks");
    assert_contains(err, "leak: 40 bytes in 1 block");
}

static void first_mistakes_come_with_advice(void **state)
{
    (void)state;
    write_kernel("#include <pim_malloc.h>\n"
                 "int main(void) {\n"
                 "    __mram_ptr int *block = pim_malloc(8), *unused;\n"
                 "    *block = 1;\n"
                 "}\n");
    tool(1, "run kernel.c --tasklets 1 --engine native");
    assert_contains(err, "crash: access through NULL");
    assert_contains(err, "kernel.c:4");
    assert_contains(err, "--sanitize address");
    tool(1, "run kernel.c --tasklets 1 --sanitize address");
    assert_contains(err, "kernel.c:4");
    tool(0, "run kernel.c --tasklets 1 -Wall");
    assert_contains(err, "unused variable");
    with_sdk(1, "dpu-clang -DNR_TASKLETS=16 -Iroot/include -Iroot/src/dpu " EXAMPLES "list.c "
                "root/src/core/*.c root/src/fast/*.c root/src/dpu/*.c");
    assert_contains(strstr(err, "too large for IRAM"), "Compile with -O2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_kept_timed_program_runs_again_alike),
        cmocka_unit_test(a_timed_fault_gives_its_file_and_line),
        cmocka_unit_test(a_kept_native_program_takes_the_options_of_run),
        cmocka_unit_test(a_flag_that_only_one_tasklet_reads_is_no_race),
        cmocka_unit_test(leaks_from_one_line_are_listed_together),
        cmocka_unit_test(first_mistakes_come_with_advice),
        cmocka_unit_test(gdb_stops_in_one_tasklet),
        cmocka_unit_test(main_may_end_without_return_and_the_heap_pointer_is_a_constant),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
