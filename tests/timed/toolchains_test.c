/* Kernels from their source to their cycles. The tests of UPMEM's compiler need one on the PATH. */
#include "support/shell.h"
#include "toolchain/upmem.h"

#include <stdlib.h>

#define LINES "root/tests/timed/kernels/lines.c"
#define CONTRACT "root/tests/cli/kernels/contract*.c"
#define with_upmem(status, ...)                                                                    \
    shell(status, "eval \"$(\"$PIM_EMU\" env --toolchain upmem)\"; " __VA_ARGS__)

static void skip_without_sdk(void)
{
    pim_error_t error;
    char *compiler = pim_find_upmem_compiler(&error);
    bool found = compiler != NULL;
    free(compiler);
    if (!found) {
        skip();
    }
}

static void check_lines(const char *toolchain)
{
    skip_unless("command -v addr2line || command -v llvm-addr2line");
    tool(1, "run " LINES " -DBAD_DMA --tasklets 1 --toolchain %s", toolchain);
    assert_contains(err, "tasklet 0 in main: DMA read");
    assert_contains(err, "lines.c:16\n");
    tool(1, "run " LINES " -DDIVISION --tasklets 1 --toolchain %s", toolchain);
    assert_contains(err, "division by zero");
    assert_contains(err, "lines.c:18\n");
    tool(0, "run " LINES " --tasklets 2 -o lines --toolchain %s && \"$PIM_EMU\" run lines",
         toolchain);
    assert_string_equal(out, "text    -4 2.5 1099511627776%\ntext    -4 2.5 1099511627776%\n");
    assert_contains(err, "warning: tasklet 0 in main: mem_reset takes away what tasklet 1");
    assert_contains(err, "lines.c:23\n");
}

static void the_stand_in_names_lines(void **state)
{
    (void)state;
    check_lines("standin");
}

static void a_real_program_names_lines(void **state)
{
    (void)state;
    skip_without_sdk();
    check_lines("upmem");
}

static void a_missing_sdk_is_named(void **state)
{
    (void)state;
    /* An installation has copies of the stand-ins. */
    shell(1, "cp -R root/emu/toolchain/bin copies && "
             "PATH=root/emu/toolchain/bin:copies \"$PIM_EMU\" run " LINES " --toolchain upmem");
    assert_contains(err, "needs UPMEM's dpu-upmem-dpurte-clang on the PATH");
}

static void real_code_keeps_the_contract(void **state)
{
    (void)state;
    skip_without_sdk();
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        tool(0, "run " CONTRACT " --toolchain upmem --design %s --tasklets 24", design->name);
    }
    tool(0, "run " CONTRACT " --toolchain upmem --model v1B --tasklets 16");
    tool(0, "run " CONTRACT " --toolchain upmem --tasklets 1");
}

static void real_code_is_measured(void **state)
{
    (void)state;
    skip_without_sdk();
    static const char *const commands[] = {"size --design fast",
                                           "bench micro --design fast --tasklets 1"};
    for (size_t index = 0; index < COUNT(commands); index++) {
        tool(0, "%s >standin && \"$PIM_EMU\" %s --toolchain upmem >upmem", commands[index],
             commands[index]);
        shell(0, "grep '^fast' standin >row && grep '^fast' upmem >real && ! cmp row real");
    }
}

static void the_recipes_build_with_a_real_sdk(void **state)
{
    (void)state;
    skip_without_sdk();
    skip_unless("command -v make && command -v llvm-ar");
    with_upmem(0,
               "cp " EXAMPLES "kv/*.[ch] " EXAMPLES "kv/Makefile . && make -s PIM=root && ./kv 2");
    assert_contains(out, " 0 wrong answers");
    static const char *const models[] = {"v1A", "v1B"};
    for (size_t index = 0; index < COUNT(models); index++) {
        with_upmem(
            0,
            "M=%s; meson setup $M \"$ROOT\" --cross-file root/src/dpu/upmem-$M.ini -Dwerror=true "
            "&& "
            "ninja -C $M && dpu-upmem-dpurte-clang -O2 -mcpu=$M -DNR_TASKLETS=16 -Iroot/include "
            "-o kernel kernel.c $M/src/dpu/libpim_malloc.a && ./kv 2",
            models[index]);
        assert_contains(out, " 0 wrong answers");
        pim_error_t error;
        pim_program_t *program = pim_program_open("kernel", &error);
        assert_non_null(program);
        assert_string_equal(pim_program_instruction_set(program), "DPU");
        assert_string_equal(program->model->name, models[index]);
        pim_program_close(program);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stand_in_names_lines),
        cmocka_unit_test(a_missing_sdk_is_named),
        cmocka_unit_test(a_real_program_names_lines),
        cmocka_unit_test(real_code_keeps_the_contract),
        cmocka_unit_test(real_code_is_measured),
        cmocka_unit_test(the_recipes_build_with_a_real_sdk),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
