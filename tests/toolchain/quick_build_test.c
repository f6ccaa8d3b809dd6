/* How often a build starts the compiler, and that compiling our libraries as one file each costs a
 * program nothing. The first test fills the cache for the others. */
#include "support/shell.h"
#include "toolchain/toolchain_config.h"

#include <stdlib.h>
#include <string.h>

#define LIST "root/docs/examples/list.c"
#define SUM "sum 80800, heap PIM_OK\n"

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

/* Puts a script that counts its calls between the tool and each compiler. */
static int count_compilers(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    shell(0, "mkdir bin && for pair in \"clang ${PIM_CLANG:-clang}\" 'cc cc'; do set -- $pair; "
             "printf '#!/bin/sh\\necho >>\"%%s\"\\n${DELAY:-}\\nexec \"%%s\" \"$@\"\\n' "
             "\"$PWD/launches\" \"$(command -v \"$2\")\" >bin/$1; done; chmod +x bin/*");
    return setenv("PIM_CLANG", "bin/clang", 1) | setenv("PIM_CACHE_DIR", "cache", 1);
}

/* How many compilers a command starts. What it prints is in the file `printed`. */
static long launches(const char *command)
{
    shell(0, ": >launches; (%s) >printed && wc -l <launches", command);
    return strtol(out, NULL, 10);
}

static void assert_printed(const char *text)
{
    shell(0, "cat printed");
    assert_string_equal(out, text);
}

static void a_kernel_takes_few_launches_of_clang(void **state)
{
    (void)state;
    assert_in_range(launches("\"$PIM_EMU\" run " LIST), 1, 16);
    assert_printed(SUM);
    assert_in_range(launches("\"$PIM_EMU\" run " LIST " --tasklets 2"), 1, 8);
    assert_in_range(launches("\"$PIM_EMU\" run " LIST), 1, 2); /* no code is generated */
    assert_printed(SUM);
}

static void the_stand_in_compiler_shares_the_cache(void **state)
{
    (void)state;
    assert_in_range(launches("eval \"$(\"$PIM_EMU\" env)\" && "
                             "dpu-upmem-dpurte-clang -O2 -DNR_TASKLETS=2 " LIST),
                    1, 3); /* for the kernel alone */
}

static void a_changed_header_is_noticed(void **state)
{
    (void)state;
    write_text("k.c", "#include \"status.h\"\nint main(void) { return STATUS; }\n");
    write_text("status.h", "#define STATUS 0\n");
    tool(0, "run k.c");
    write_text("status.h", "#define STATUS 5\n");
    tool(1, "run k.c");
    assert_contains(err, "returned 5");
}

static void a_changed_file_that_assembly_embeds_is_noticed(void **state)
{
    (void)state;
    write_text("k.c", "__asm__(\".data\\nstatus: .incbin \\\"status\\\"\");\n"
                      "extern char status;\nint main(void) { return status - '0'; }\n");
    write_text("status", "0");
    tool(0, "run k.c");
    write_text("status", "5");
    tool(1, "run k.c");
    assert_contains(err, "returned 5");
}

static void a_long_wait_says_what_it_is_for(void **state)
{
    (void)state;
    write_text("slow.c", "int slow;\n");
    shell(0, "DELAY='sleep 1.2' PIM_PROGRESS= \"$PIM_EMU\" cc -c slow.c");
    assert_string_equal(err, "pim-emu: compiling slow.c...\n");
}

/* The program has all 56 bits, and names of its own that the runtime has too. */
static void a_program_gets_only_what_it_uses(void **state)
{
    (void)state;
    write_text("k.c", "#include <atomic_bit.h>\n#include <barrier.h>\n"
                      "ATOMIC_BIT_INIT(spare)[55];\nBARRIER_INIT(all, 1);\n"
                      "int abs(int value) { return 0; }\n"
                      "int main(void) { barrier_wait(&all); return abs(7); }\n");
    tool(0, "cc -O2 -fno-builtin -o k k.c && \"$PIM_EMU\" run k");
    skip_unless("command -v nm");
    shell(0, "nm k");
    assert_contains(out, " barrier_wait\n");
    static const char *const unused[] = {"_lock\n", " __sys_heap_pointer\n", " __errno\n", "mem"};
    for (size_t index = 0; index < COUNT(unused); index++) {
        assert_null(strstr(out, unused[index]));
    }
}

/* This one needs an object for each of our sources, and so keeps to the usual cache. */
static void a_program_may_define_any_name_of_the_runtime(void **state)
{
    (void)state;
    write_text("k.c", "#include <alloc.h>\n"
                      "static long room[16];\n"
                      "void *mem_alloc(size_t bytes) { return room; }\n"
                      "int main(void) { return fsb_get(fsb_alloc(8, 4)) != room; }\n");
    shell(0, "unset PIM_CACHE_DIR PIM_CLANG; \"$PIM_EMU\" run k.c --tasklets 1");
}

static void a_program_may_compile_the_allocator_itself(void **state)
{
    (void)state;
    shell(0, "unset PIM_CACHE_DIR PIM_CLANG; \"$PIM_EMU\" run " LIST " root/src/pim_malloc.c");
    assert_string_equal(out, SUM);
}

static void a_native_kernel_links_what_is_built(void **state)
{
    (void)state;
    if (!PIM_HAS_PLAIN_LIBRARIES) {
        skip();
    }
    assert_in_range(launches("CC= PATH=$PWD/bin:$PATH \"$PIM_EMU\" run --engine native " LIST), 1,
                    4);
    assert_printed(SUM);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_kernel_takes_few_launches_of_clang),
        cmocka_unit_test(the_stand_in_compiler_shares_the_cache),
        cmocka_unit_test(a_changed_header_is_noticed),
        cmocka_unit_test(a_changed_file_that_assembly_embeds_is_noticed),
        cmocka_unit_test(a_long_wait_says_what_it_is_for),
        cmocka_unit_test(a_program_gets_only_what_it_uses),
        cmocka_unit_test(a_program_may_define_any_name_of_the_runtime),
        cmocka_unit_test(a_program_may_compile_the_allocator_itself),
        cmocka_unit_test(a_native_kernel_links_what_is_built),
    };
    return cmocka_run_group_tests(tests, count_compilers, leave_shell);
}
