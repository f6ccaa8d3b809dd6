/* The scripts for set-up and CI, in a checkout whose path has a space. Meson, Ninja, Homebrew and
 * Apple's clang are played by scripts that note their arguments in the file `calls`. */
#include "support/shell.h"

#define CLEAN                                                                                      \
    "rm -f calls; unset PIM_BUILD_DIR; export PIM_NO_INSTALL=1 PATH=\"$PWD/fakes:$PATH\"; "
#define WITH_SETUP(commands)                                                                       \
    "bash -euc 'root=\"$PWD/my checkout\"; . \"$root/emu/setup.sh\"; " commands "'"
#define ON_MACOS "OSTYPE=darwin24 HOMEBREW_PREFIX=\"$PWD/homebrew\" "

static int make_checkout(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    shell(0, "mkdir -p 'my checkout/emu' fakes && cp root/emu/*.sh 'my checkout/emu'");
    shell(0, "for name in meson ninja brew clang; do printf '#!/bin/sh\\nprintf \"[%%%%s]\" %%s "
             "\"$@\" >>calls\\n' $name >fakes/$name; done; chmod +x fakes/*");
    return 0;
}

static void a_path_with_a_space_stays_one_word(void **state)
{
    (void)state;
    shell(0, CLEAN WITH_SETUP("compile tool") " && cat calls");
    assert_contains(out, "/my checkout/build][/");
    assert_contains(out, "/my checkout][ninja][-C]");
    assert_contains(out, "/my checkout/build][tool]");
}

/* Root may write anywhere, but not even root can make a folder where a file is. */
static void a_read_only_checkout_is_built_in_the_cache(void **state)
{
    (void)state;
    shell(0, "rm -rf 'my checkout/build' && touch 'my checkout/build'");
    shell(0, CLEAN "XDG_CACHE_HOME=\"$PWD/cache\" " WITH_SETUP("compile tool") " && ls cache/*/*");
    assert_contains(err, "/cache/pim-emu/build-");
    assert_contains(out, "setup.log");
    shell(1, CLEAN "XDG_CACHE_HOME=\"$PWD/my checkout/build\" " WITH_SETUP("compile tool"));
    assert_contains(err, "Set PIM_BUILD_DIR to a folder that you can write to");
    shell(0, "rm 'my checkout/build'");
}

static void a_missing_package_is_named(void **state)
{
    (void)state;
    shell(1, CLEAN WITH_SETUP("need gcc no-such-package"));
    assert_string_equal(err, "Missing, by their Debian names: no-such-package\n");
}

static void on_macos_a_clang_for_risc_v_comes_from_homebrew(void **state)
{
    (void)state;
    shell(1, CLEAN ON_MACOS WITH_SETUP("need clang"));
    assert_string_equal(err, "Missing. With Homebrew: brew install llvm@19\n");
    shell(0, CLEAN "PIM_NO_INSTALL= " ON_MACOS WITH_SETUP("need clang") " && cat calls");
    assert_contains(out, "[brew][install][llvm@19]");
    shell(0, "mkdir -p homebrew/opt/llvm@19/bin && cd homebrew/opt/llvm@19/bin && "
             "printf '#!/bin/sh\\necho riscv32\\n' >clang && chmod +x clang");
    shell(0, CLEAN ON_MACOS WITH_SETUP("need clang; command -v clang"));
    assert_contains(out, "/homebrew/opt/llvm@19/bin/clang");
}

#define RUN_STEPS(names)                                                                           \
    "bash -euc 'build=$PWD; . root/.ci/steps.sh; prepare() { true; }; step_good() { true; }; "     \
    "step_idle() { skip no files; false; }; step_bad() { false; skip too late; }; "                \
    "run_steps " names "'"

static void a_ci_step_passes_fails_or_is_skipped(void **state)
{
    (void)state;
    skip_unless("command -v flock && bash -c 'true & wait -n'");
    shell(0, RUN_STEPS("good idle"));
    assert_contains(out, "good         passed ");
    assert_contains(out, "idle         skipped ");
    assert_contains(out, "Skipped: no files");
    shell(1, RUN_STEPS("idle bad good"));
    assert_contains(out, "bad          FAILED ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_path_with_a_space_stays_one_word),
        cmocka_unit_test(a_read_only_checkout_is_built_in_the_cache),
        cmocka_unit_test(a_missing_package_is_named),
        cmocka_unit_test(on_macos_a_clang_for_risc_v_comes_from_homebrew),
        cmocka_unit_test(a_ci_step_passes_fails_or_is_skipped),
    };
    return cmocka_run_group_tests(tests, make_checkout, leave_shell);
}
