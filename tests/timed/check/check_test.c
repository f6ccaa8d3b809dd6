/* The checker as a user meets it: under a host program, and under `pim-emu run`. */
#include "support/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FOLDER "root/tests/timed/check/"

typedef struct {
    const char *name;
    const char *says[2]; /* the second may be NULL */
} mistake_t;

static int build_programs(void **state)
{
    enter_shell(state);
    with_sdk(0,
             "for k in blocks sharing; do dpu-upmem-dpurte-clang -O2 -DNR_TASKLETS=4 -DPIM_CHECK "
             "-o $k " FOLDER "kernels/$k.c || exit; done; "
             "cc -o host " FOLDER "host.c $(dpu-pkg-config --cflags --libs dpu)");
    return 0;
}

static void assert_marked_lines_are_given(const char *kernel, const char *name)
{
    char text[96];
    (void)snprintf(text, sizeof text, FOLDER "kernels/%s.c", kernel);
    char *source = read_file(text, NULL);
    char mark[64];
    (void)snprintf(mark, sizeof mark, "/* <- %s */", name);
    unsigned line = 1;
    unsigned marks = 0;
    for (const char *at = source; *at != '\0'; at++) {
        line += *at == '\n';
        if (strncmp(at, mark, strlen(mark)) == 0) {
            (void)snprintf(text, sizeof text, "%s.c:%u)", kernel, line);
            assert_contains(err, text);
            marks++;
        }
    }
    assert_int_not_equal(marks, 0);
    free(source);
}

/* Both DPUs make each mistake, most of them in both launches, and it is reported once. */
static void assert_reported(const char *kernel, const mistake_t *mistakes, size_t count)
{
    for (const mistake_t *mistake = mistakes; mistake != mistakes + count; mistake++) {
        shell(1, "PIM_CHECK=1 ./host %s %s", kernel, mistake->name);
        assert_contains(err, "pim-emu: DPU 0: ");
        assert_contains(err, mistake->says[0]);
        assert_contains(err, mistake->says[1] != NULL ? mistake->says[1] : "");
        assert_contains(err, "pim-emu: the checker made 1 report: ");
        assert_marked_lines_are_given(kernel, mistake->name);
        assert_string_equal(out, "the host has ended\n");
    }
}

static void assert_silent(const char *kernel, const char *const *names, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        shell(0, "PIM_CHECK=1 ./host %s %s", kernel, names[index]);
        assert_string_equal(err, "");
    }
}

static void misused_blocks_are_reported(void **state)
{
    (void)state;
    static const mistake_t mistakes[] = {
        {"into_neighbour",
         {"heap overflow: store of 8 bytes", "0 bytes past the end of the 32-byte"}},
        {"load_before_start", {"heap overflow: load", "8 bytes before the 32-byte block"}},
        {"stale_in_next_launch", {"use after free: store", "freed by tasklet 0"}},
        {"freed_long_ago", {"use after free: store", "too long ago"}},
        {"stale_after_reset", {"use after free: store", NULL}},
        {"stale_after_realloc", {"use after free: store", NULL}},
        {"freed_twice_after_reuse", {"double free: pim_free of the 16-byte block", NULL}},
        {"free_of_the_middle", {"invalid free: pim_free", "8 bytes into the 32-byte block"}},
        {"null_from_full_heap", {"use of NULL: store of 8 bytes at MRAM 0x00000008", NULL}},
        {"lost_list", {"leak: 48 bytes in 3 blocks", "1 leak"}},
        {"fresh_block_decides", {"use of unwritten memory: load", "decides a branch"}},
        {"race_despite_malloc", {"data race: store", "variable result"}},
        {"node_overflow", {"heap overflow: store", "past the end of the 16-byte block"}},
        {"node_freed_twice", {"double free: pim_slab_free", NULL}},
        {"lost_node", {"leak: 32 bytes in 2 blocks", NULL}},
        {"host_block_overflow", {"heap overflow: store", "allocated by the host"}},
        {"host_block_summed_too_far", {"heap overflow: DMA read of 72", "in a __host variable"}},
        {"host_block_freed", {"use after free: store", "freed by the host"}},
    };
    assert_reported("blocks", mistakes, COUNT(mistakes));
}

static void overruns_are_reported(void **state)
{
    (void)state;
    static const mistake_t mistakes[] = {
        {"dma_past_variable", {"out of bounds: DMA read of 32 bytes at WRAM", "variable small"}},
        {"dma_past_mram_array", {"out of bounds: DMA write of 32 bytes at MRAM", "variable table"}},
        {"dma_past_local", {"past the end of the 24-byte variable pairs", "1 bounds"}},
        {"memset_past_block", {"out of bounds: store", "past the end of the 24-byte block"}},
        {"overread_decides", {"out of bounds: DMA read of 40 bytes", "decides a branch"}},
    };
    assert_reported("sharing", mistakes, COUNT(mistakes));
}

static void unwritten_memory_is_reported_when_it_decides(void **state)
{
    (void)state;
    static const mistake_t mistakes[] = {
        {"unwritten_index", {"use of unwritten memory: load of 1 byte", "decides an address"}},
        {"unwritten_dma_size", {"8 bytes into the 16-byte variable from_host", "decides a DMA"}},
        {"unwritten_in_reused_frame", {"decides a branch", "1 unwritten"}},
        {"unwritten_through_mram", {"use of unwritten memory: DMA read", "decides a branch"}},
    };
    assert_reported("sharing", mistakes, COUNT(mistakes));
}

static void races_are_reported(void **state)
{
    (void)state;
    static const mistake_t mistakes[] = {
        {"write_then_read", {"tasklet 1: data race: load", "with a store by tasklet 0"}},
        {"read_then_write", {"tasklet 0: data race: load", "is written to MRAM"}},
        {"dma_read_then_write", {"data race: DMA read", "with a DMA write by tasklet 1"}},
        {"lock_on_one_side", {"data race: store", "variable shared"}},
        {"bytes_of_one_word", {"race on an MRAM word: store of 1 byte", "variable marks"}},
        {"late_reset", {"tasklet 0: unordered mem_reset", "with a mem_alloc by tasklet 1"}},
    };
    assert_reported("sharing", mistakes, COUNT(mistakes));
}

static void sound_programs_are_silent(void **state)
{
    (void)state;
    static const char *const with_blocks[] = {"ok_reuse_by_others",    "ok_usable_size",
                                              "ok_calloc_and_realloc", "ok_reachable",
                                              "ok_relative_pointers",  "ok_slab_in_a_block"};
    static const char *const sharing[] = {"ok_padding_and_bit_fields",    "ok_handshakes",
                                          "ok_mutex_and_barriers",        "ok_semaphore",
                                          "ok_bytes_of_a_wram_word",      "ok_flags",
                                          "ok_neighbour_read_and_dropped"};
    assert_silent("blocks", with_blocks, COUNT(with_blocks));
    assert_silent("sharing", sharing, COUNT(sharing));
}

static void a_stored_heap_counts_as_written(void **state)
{
    (void)state;
    tool(0, "run --check " EXAMPLES "tree/build.c --save-mram tree");
    assert_string_equal(err, "");
    tool(0, "run --check " EXAMPLES "tree/consume.c --load-mram tree");
    assert_string_equal(err, "");
}

static void nothing_is_checked_unless_it_is_asked_for(void **state)
{
    (void)state;
    shell(0, "./host blocks into_neighbour && PIM_CHECK=0 ./host sharing write_then_read");
    assert_string_equal(err, "");
}

static void a_checked_run_has_the_same_output_and_cycles(void **state)
{
    (void)state;
    tool(0,
         "run " FOLDER "kernels/runtime.c --tasklets 5 --check --stats -o runtime >checked 2>&1");
    tool(0, "run runtime --stats >plain 2>&1 && cmp plain checked && cat plain");
    assert_contains(out, "4 7.0");
    shell(0, "export PIM_PROFILE=1; ./host sharing ok_neighbour_read_and_dropped 2>plain && "
             "PIM_CHECK=1 ./host sharing ok_neighbour_read_and_dropped 2>replayed && "
             "cmp plain replayed && cat plain");
    assert_contains(out, "cycles");
}

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

static void suppressions_name_a_class_and_a_place(void **state)
{
    (void)state;
    static const char *const fitting[] = {"race:shared", "race: write_then_* # by design\r\n",
                                          "# all of it\n\n*:kernels/sharing.c\n", "race:main"};
    for (size_t index = 0; index < COUNT(fitting); index++) {
        write_text("quiet", fitting[index]);
        shell(0, "PIM_CHECK=1 PIM_SUPPRESS=quiet ./host sharing write_then_read");
        assert_string_equal(err, "");
    }
    write_text("quiet", "leak:shared\nrace:share\nrace:sharing.c:1\n");
    shell(1, "PIM_CHECK=1 PIM_SUPPRESS=quiet ./host sharing write_then_read");
    write_text("quiet", "race:shared\nraces:shared\n");
    shell(2, "PIM_CHECK=1 PIM_SUPPRESS=quiet ./host sharing write_then_read");
    assert_contains(err, "quiet:2: a suppression is CLASS:PATTERN");
    tool(2, "run sharing --check --suppress absent");
    assert_contains(err, "absent: No such file");
    tool(2, "run sharing --suppress quiet");
    assert_contains(err, "--suppress needs --check");
}

static void run_goes_on_after_a_report_and_ends_with_a_summary(void **state)
{
    (void)state;
    write_text("kernel.c", "#include <defs.h>\n"
                           "#include <mram.h>\n"
                           "#include <stdio.h>\n"
                           "#include <stdlib.h>\n"
                           "__host unsigned last;\n"
                           "int main(void) {\n"
                           "    __dma_aligned char local[8];\n"
                           "    last = me() + 1;\n"
                           "    mram_read(DPU_MRAM_HEAP_POINTER, local, 16);\n"
                           "    if (me() == 1) printf(\"done\\n\");\n"
                           "    exit(0);\n"
                           "}\n");
    tool(1, "run kernel.c --tasklets 2 --dpus 3 --check");
    assert_string_equal(out, "done\ndone\ndone\n");
    assert_contains(err, "at main (kernel.c:9)\n  0x");
    assert_contains(err, "\npim-emu: the checker made 2 reports: 1 bounds, 1 race\n");
    write_text("quiet", "race:kernel.c:8\n");
    tool(1, "run kernel.c --tasklets 2 --check --suppress quiet");
    assert_contains(err, "made 1 report: 1 bounds; 1 more suppressed\n");
    tool(2, "run kernel.c --check --seed 1");
    assert_contains(err, "need the timed engine");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(misused_blocks_are_reported),
        cmocka_unit_test(overruns_are_reported),
        cmocka_unit_test(unwritten_memory_is_reported_when_it_decides),
        cmocka_unit_test(races_are_reported),
        cmocka_unit_test(sound_programs_are_silent),
        cmocka_unit_test(a_stored_heap_counts_as_written),
        cmocka_unit_test(nothing_is_checked_unless_it_is_asked_for),
        cmocka_unit_test(a_checked_run_has_the_same_output_and_cycles),
        cmocka_unit_test(suppressions_name_a_class_and_a_place),
        cmocka_unit_test(run_goes_on_after_a_report_and_ends_with_a_summary),
    };
    return cmocka_run_group_tests(tests, build_programs, leave_shell);
}
