/* The ways in which the project reaches a user: cross-compiled, installed, as a subproject and as a
 * tarball. Each works on a copy of the checkout's files, committed to a repository of its own. */
#include "platform/paths.h"
#include "support/shell.h"

#define PLACES "--prefix \"$PWD/prefix\" --libdir lib"
#define LIST_DESTINATIONS(folder)                                                                  \
    "meson introspect --installed -i " folder " | sed 's/.*\": //; s/,$//' | sort"
#define INSTALLED                                                                                  \
    "export PATH=\"$PWD/prefix/bin:$PATH\" PKG_CONFIG_PATH=\"$PWD/prefix/lib/pkgconfig\" "         \
    "XDG_CACHE_HOME=\"$PWD/cache\"; unset PIM_EMU; "
#define SHIPPED "prefix/share/pim-malloc/docs/examples/"
#define MANUAL_CHECK "\"$ROOT/tests/manual/manual.py\" "
#define HAS_LIBFUZZER                                                                              \
    "echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' | clang -fsanitize=fuzzer,address -xc " \
    "-"

static int copy_checkout(void **state)
{
    if (enter_shell(state) != 0) {
        return -1;
    }
    shell(0, "mkdir origin && cd root && cp -R meson.build meson_options.txt docs emu fuzz include "
             "src tests \"$OLDPWD/origin\"");
    shell(0, "cd origin && git init -q && git add . && git -c user.name=test -c "
             "user.email=test@example.invalid commit -qm copy");
    return 0;
}

static void cross_build(const char *model, const char *folder, const char *options)
{
    with_sdk(0,
             "meson setup %s origin --cross-file origin/src/dpu/upmem-%s.ini -Dwerror=true %s && "
             "ninja -C %s",
             folder, model, options, folder);
}

static void the_cross_files_build_a_library_that_runs(void **state)
{
    (void)state;
    skip_unless("command -v llvm-ar");
    cross_build("v1A", "v1A", "");
    cross_build("v1B", "v1B", "-Ddesign=sw -Dtasklets=8");
    shell(0, "find v1A -name '*.a'; llvm-ar t v1A/src/dpu/libpim_malloc.a | grep -c hal_port");
    assert_string_equal(out, "v1A/src/dpu/libpim_malloc.a\n1\n");
    with_sdk(0, "cc -o kv " EXAMPLES "kv/host.c $(dpu-pkg-config --cflags --libs dpu)");
    with_sdk(0, "dpu-clang -O2 -DNR_TASKLETS=16 -o kernel " EXAMPLES
                "kv/kernel.c -Lv1A/src/dpu -lpim_malloc && ./kv 2");
    with_sdk(0, "dpu-clang -O2 -mcpu=v1B -DNR_TASKLETS=8 -o kernel " EXAMPLES
                "kv/kernel.c v1B/src/dpu/libpim_malloc.a &&"
                "grep -q pim_buddy_take kernel && ./kv 2");
    with_sdk(0, "dpu-clang -O2 -DNR_TASKLETS=16 -o kernel " EXAMPLES
                "set/set.c v1A/src/dpu/libpim_malloc.a && \"$PIM_EMU\" run kernel");
    /* The kernel halts when pim_init refuses. */
    with_sdk(1, "dpu-clang -O2 -DNR_TASKLETS=17 -o kernel " EXAMPLES
                "kv/kernel.c v1A/src/dpu/libpim_malloc.a; ./kv 2");
    assert_contains(err, "tasklet 0 in main: halt");
}

/* Configures a user's project in `user/build`, which takes ours from a git URL. */
static void configure_parent(void)
{
    static const char project[] =
        "project('user', 'c')\n"
        "test('unit', executable('unit', 'unit_test.c', dependencies: [dependency('pim-malloc'), "
        "dependency('cmocka')]))\n"
        "test('sdk', executable('set', 'set_test.c', dependencies: [dependency('pim-sdk'), "
        "dependency('cmocka')]))\n"
        "run_target('kernel', command: [find_program('pim-emu'), 'run', files('list.c')])\n";
    shell(0, "mkdir -p user/subprojects && cp " EXAMPLES "native/* " EXAMPLES "set/* " EXAMPLES
             "list.c user && printf '[wrap-git]\\nurl = file://%%s/origin\\nrevision = HEAD\\n"
             "[provide]\\ndependency_names = pim-malloc, pim-sdk\\n' \"$PWD\" "
             ">user/subprojects/pim-malloc.wrap");
    write_file("user/meson.build", project, sizeof project - 1);
    shell(0, "test -d user/build || "
             "meson setup -Dbuildtype=plain --wrap-mode=forcefallback user/build user " PLACES);
}

static void a_subproject_builds_only_what_its_parent_uses(void **state)
{
    (void)state;
    configure_parent();
    shell(0, "ninja -C user/build unit set && meson test -C user/build --no-rebuild");
    shell(0, "ninja -C user/build -n");
    assert_contains(out, "no work to do");
    shell(0, "find user/build -name '*.a' | sed 's|.*/||' | sort | xargs");
    assert_string_equal(out, "libpim_emu.a libpim_malloc.a libpim_sdk.a\n");
    shell(0, "meson introspect --installed user/build");
    assert_string_equal(out, "{}\n");
}

static void a_parent_that_runs_the_tool_gets_all_that_the_tool_needs(void **state)
{
    (void)state;
    configure_parent();
    shell(0, "meson compile -C user/build kernel");
    assert_contains(out, "sum 80800, heap PIM_OK");
    shell(0,
          "eval \"$(user/build/subprojects/pim-malloc/emu/cli/pim-emu env)\" && cc -o kv " EXAMPLES
          "kv/host.c $(dpu-pkg-config --cflags --libs dpu)");
}

/* Leaves an installation in `prefix`, and no trace of the checkout that it came from. It is made
 * from the subproject, which the tests before have built. the_tarball_installs_the_same_files
 * shows that this is what the project installs by itself. */
static int install(void **state)
{
    (void)state;
    if (!pim_can_read("destinations")) {
        configure_parent();
        shell(0, "meson configure user/build -Dpim-malloc:install=enabled && meson install -C "
                 "user/build && " LIST_DESTINATIONS("user/build") " >destinations && rm -rf user");
    }
    return 0;
}

static void an_installation_stands_alone(void **state)
{
    (void)state;
    shell(0, INSTALLED "pim-emu run " SHIPPED "list.c && pim-emu run " SHIPPED "list.c --seed 1 &&"
                       "pim-emu bench trace " SHIPPED
                       "small.trace --design fast >/dev/null && ls cache");
    assert_string_equal(out, "sum 80800, heap PIM_OK\nsum 80800, heap PIM_OK\npim-emu\n");
    shell(0,
          INSTALLED "cc -o unit " SHIPPED
                    "native/unit_test.c $(pkg-config --cflags --libs pim-malloc cmocka) && ./unit");
    shell(0, INSTALLED "echo '#include <pim_inspect.h>\nint main(void) { pim_inspection_t i; "
                       "return pim_inspect(\"\", 0, &i) != PIM_ERR_HEAP_ABSENT; }' >i.c &&"
                       "cc i.c $(pkg-config --cflags --libs pim-inspect) && ./a.out");
    shell(0, "ls prefix/bin; test ! -e prefix/include/dpu.h && grep -q inspect "
             "prefix/share/man/man1/pim-emu.1");
    assert_string_equal(out, "pim-emu\n");
}

static void an_installation_has_the_hosts_heap(void **state)
{
    (void)state;
    shell(0, INSTALLED "cc -o spmv " SHIPPED "spmv/host.c $(pkg-config --cflags --libs pim-dpu)");
    /* Many Makefiles name the libraries before the sources. */
    shell(0, INSTALLED
          "eval \"$(pim-emu env --strict)\" && "
          "cc $(dpu-pkg-config --cflags --libs dpu) -ldpuverbose -o spmv " SHIPPED "spmv/host.c && "
          "dpu-clang -O2 -DNR_TASKLETS=4 -o kernel " SHIPPED "spmv/kernel.c && ./spmv");
}

static void the_installed_manual_links_only_to_what_is_installed(void **state)
{
    (void)state;
    shell(0, MANUAL_CHECK "links prefix/share/pim-malloc");
}

/* The guide expects the installation in ~/.local. */
static void the_guides_commands_work_as_they_stand(void **state)
{
    (void)state;
    skip_unless(HAS_LIBFUZZER);
    shell(0, "mkdir -p home/empty && ln -s ../prefix home/.local");
    shell(0, "export HOME=\"$PWD/home\" XDG_CACHE_HOME=\"$PWD/cache\"; unset PIM_EMU PIM_STRICT; "
             "cd home/empty && " MANUAL_CHECK "guide ~/.local/share/pim-malloc/docs/guide.md");
    assert_contains(out, "\n0 wrong\n");
    assert_contains(err, "launch 1 of the first DPU");
}

/* Copies the example, and runs the one command of the installed manual that starts so. */
static void build_as_the_manual_says(const char *start)
{
    shell(0,
          INSTALLED "cp -R " SHIPPED "set . && grep '^%s' " SHIPPED "../bugs.md >command &&"
                    "test $(wc -l <command) = 1 && cd set && sh ../command",
          start);
}

static void the_examples_fuzzer_builds_with_one_command_and_finds_a_bug(void **state)
{
    (void)state;
    skip_unless(HAS_LIBFUZZER);
    build_as_the_manual_says("clang -g -fsanitize=fuzzer,address fuzz_set.c");
    shell(0, "set/fuzz_set -seed=1 -runs=300");
    shell(0, INSTALLED "cd set && sed 's/first = block->next;/first = block;/' set.c >wrong &&"
                       "mv wrong set.c && sh ../command && ! ./fuzz_set -seed=1 -runs=100000");
    assert_contains(err, "use after free");
    assert_contains(err, "set.c:");
}

static void loading_a_kernel_with_other_tasklets_draws_a_warning(void **state)
{
    (void)state;
    static const char test[] = "#include <pim_sdk.h>\n"
                               "int main(void) {\n"
                               "    pim_sdk_load(pim_emu_create(0), pim_kernel_main, LOADED);\n"
                               "}\n";
    build_as_the_manual_says("cc -g -c -DNR_TASKLETS=4");
    write_file("load.c", test, sizeof test - 1);
    for (int loaded = 3; loaded <= 4; loaded++) {
        shell(0,
              INSTALLED "cc -DLOADED=%d load.c set/set.o $(pkg-config --cflags --libs pim-sdk) "
                        "-o load && ./load",
              loaded);
        assert_string_equal(
            err, loaded == 4 ? ""
                             : "pim_sdk: warning: a kernel was compiled for NR_TASKLETS=4, but "
                               "pim_sdk_load is given 3; compile it with -DNR_TASKLETS=3\n");
    }
}

static void cmake_finds_a_prefix_that_was_moved(void **state)
{
    (void)state;
    static const char project[] = "cmake_minimum_required(VERSION 3.13)\n"
                                  "project(user C)\n"
                                  "find_package(pim-sdk 0.2 REQUIRED)\n"
                                  "add_executable(set_test set_test.c)\n"
                                  "target_link_libraries(set_test PRIVATE pim::sdk cmocka)\n";
    skip_unless("command -v cmake");
    shell(0, "cp -R " EXAMPLES "set with-cmake");
    write_file("with-cmake/CMakeLists.txt", project, sizeof project - 1);
    shell(0, "mv prefix 'moved prefix' && trap \"mv 'moved prefix' prefix\" EXIT &&"
             "cmake -GNinja -S with-cmake -B with-cmake/build "
             "-DCMAKE_PREFIX_PATH=\"$PWD/moved prefix\" &&"
             "ninja -C with-cmake/build && with-cmake/build/set_test");
}

static void the_installed_tool_suggests_a_command_that_works(void **state)
{
    (void)state;
    shell(0, INSTALLED "pim-emu | grep '^  pim-emu run' | tee suggested && sh -e suggested");
    assert_contains(out, "/prefix/share/pim-malloc/docs/examples/list.c");
    assert_contains(out, "sum 80800, heap PIM_OK");
}

static void the_tarball_installs_the_same_files(void **state)
{
    (void)state;
    shell(0, "meson setup -Dtests=disabled dist origin && meson dist -C dist --no-tests --formats "
             "gztar && tar xf dist/meson-dist/*.tar.gz && "
             "meson setup unpacked pim-malloc-[0-9]* " PLACES);
    shell(0, LIST_DESTINATIONS("unpacked") " | diff destinations - && cat destinations");
    assert_contains(out, "/prefix/bin/pim-emu\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cross_files_build_a_library_that_runs),
        cmocka_unit_test(a_subproject_builds_only_what_its_parent_uses),
        cmocka_unit_test(a_parent_that_runs_the_tool_gets_all_that_the_tool_needs),
        cmocka_unit_test_setup(an_installation_stands_alone, install),
        cmocka_unit_test_setup(an_installation_has_the_hosts_heap, install),
        cmocka_unit_test_setup(the_installed_manual_links_only_to_what_is_installed, install),
        cmocka_unit_test_setup(the_guides_commands_work_as_they_stand, install),
        cmocka_unit_test_setup(the_examples_fuzzer_builds_with_one_command_and_finds_a_bug,
                               install),
        cmocka_unit_test_setup(loading_a_kernel_with_other_tasklets_draws_a_warning, install),
        cmocka_unit_test_setup(cmake_finds_a_prefix_that_was_moved, install),
        cmocka_unit_test_setup(the_installed_tool_suggests_a_command_that_works, install),
        cmocka_unit_test_setup(the_tarball_installs_the_same_files, install),
    };
    return cmocka_run_group_tests(tests, copy_checkout, leave_shell);
}
