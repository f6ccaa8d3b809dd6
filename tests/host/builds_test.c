/* Building host programs as applications do: from C, C++, Python and CMake. */
#include "fixture.h"

#define EMBEDDED HERE "programs/embedded.c"
#define ONE_LOG "=== DPU#0x0 ===\ninput 1\n"
#define WARNINGS "-pedantic -Wall -Wextra -Wconversion -Werror "

/* The flags come before the source, where Debian's GCC would drop a plain -ldpu. */
#define FLAGS_FIRST "cc `dpu-pkg-config --cflags --libs dpu` "

static void dpu_pkg_config_gives_a_program_that_runs_in_any_shell(void **state)
{
    (void)state;
    with_sdk(0, FLAGS_FIRST "-std=c99 " WARNINGS "-o embedded " EMBEDDED);
    shell(0, "mkdir elsewhere && cd elsewhere && env -u LD_LIBRARY_PATH ../embedded");
    assert_string_equal(out, ONE_LOG);
    assert_string_equal(err, "");
    with_sdk(0,
             "dpu-pkg-config --exists 'dpu >= 2021' && dpu-pkg-config --libs-only-l dpu && test -f "
             "\"$(dpu-pkg-config --variable=includedir dpu)/dpu/dpu.h\"");
    assert_contains(out, "-ldpu");
}

static void without_pkg_config_the_flags_are_the_same(void **state)
{
    (void)state;
    with_sdk(0, "mkdir few && ln -s \"$(command -v dirname)\" \"$(command -v sed)\" few && "
                "flags=$(PATH=$PWD/few \"$UPMEM_HOME/bin/dpu-pkg-config\" --cflags --libs dpu) && "
                "unset C_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH && "
                "cc $flags -o bare " EMBEDDED " && ./bare");
    assert_string_equal(out, ONE_LOG);
}

/* UPMEM's open host library exports each of these but the last, which stands for its
 * dpu_set_dpu_iterator_from inside our DPU_FOREACH. It does not export dpu_get_common_program. */
static void the_hosts_heap_compiles_as_cxx_and_needs_only_the_sdk(void **state)
{
    (void)state;
    skip_unless("command -v c++");
    with_sdk(0, "c++ -std=c++11 " WARNINGS "$(dpu-pkg-config --cflags dpu) -c -x c++ "
                "root/src/host/pim_host.c && nm -gP pim_host.o | grep ' U' | "
                "grep -oE '(dpu|pim)_[a-z_]*' | LC_ALL=C sort | xargs");
    assert_string_equal(out,
                        "dpu_broadcast_to_symbol dpu_get_nr_dpus dpu_get_program dpu_get_symbol "
                        "dpu_prepare_xfer dpu_push_xfer_symbol dpu_set_dpu_iterator_next "
                        "pim_dpu_first_dpu\n");
}

static void the_sdks_library_names_link_from_cxx_and_into_a_shared_library(void **state)
{
    (void)state;
    skip_unless("command -v c++");
    with_sdk(0, "c++ -x c++ -fPIC -shared -o libembedded.so " EMBEDDED " -ldpu "
                "-ldpu-ufi -ldpufsim -ldpuhw -ldpujni -ldpuverbose -ldpuvpd && "
                "c++ -o shared -L. -lembedded && LD_LIBRARY_PATH=.:$LD_LIBRARY_PATH ./shared");
    assert_string_equal(out, ONE_LOG);
}

static void the_homes_clang_compiles_for_either_side(void **state)
{
    (void)state;
    with_sdk(0, "PATH=$UPMEM_HOME/bin:$PATH; for target in '' --target=dpu-upmem-dpurte; do "
                "echo __DPU__ | clang $target -E -P -xc -; done");
    assert_string_equal(out, "__DPU__\n1\n");
}

static void each_header_stands_alone(void **state)
{
    (void)state;
    with_sdk(
        0, "for header in $(cd \"$UPMEM_HOME/include/dpu\" && ls *.h | grep -v 'probe\\|vpd'); do "
           "printf '#include <%%s>\\nint x;\\n' $header >$header.c; done; "
           "cc -std=c99 " WARNINGS "-fsyntax-only -I\"$UPMEM_HOME/include/dpu\" *.h.c");
    with_sdk(1, "echo '#include <dpu_probe.h>' | cc -xc -fsyntax-only -");
    assert_contains(err, "dpu_probe.h is not supported");
}

static void the_cxx_classes_drive_dpus(void **state)
{
    (void)state;
    skip_unless("command -v c++");
    shell(0,
          "c++ -std=c++11 " WARNINGS "-Iroot/emu/sdk/host/include -c " HERE "programs/classes.cpp");
    with_sdk(0, "c++ -o classes classes.o $(dpu-pkg-config --libs dpu) && ./classes");
    assert_string_equal(err, "");
}

static void the_python_module_drives_dpus(void **state)
{
    (void)state;
    with_sdk(0, "python3 -B " HERE "programs/module.py");
    assert_string_equal(out, "done\n");
}

/* A copy of UPMEM_HOME stands for an installation, or a checkout, with spaces in its path. */
static void a_home_with_spaces_builds_by_hand_and_with_cmake(void **state)
{
    (void)state;
    with_sdk(0, "mkdir 'a b' && cp -RL \"$UPMEM_HOME\" 'a b' && \"$PIM_EMU\" env | "
                "sed \"s|'*$UPMEM_HOME'*|'$PWD/a b/pim-upmem'|g\" >spaced.sh");
    shell(0, ". ./spaced.sh && " FLAGS_FIRST "-o spaced " EMBEDDED " && ./spaced");
    assert_string_equal(out, ONE_LOG);
    skip_unless("command -v cmake && command -v llvm-ar");
    shell(0, ". ./spaced.sh && cmake -GNinja -B spaced-kernel " HERE "project/kernel >log && "
             "ninja -C spaced-kernel >log && \"$PIM_EMU\" run spaced-kernel/worker");
    assert_string_equal(out, "input 1\ninput 1\n");
}

static void a_cmake_project_builds_its_host_and_kernel(void **state)
{
    (void)state;
    skip_unless("command -v cmake && command -v llvm-ar");
    with_sdk(0, "cmake -GNinja -B project " HERE "project && ninja -C project");
    shell(0, "env -u LD_LIBRARY_PATH project/by_variables");
    assert_string_equal(out, ONE_LOG "input 1\n");
    with_sdk(0, "project/by_pkg_config");
    assert_string_equal(out, ONE_LOG "input 1\n");
}

static void env_can_keep_a_real_compiler(void **state)
{
    (void)state;
    shell(0, "mkdir real && printf '#!/bin/sh\\necho real \"$@\"\\n' >real/dpu-upmem-dpurte-clang "
             "&& chmod +x real/*");
#define KEEP_REAL "eval \"$(\"$PIM_EMU\" env --toolchain upmem --strict)\"; "
    shell(0,
          "PATH=$PWD/real:$PATH; unset PIM_STRICT; " KEEP_REAL
          "test \"$(command -v dpu-upmem-dpurte-clang)\" = \"$PWD/real/dpu-upmem-dpurte-clang\" && "
          "\"$UPMEM_HOME/bin/dpu-clang\" $PIM_STRICT $(dpu-pkg-config --libs-only-l dpu)");
    assert_string_equal(out, "real 1 -ldpu\n");
    /* Also in a shell that had the stand-ins before. */
    with_sdk(0, "PATH=$UPMEM_HOME/bin:$PWD/real:$PATH; " KEEP_REAL "dpu-upmem-dpurte-clang k.c");
    assert_string_equal(out, "real k.c\n");
    with_sdk(2, "PATH=$UPMEM_HOME/bin \"$PIM_EMU\" env --toolchain upmem");
    assert_contains(err, "dpu-upmem-dpurte-clang on the PATH");
}

static void a_launch_costs_its_set_up_and_its_cycles(void **state)
{
    (void)state;
    unsigned long long cycles;
    double milliseconds;
    shell(0, "PIM_TIMING=1 ./embedded 2>&1 | grep total");
    /* NOLINTNEXTLINE(cert-err34-c) */
    assert_int_equal(sscanf(out, "pim-emu: total 1 %llu %lf", &cycles, &milliseconds), 2);
    assert_in_range((long)(milliseconds * 1000 - (double)cycles / 350), 149, 150);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dpu_pkg_config_gives_a_program_that_runs_in_any_shell),
        cmocka_unit_test(a_launch_costs_its_set_up_and_its_cycles),
        cmocka_unit_test(without_pkg_config_the_flags_are_the_same),
        cmocka_unit_test(the_hosts_heap_compiles_as_cxx_and_needs_only_the_sdk),
        cmocka_unit_test(the_sdks_library_names_link_from_cxx_and_into_a_shared_library),
        cmocka_unit_test(the_homes_clang_compiles_for_either_side),
        cmocka_unit_test(each_header_stands_alone),
        cmocka_unit_test(the_cxx_classes_drive_dpus),
        cmocka_unit_test(the_python_module_drives_dpus),
        cmocka_unit_test(a_home_with_spaces_builds_by_hand_and_with_cmake),
        cmocka_unit_test(a_cmake_project_builds_its_host_and_kernel),
        cmocka_unit_test(env_can_keep_a_real_compiler),
    };
    return cmocka_run_group_tests(tests, build_worker, leave_shell);
}
