/* What a kernel means on the stand-in, and what it is warned of. */
#include "support/shell.h"

#include <stdlib.h>
#include <string.h>

#define MEANING "root/tests/toolchain/kernels/meaning.c"
#define BUILD_MEANING "cc -Wall -Wextra -Werror -DNR_TASKLETS=3 -o k " MEANING
#define PRINTED "-8589934591 1ffffffff\n"
#define LATER_CLANG "{ command -v clang-22 || command -v clang-19; }"
#define LENIENT "PIM_STRICT=0 \"$PIM_EMU\" "

static void write_kernel(const char *text)
{
    write_file("k.c", text, strlen(text));
}

static void c_means_what_it_does_on_a_dpu(void **state)
{
    (void)state;
    static const char *const levels[] = {"-O0 -DSTACK_SIZE_DEFAULT=2048", "-O2", "-Os -flto"};
    for (size_t index = 0; index < COUNT(levels); index++) {
        tool(0, BUILD_MEANING " %s && \"$PIM_EMU\" run k", levels[index]);
        assert_string_equal(out, PRINTED);
        assert_string_equal(err, "");
    }
}

/* From clang 20 on, the front end is another target's. */
static void a_later_clang_agrees(void **state)
{
    (void)state;
    skip_unless("test -z \"$PIM_CLANG\" && " LATER_CLANG);
    shell(0,
          "PIM_CLANG=$(" LATER_CLANG ") \"$PIM_EMU\" " BUILD_MEANING " -O2 && \"$PIM_EMU\" run k");
    assert_string_equal(out, PRINTED);
    assert_string_equal(err, "");
}

static void what_upmem_refuses_is_a_warning_unless_strict(void **state)
{
    (void)state;
    static const char *const warnings[] = {
        "k.c:4: UPMEM's compiler refuses parameters of main",
        "k.c:6: UPMEM's compiler refuses a variable-length array",
        "k.c:7: UPMEM's compiler refuses a DMA with 'buffer'",
        "k.c:8: UPMEM's compiler refuses a cast between",
    };
    write_kernel("#include <mram.h>\n"
                 "volatile int count = 4; __mram_ptr int *volatile far; volatile char odd = 1;\n"
                 "char buffer[8];\n"
                 "int main(int n, char **words)\n"
                 "{\n"
                 "    volatile int array[count];\n"
                 "    mram_read(DPU_MRAM_HEAP_POINTER, buffer, 8);\n"
                 "    return array[0] = *(int *)far + odd - 1;\n"
                 "}\n");
    for (int strict = 0; strict < 2; strict++) {
        shell(strict, "rm -f k; PIM_STRICT=%d \"$PIM_EMU\" cc -O2 -o k k.c && \"$PIM_EMU\" run k",
              strict);
        for (size_t index = 0; index < COUNT(warnings); index++) {
            assert_contains(err, warnings[index]);
        }
    }
    shell(1, "test -e k");
}

static void each_kind_of_warning_comes_once_with_a_count(void **state)
{
    (void)state;
    write_kernel("#include <mram.h>\n#include <string.h>\n"
                 "__mram_ptr char *volatile far; char *volatile near;\n"
                 "#define CAST near = (char *)far;\n"
                 "void cast(void) { CAST\n CAST\n CAST\n CAST\n CAST\n CAST\n CAST }\n"
                 "int find(void) { return strchr(far, *near) != NULL; }\n"
                 "int compare(void) { return strncmp(near, far, 9); }\n"
                 "int copy(void) { memcpy(near, far, 9); return (int)strlen(near); }\n");
    shell(0, LENIENT "cc -w -O2 -c k.c 2>said && wc -l <said && cat said >&2");
    assert_int_equal(strtol(out, NULL, 10), 2);
    assert_contains(err, "k.c:5: UPMEM's compiler refuses a cast");
    assert_contains(err, "(7 places in this file; also k.c:6, k.c:7, k.c:8, k.c:9, ...)\n");
    assert_contains(err, "k.c:12: strchr is given an MRAM pointer");
    assert_contains(err, "(2 places in this file; also k.c:13: strncmp)\n");
    tool(1, "cc -O2 -c k.c");
    assert_contains(err, "strchr is given an MRAM pointer");
}

static void malloc_is_answered_with_what_a_dpu_has(void **state)
{
    (void)state;
    write_kernel("void *calloc(unsigned, unsigned);\nint main(void) { return !calloc(1, 8); }\n");
    tool(1, "run k.c");
    assert_contains(err, "a DPU has no calloc. For MRAM use pim_malloc");
    assert_contains(err, "for WRAM use mem_alloc");
}

static void the_headers_and_the_linker_are_held_to_upmems(void **state)
{
    (void)state;
    write_kernel("#include <assert.h>\nint main(void) { return assert(1), 0; }\n");
    shell(0, LENIENT "cc -c k.c");
    assert_contains(err, "warning: k.c:2:");
    tool(1, "cc -c k.c");

    write_kernel("int main(void) { return 0; }\n");
    shell(0, LENIENT "cc -DSTACK_SIZE_DEFAULT=260 -DSTACK_SIZE_TASKLET_1=64 k.c");
    assert_contains(err, "refuses STACK_SIZE_DEFAULT=260");
    assert_contains(err, "refuses STACK_SIZE_TASKLET_1");
    tool(1, "cc -DSTACK_SIZE_DEFAULT=260 k.c");
}

static void unused_atomic_bits_count(void **state)
{
    (void)state;
    write_kernel("#include <atomic_bit.h>\nATOMIC_BIT_INIT(spare)[BITS];\n"
                 "int main(void) { return 0; }\n");
    tool(0, "cc -O2 -DBITS=56 k.c");
    tool(1, "cc -O2 -DBITS=57 k.c");
    assert_contains(err, "needs 57 atomic bits");
}

static void assembly_runs_or_is_named(void **state)
{
    (void)state;
    write_kernel("int main(void)\n{\n    __asm__ volatile(STATEMENT);\n}\n");
    tool(1, "cc -O2 '-DSTATEMENT=\"fault 42\"' -o k k.c && \"$PIM_EMU\" run k");
    assert_contains(err, "in main: fault 42");
    tool(1, "cc -O2 '-DSTATEMENT=\"boot id, 1; and zero, id, 1, ov, .; add r1, r2, r3\"' -o k k.c");
    assert_contains(err, "k.c:3: add r1, r2, r3");
    assert_contains(err, "k.c:3: and zero, id, 1, ov, ."); /* only a sum can overflow */
    assert_contains(err, "k.c:3: boot id, 1");
    assert_contains(err, "--toolchain upmem");
}

static void every_condition_of_assembly_holds_when_it_should(void **state)
{
    (void)state;
    tool(0, "run root/tests/toolchain/kernels/conditions.c --tasklets 3 --cycle-limit 50000000");
    assert_string_equal(err, "");
}

static void an_unrolled_loop_keeps_a_small_frame(void **state)
{
    (void)state;
    write_kernel(
        "long in[128], out[128]; volatile int passes = 2; volatile long total;\n"
        "__attribute__((noinline)) void scan(long *from, long *to) {\n"
        "    for (int pass = 0; pass < passes; pass++) {\n"
        "        long sum = 0;\n"
        "        _Pragma(\"unroll\") for (int i = 0; i < 128; i++) sum += from[i];\n"
        "        _Pragma(\"unroll\") for (int i = 0; i < 128; i++) to[i] += sum;\n"
        "    }\n"
        "}\n"
        "int main(void) { in[5] = 1L << 32; scan(in, out); return out[9] != 2L << 32; }\n");
    tool(0, "cc -O2 -DSTACK_SIZE_DEFAULT=128 -o k k.c && \"$PIM_EMU\" run k");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(c_means_what_it_does_on_a_dpu),
        cmocka_unit_test(a_later_clang_agrees),
        cmocka_unit_test(what_upmem_refuses_is_a_warning_unless_strict),
        cmocka_unit_test(each_kind_of_warning_comes_once_with_a_count),
        cmocka_unit_test(malloc_is_answered_with_what_a_dpu_has),
        cmocka_unit_test(the_headers_and_the_linker_are_held_to_upmems),
        cmocka_unit_test(unused_atomic_bits_count),
        cmocka_unit_test(assembly_runs_or_is_named),
        cmocka_unit_test(every_condition_of_assembly_holds_when_it_should),
        cmocka_unit_test(an_unrolled_loop_keeps_a_small_frame),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
