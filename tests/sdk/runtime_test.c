/* The DPU-side headers, runtime and C library, where they follow UPMEM's in detail. */
#include "support/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KERNELS "root/tests/sdk/kernels/"
#define lenient(status, ...) shell(status, "PIM_STRICT=0 \"$PIM_EMU\" " __VA_ARGS__)

static void write_kernel(const char *headers, const char *definitions, const char *body)
{
    FILE *file = fopen("k.c", "w");
    assert_non_null(file);
    for (size_t length; (length = strcspn(headers, " ")) != 0; headers += strspn(headers, " ")) {
        assert_true(fprintf(file, "#include <%.*s.h>\n", (int)length, headers) > 0);
        headers += length;
    }
    assert_true(fprintf(file, "%s\nint main(void)\n{\n%s\nreturn 0;\n}\n", definitions, body) > 0);
    assert_int_equal(fclose(file), 0);
}

static void run_on_both_engines(const char *kernel, unsigned tasklets, const char *expected)
{
    tool(0, "run " KERNELS "%s --tasklets %u", kernel, tasklets);
    assert_string_equal(out, expected);
    assert_string_equal(err, "");
    tool(0, "run " KERNELS "%s --tasklets %u --engine native", kernel, tasklets);
    assert_string_equal(out, expected);
    assert_string_equal(err, "");
}

static void macros_and_constants_are_the_sdks(void **state)
{
    (void)state;
    run_on_both_engines("declarations.c", 1, "done\n");
}

static void builtins_compute_what_their_instructions_do(void **state)
{
    (void)state;
    run_on_both_engines("builtins.c", 1, "-6\n");
}

static void the_buddy_allocator_keeps_blocks_apart(void **state)
{
    (void)state;
    run_on_both_engines("buddy.c", 1, "done\n");
}

static void queues_in_wram_give_an_output_for_each_input(void **state)
{
    (void)state;
    run_on_both_engines("fifo.c", 3, "20 20 12 12 ");
}

static void copies_reach_any_address(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "copies.c --tasklets 1");
    assert_string_equal(out, "done\n");
}

/* With UPMEM's runtime the same kernel gives 109 to 123. */
static void copies_in_mram_cost_a_loop_of_dmas(void **state)
{
    (void)state;
    tool(0, "run " KERNELS "costs.c --tasklets 1");
    char *next = out;
    for (int call = 0; call < 6; call++) {
        assert_in_range(strtoul(next, &next, 10), 90, 130);
    }
}

/* Each snippet compiles after its header alone. */
static void headers_imply_what_the_sdks_do(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"stdint", "unsigned x = UINT_MAX + CHAR_BIT; extern unsigned long y; extern uint64_t y;"},
        {"limits", "unsigned x = UINT32_MAX + SIZE_MAX + INT_LEAST8_MAX + WORD_BIT;"},
        {"defs", "__host char x[] = __STR(DPU_NR_THREADS); thread_id_t y = __FAULT_HALT__;"},
        {"stdio", "__mram size_t x; STDOUT_BUFFER_INIT(8)\nint y;"},
        {"stdlib", "__dma_aligned size_t x; __NO_RETURN void f(void); void (*y)(void) = abort;"},
        {"assert", "static_assert(__CONCAT(__FAULT_, HALT__) == 4, \"\");"},
        {"errno", "static int f(void) { return (int)me() + errno; } char x[ENOMEM == 49];"},
        {"alloc", "__host fsb_allocator_t x; void *(*y)(size_t) = buddy_alloc;"},
        {"mram", "uint8_t x[DPU_NR_THREADS]; __mram_ptr void *y = DPU_MRAM_HEAP_POINTER;"},
        {"mram_unaligned", "VMUTEX_INIT(x, 8, 1); MUTEX_INIT(y); static_assert(true, \"\");"},
        {"mutex", "sysname_t x; bool y; ATOMIC_BIT_INIT(z);"},
        {"mutex_pool", "static_assert(INT_MAX > 0, __STR(1));"},
        {"seqread", "char x[] = __STR(SEQREAD_CACHE_SIZE); void f(void *p) { (void)mram_read; }"},
        {"dpuruntime", "uint8_t x[__DPU_MRAM_SIZE_LOG2]; void f(void) { __builtin_nop_(); }"},
        {"inttypes", "char x[] = PRIuLEAST64 PRIxFAST8; imaxdiv_t y;"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_kernel(cases[index][0], cases[index][1], "");
        shell(0, "mv k.c implied_%s.c", cases[index][0]);
    }
    with_sdk(0, "dpu-clang -fsyntax-only implied_*.c");
}

static void what_only_earlier_releases_gave_is_a_warning(void **state)
{
    (void)state;
    static const char *const cases[][4] = {
        {"defs", "uint32_t x;", "", "uint32_t"},
        {"sem", "barrier_t all;", "", "barrier_t"},
        {"handshake", "", "me();", "defs_h"},
        {"sem", "SEMAPHORE_INIT(many, 200);", "", "below 128"},
        {"assert", "", "(void)(assert(1), 0);", "expected expression"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_kernel(cases[index][0], cases[index][1], cases[index][2]);
        with_sdk(0, "PIM_STRICT=0 dpu-clang -c k.c");
        assert_contains(err, "warning");
        assert_contains(err, cases[index][3]);
        with_sdk(1, "dpu-clang -c k.c");
    }
}

static void what_needs_the_real_toolchain_fails_by_name(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"built_ins", "int r; __builtin_addc_rrr(r, 1, 2);", "__builtin_addc_rrr"},
        {"perfcounter", "perfcounter_get_both(true);", "needs -mcpu=v1B"},
        {"devprivate", "tell(1, \"2\");", "tell is not supported"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_kernel(cases[index][0], "", cases[index][1]);
        with_sdk(1, "dpu-clang k.c");
        assert_contains(err, cases[index][2]);
    }
}

/* A lone tasklet issues an instruction every 11 cycles. */
static void only_a_v1b_counts_cycles_and_instructions_at_once(void **state)
{
    (void)state;
    write_kernel("perfcounter stdio", "",
                 "perfcounter_config(COUNT_ENABLE_BOTH, true);\n"
                 "#ifdef __dpu_v1B__\n"
                 "for (volatile int pass = 0; pass < 1000; pass++) {}\n"
                 "perfcounter_pair_t both = perfcounter_get_both(false);\n"
                 "printf(\"%lu\", (both.cycles + both.instr / 2) / both.instr);\n"
                 "#endif");
    with_sdk(0, "dpu-clang -O2 -mcpu=v1B k.c && \"$PIM_EMU\" run a.out");
    assert_string_equal(out, "11");
    tool(1, "run k.c --tasklets 1");
    assert_contains(err, "only a v1B counts both");
}

static void printf_has_the_sdks_formats(void **state)
{
    (void)state;
    write_kernel("stdio stdint", "volatile uint64_t wide = 0x100000005;",
                 "printf(\"%b %p %6p %lu %lx %Lf %c|\", 6, (void *)0, (void *)26, wide, wide, "
                 "0.5, 'a');\n"
                 "printf(\"%d %u %ld %s|\", 1, wide, -2, \"end\");\n"
                 "(printf)(\"%lu %d\", wide, 3);");
    tool(0, "run k.c --tasklets 1");
    assert_string_equal(out, "01100000000000000000000000000000 (nil)   0x1a 4294967301 100000005 "
                             "0.500000 a|1 5 -2 end|4294967301 3");
}

static void a_format_that_the_sdk_lacks_is_a_warning(void **state)
{
    (void)state;
    write_kernel("stdio", "", "printf(\"%hhd %*d %g\", (char)1, 3, 4, 0.5);");
    lenient(0, "run k.c --tasklets 1");
    assert_string_equal(out, "1   4 0.5");
    assert_contains(err, "in main: UPMEM's printf cannot print %hhd");
    tool(1, "run k.c --tasklets 1");
    write_kernel("stdio", "", "printf(\"%y\");");
    tool(1, "run k.c --tasklets 1");
    assert_contains(err, "unknown printf conversion %y");
}

/* On a DPU each of these lines is a record of 16 bytes. */
static void a_log_that_hardware_would_lose_is_a_warning(void **state)
{
    (void)state;
    write_kernel("stdio", "STDOUT_BUFFER_INIT(64);",
                 "for (int line = 0; line < LINES; line++) printf(\"%d\\n\", line);");
    tool(0, "run k.c --tasklets 1 -DLINES=3");
    assert_string_equal(err, "");
    tool(0, "run k.c --tasklets 1 -DLINES=4");
    assert_string_equal(out, "0\n1\n2\n3\n");
    assert_contains(err, "the log of 64 bytes is full");
}

/* Handshakes take 24 of a v1A's 56, and printf and mem_alloc one each. */
static void atomic_bits_are_counted_as_in_the_sdk(void **state)
{
    (void)state;
    write_kernel("alloc atomic_bit handshake stdio", "ATOMIC_BIT_INIT(unused)[BITS];",
                 "handshake_notify(); puts(mem_alloc(1));");
    with_sdk(0, "dpu-clang -DBITS=30 k.c");
    with_sdk(1, "dpu-clang -DBITS=31 k.c");
    assert_contains(err, "57 atomic bits");
    with_sdk(0, "PIM_STRICT=0 dpu-clang -DBITS=31 k.c");
    assert_contains(err, "57 atomic bits");
    with_sdk(1, "PIM_STRICT=0 dpu-clang -DBITS=56 k.c");
}

static void mem_reset_warns_when_it_takes_anothers_memory(void **state)
{
    (void)state;
    write_kernel("alloc barrier defs", "BARRIER_INIT(all, 2);",
                 "if (me() == OWNER) mem_alloc(8);\n"
                 "barrier_wait(&all);\n"
                 "if (me() == 0) mem_reset();");
    tool(0, "run k.c --tasklets 2 -DOWNER=0");
    assert_string_equal(err, "");
    tool(0, "run k.c --tasklets 2 -DOWNER=1");
    assert_contains(err, "tasklet 0 in main: mem_reset takes away what tasklet 1 got");
    assert_contains(err, "k.c:9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(macros_and_constants_are_the_sdks),
        cmocka_unit_test(builtins_compute_what_their_instructions_do),
        cmocka_unit_test(the_buddy_allocator_keeps_blocks_apart),
        cmocka_unit_test(queues_in_wram_give_an_output_for_each_input),
        cmocka_unit_test(copies_reach_any_address),
        cmocka_unit_test(copies_in_mram_cost_a_loop_of_dmas),
        cmocka_unit_test(headers_imply_what_the_sdks_do),
        cmocka_unit_test(what_only_earlier_releases_gave_is_a_warning),
        cmocka_unit_test(what_needs_the_real_toolchain_fails_by_name),
        cmocka_unit_test(only_a_v1b_counts_cycles_and_instructions_at_once),
        cmocka_unit_test(printf_has_the_sdks_formats),
        cmocka_unit_test(a_format_that_the_sdk_lacks_is_a_warning),
        cmocka_unit_test(a_log_that_hardware_would_lose_is_a_warning),
        cmocka_unit_test(atomic_bits_are_counted_as_in_the_sdk),
        cmocka_unit_test(mem_reset_warns_when_it_takes_anothers_memory),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
