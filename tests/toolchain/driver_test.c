/* The command lines that build systems give to dpu-upmem-dpurte-clang. */
#include "support/shell.h"

#include <string.h>

#define RUN " && \"$PIM_EMU\" run "

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

static int write_sources(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    write_text("limit.h", "int limit(void);\n");
    write_text("limit.c", "int limit(void) { return 0; }\n");
    write_text("count.c", "#include <stdio.h>\nint main(void) { putchar('0' + NR_TASKLETS); }\n");
    write_text("frame.c", "#include \"limit.h\"\n"
                          "int main(void) {\n"
                          "    volatile char big[400];\n"
                          "    for (int index = 0; index < limit(); index++) big[index] = 1;\n"
                          "}\n");
    return 0;
}

/* Only across files can the optimiser see that the array is never used. */
static void link_time_optimisation_crosses_files_and_archives(void **state)
{
    (void)state;
    tool(1, "cc -O2 -DSTACK_SIZE_DEFAULT=256 frame.c limit.c" RUN "a.out");
    assert_contains(err, "stack overflow");
    tool(0, "cc -O2 -flto=thin -c frame.c limit.c");
    tool(0, "cc -DSTACK_SIZE_DEFAULT=256 frame.o limit.o" RUN "a.out");
    skip_unless("command -v llvm-ar");
    shell(0, "llvm-ar rc liblimit.a limit.o");
    tool(0, "cc -flto -DSTACK_SIZE_DEFAULT=256 frame.o -L. -l limit" RUN "a.out");
}

static void dependencies_name_the_object(void **state)
{
    (void)state;
    shell(0, "mkdir 'a b' && cp frame.c limit.h 'a b'");
    tool(0, "cc -MMD -c 'a b/frame.c' -o 'a b/my.o' && cat 'a b/my.d'");
    assert_string_equal(out, "a\\ b/my.o: a\\ b/frame.c a\\ b/limit.h\n");
    tool(0, "cc -MD -MT target -MF deps -o frame.o -c frame.c && cat deps");
    assert_string_equal(out, "target: frame.c limit.h\n");
}

static void flags_of_real_builds_are_taken(void **state)
{
    (void)state;
    write_text("flags", "-target dpu-upmem-dpurte -march=v1B -fPIC -g0 -fstack-size-section\n"
                        "-Wl,--defsym=NR_TASKLETS=2 -Xlinker --gc-sections -o 'two tasklets'\n");
    tool(0, "cc -Werror @flags -x c - <count.c" RUN "'two tasklets'");
    assert_string_equal(out, "22");
    tool(0, "cc -E -dM -xc /dev/null");
    assert_contains(out, "#define DPU 1\n");
    assert_contains(out, "#define NR_TASKLETS 1\n");
    assert_null(strstr(out, "__arm__"));
    tool(0, "cc -S limit.c && grep '^limit:' limit.s");
    tool(0, "cc -Wl,--version");
    assert_contains(out, "LLD");
}

static void wrong_flags_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"-mcpu=v2 count.c", "v1A and v1B"},
        {"-Wl,-Tmine.lds count.c", "linker script"},
        {"-shared count.c", "-shared is not"},
        {"@absent", "@absent: "},
        {"@itself", "nest too deeply"},
        {"count.c -o", "-o needs a value"},
        {"-c count.c limit.c -o both.o", "2 sources"},
    };
    write_text("itself", "@itself");
    for (size_t index = 0; index < COUNT(cases); index++) {
        tool(1, "cc %s", cases[index][0]);
        assert_contains(err, cases[index][1]);
    }
}

static void a_clang_without_risc_v_is_passed_over(void **state)
{
    (void)state;
    shell(0,
          "mkdir apple && printf '#!/bin/sh\\necho Apple clang version 15.0.0\\n' >apple/clang && "
          "chmod +x apple/clang");
    shell(1, "PIM_CLANG=apple/clang \"$PIM_EMU\" cc -c limit.c");
    assert_contains(err, "RISC-V target");
    shell(0,
          "ln -s \"$(command -v clang)\" apple/clang-19; PATH=$PWD/apple:$PATH \"$PIM_EMU\" cc -c "
          "limit.c");
}

static void the_cache_drops_only_its_own_old_files(void **state)
{
    (void)state;
    shell(0, "mkdir cache && cd cache && touch 1111111111111111.o && "
             "touch -t 202001010000 0123456789abcdef.o notes.o");
    shell(0, "PIM_CACHE_DIR=cache \"$PIM_EMU\" cc -c limit.c && cd cache && ls *.o");
    assert_string_equal(out, "1111111111111111.o\nnotes.o\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(link_time_optimisation_crosses_files_and_archives),
        cmocka_unit_test(dependencies_name_the_object),
        cmocka_unit_test(flags_of_real_builds_are_taken),
        cmocka_unit_test(wrong_flags_are_named),
        cmocka_unit_test(a_clang_without_risc_v_is_passed_over),
        cmocka_unit_test(the_cache_drops_only_its_own_old_files),
    };
    return cmocka_run_group_tests(tests, write_sources, leave_shell);
}
