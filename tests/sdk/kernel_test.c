/* The DPU-side API on both engines, and the stand-ins for UPMEM's tools. */
#include "support/shell.h"

#include <stdlib.h>
#include <string.h>

#define KERNELS "root/tests/sdk/kernels/"

static void the_basics_agree_on_both_engines(void **state)
{
    (void)state;
    static const char expected[] = "aabcd | 2.50|-1234567890 -123|00ff|z%|1240\n";
    tool(0, "run " KERNELS "basics.c");
    assert_string_equal(out, expected);
    tool(0, "run " KERNELS "basics.c --seed 3");
    assert_string_equal(out, expected);
}

static void tasklets_wait_for_each_other(void **state)
{
    (void)state;
    static const char *const ways[] = {"--tasklets 3", "--tasklets 24", "--seed 1",
                                       "--sanitize thread"};
    for (size_t index = 0; index < COUNT(ways); index++) {
        tool(0, "run " KERNELS "tasklets.c %s", ways[index]);
        assert_string_equal(out, "done\n");
    }
}

static void memory_is_reached_at_any_address(void **state)
{
    (void)state;
    static const char *const ways[] = {"", "-DSEQREAD_CACHE_SIZE=32", "--sanitize address"};
    for (size_t index = 0; index < COUNT(ways); index++) {
        tool(0, "run " KERNELS "memory.c --tasklets 1 %s", ways[index]);
        assert_string_equal(out, "done\n");
    }
}

static void the_c_library_agrees_with_the_hosts(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "libc.c --tasklets 1 --engine native >expected");
    tool(0, "run " KERNELS "libc.c --tasklets 1 | diff expected - && cat expected");
    assert_contains(out, "12345678901234 ffffffff -3\n");
    assert_contains(out, "DPU-7X\nx7-upd\ndpu-7\nInvalid argument\n");
}

static void what_a_dpu_lacks_fails_to_build_by_name(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"stdlib.h", "return malloc(8) != 0;", "malloc"},
        {"math.h", "return 0;", "math.h"},
        {"time.h", "return 0;", "time.h"},
        {"mram.h", "long long w[2]; mram_read(DPU_MRAM_HEAP_POINTER, w, 12); return 0;",
         "multiple of 8"},
        {"pim_malloc.h", "char *p = pim_malloc(8); return *p;", "address space"},
        {"mutex_pool.h", "return 0; } MUTEX_POOL_INIT(p, 3); void f(void) {", "power_of_2"},
        {"defs.h", "static volatile char big[70000]; return big[me()];", "too large for WRAM"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        with_sdk(
            1,
            "printf '#include <%s>\\nint main(void) { %s }\\n' >bad.c; dpu-clang -O2 -o bad bad.c",
            cases[index][0], cases[index][1]);
        assert_contains(err, cases[index][2]);
        shell(1, "test -e bad");
    }
    with_sdk(1, "dpu-clang -mcpu=v1B -DNR_TASKLETS=17 " KERNELS "echo.c");
    assert_contains(err, "a v1B DPU runs 1 to 16");
    with_sdk(1, "dpu-pkg-config --libs dpu-other");
    assert_contains(err, "'dpu-other' is not supported");
}

static void a_makefile_builds_the_key_value_store(void **state)
{
    (void)state;
    skip_unless("command -v make");
    with_sdk(0, "cp " EXAMPLES "kv/*.[ch] " EXAMPLES "kv/Makefile . && make -s PIM=root");
    assert_string_equal(err, "");
    shell(0, "PIM_TIMING=1 PIM_JOBS=1 ./kv 70 >one 2>&1; PIM_TIMING=1 PIM_JOBS=5 ./kv 70 2>&1 | "
             "diff one - && cat one");
    assert_contains(out, "8960 keys on 70 DPUs in 13 launches: 0 wrong answers\n");
    /* 4 B and 32 KB in at a rank's 9,700 MB/s, with 250 and 30 us of set-up; 32 KB out at 3,400. */
    assert_contains(out, "0.496        0.647\n");
    shell(0, "PIM_CHECK=1 ./kv 2");
    assert_string_equal(err, "");
    /* The first of two DPUs gets 130 keys, of which 65 are put again and 44 deleted. */
    shell(0, "PIM_RECORD=trace PIM_PROFILE=1 ./kv 2");
    assert_contains(strstr(err, "launch 2 of the first DPU"), "  main\n");
    tool(0, "bench trace trace --design fast");
    assert_contains(out, "130 allocations, 65 reallocs and 44 frees");
    shell(0, "PIM_RECORD=absent/trace ./kv 1");
    assert_contains(err, "PIM_RECORD records nothing: absent/trace: No such file");
    shell(1, "PIM_CYCLE_LIMIT=1000 ./kv 3");
    assert_contains(err, "DPU 0: tasklet");
    assert_contains(err, "3 DPUs faulted");
    assert_contains(err, "dpu_launch(store->set, DPU_SYNCHRONOUS)");
}

static void objects_and_archives_link(void **state)
{
    (void)state;
    skip_unless("command -v llvm-ar && test -x kv");
    with_sdk(0, "dpu-clang -flto=thin -O2 -D NR_TASKLETS=4 -c kernel.c -MD -MF kernel.d && llvm-ar "
                "rc libkv.a kernel.o &&"
                "dpu-clang -flto=thin -DNR_TASKLETS=4 -L . -lkv -Wl,--gc-sections && ./kv 1 a.out "
                "&& grep kv.h kernel.d");
}

static void a_python_program_drives_dpus(void **state)
{
    (void)state;
    with_sdk(0,
             "dpu-clang -O2 -o echo " KERNELS "echo.c && python3 -B root/tests/sdk/python_host.py");
    assert_string_equal(out, "done\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_basics_agree_on_both_engines),
        cmocka_unit_test(tasklets_wait_for_each_other),
        cmocka_unit_test(memory_is_reached_at_any_address),
        cmocka_unit_test(the_c_library_agrees_with_the_hosts),
        cmocka_unit_test(what_a_dpu_lacks_fails_to_build_by_name),
        cmocka_unit_test(a_makefile_builds_the_key_value_store),
        cmocka_unit_test(objects_and_archives_link),
        cmocka_unit_test(a_python_program_drives_dpus),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
