/* The ways in which the project reaches a user: cross-compiled, installed, as a subproject and as a
 * tarball. Each works on a copy of the checkout's files, committed to a repository of its own. */
#include "support/shell.h"

#define MESON "meson setup -Dbuildtype=plain -Dtests=disabled "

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
    /* The kernel halts when pim_init refuses. */
    with_sdk(1, "dpu-clang -O2 -DNR_TASKLETS=17 -o kernel " EXAMPLES
                "kv/kernel.c v1A/src/dpu/libpim_malloc.a; ./kv 2");
    assert_contains(err, "tasklet 0 in main: halt");
}

static void an_installation_stands_alone(void **state)
{
    (void)state;
    shell(0, "git clone -q origin gone && " MESON
             "gone/build gone --prefix \"$PWD/prefix\" --libdir lib &&"
             "meson install -C gone/build && rm -rf gone");
#define INSTALLED                                                                                  \
    "export PATH=\"$PWD/prefix/bin:$PATH\" PKG_CONFIG_PATH=\"$PWD/prefix/lib/pkgconfig\" "         \
    "XDG_CACHE_HOME=\"$PWD/cache\"; unset PIM_EMU; "
#define SHIPPED "prefix/share/pim-malloc/docs/examples/"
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
    shell(0, INSTALLED
          "cc -o kv " SHIPPED
          "kv/host.c $(pkg-config --cflags --libs pim-dpu) && eval \"$(pim-emu env)\" &&"
          "cc -o kv " SHIPPED
          "kv/host.c $(dpu-pkg-config --cflags --libs dpu) && dpu-clang -O2 -o kernel " SHIPPED
          "kv/kernel.c && ./kv 1");
    shell(0, "ls prefix/bin; test ! -e prefix/include/dpu.h && grep -q inspect "
             "prefix/share/man/man1/pim-emu.1");
    assert_string_equal(out, "pim-emu\n");
}

static void a_subproject_comes_from_a_git_url(void **state)
{
    (void)state;
    static const char project[] =
        "project('user', 'c')\n"
        "test('unit', executable('unit', 'unit_test.c', dependencies: [dependency('pim-malloc'), "
        "dependency('cmocka')]))\n"
        "test('kernel', find_program('pim-emu'), args: ['run', files('list.c')], timeout: 300)\n";
    shell(
        0,
        "mkdir -p user/subprojects && cp " EXAMPLES "native/* " EXAMPLES
        "list.c user && printf '[wrap-git]\\nurl = file://%%s/origin\\nrevision = HEAD\\n"
        "[provide]\\ndependency_names = pim-malloc\\n' \"$PWD\" >user/subprojects/pim-malloc.wrap");
    write_file("user/meson.build", project, sizeof project - 1);
    shell(0, "meson setup -Dbuildtype=plain --wrap-mode=forcefallback user/build user && meson "
             "test -C user/build -v");
    assert_contains(out, "sum 80800, heap PIM_OK");
}

static void meson_makes_a_tarball(void **state)
{
    (void)state;
    shell(0, MESON "dist origin && meson dist -C dist --no-tests --formats gztar && tar xf "
                   "dist/meson-dist/*.tar.gz &&"
                   "meson setup unpacked pim-malloc-[0-9]*");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cross_files_build_a_library_that_runs),
        cmocka_unit_test(an_installation_stands_alone),
        cmocka_unit_test(a_subproject_comes_from_a_git_url),
        cmocka_unit_test(meson_makes_a_tarball),
    };
    return cmocka_run_group_tests(tests, copy_checkout, leave_shell);
}
