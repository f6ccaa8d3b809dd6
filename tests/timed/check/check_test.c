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
    with_sdk(
        0, "build() { out=$1 source=$2; shift 2; "
           "dpu-upmem-dpurte-clang -DNR_TASKLETS=4 -o $out " FOLDER "kernels/$source.c \"$@\"; }; "
           "for k in blocks sharing waiting pointers handover; do "
           "build $k $k -O2 -DPIM_CHECK || exit; done; "
           "build waiting-O0 waiting -O0 && build inline handover -O2 && "
           "build merged handover -O2 -DPIM_CHECK -flto -Iroot/include root/src/pim_malloc.c && "
           "cc -o host " FOLDER "host.c $(dpu-pkg-config --cflags --libs dpu)");
    return 0;
}

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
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
static void assert_one_report(const char *source, const mistake_t *mistake)
{
    assert_contains(err, "pim-emu: DPU 0: ");
    assert_contains(err, mistake->says[0]);
    assert_contains(err, mistake->says[1] != NULL ? mistake->says[1] : "");
    assert_contains(err, "pim-emu: the checker made 1 report: ");
    assert_marked_lines_are_given(source, mistake->name);
    assert_string_equal(out, "the host has ended\n");
}

static void assert_reported(const char *kernel, const mistake_t *mistakes, size_t count)
{
    for (const mistake_t *mistake = mistakes; mistake != mistakes + count; mistake++) {
        shell(1, "PIM_CHECK=1 ./host %s %s", kernel, mistake->name);
        assert_one_report(kernel, mistake);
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
        {"reset_too_soon", {"tasklet 0: exclusive call", "with a call by tasklet"}},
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

static void waiting_orders_tasklets_with_or_without_optimisation(void **state)
{
    (void)state;
    static const char *const sound[] = {"ok_flag_through_calls",
                                        "ok_flag_with_back_off",
                                        "ok_flag_by_dma",
                                        "ok_work_until_told",
                                        "ok_search_until_one_finds",
                                        "ok_ring_of_two_counters",
                                        "ok_petersons_lock",
                                        "ok_barrier_of_flags",
                                        "ok_bounded_buffer",
                                        "ok_readers_and_a_writer",
                                        "ok_spin_lock_of_atomics",
                                        "ok_compare_and_swap",
                                        "ok_counted_by_atomics",
                                        "ok_try_lock"};
    static const mistake_t mistakes[] = {
        {"peek_without_waiting", {"data race: load", "variable head"}},
        {"race_in_work_until_told", {"data race: load", "variable head"}},
        {"bound_read_too_early", {"data race: load", "decides a branch"}},
        {"test_outside_the_lock", {"data race: load", "decides a branch"}},
        {"ring_overtaken", {"data race: DMA read", "variable mram_ring"}},
        {"different_locks_of_a_pool", {"data race: store", "variable head"}},
        {"written_after_notify", {"data race: load", "with a store by tasklet 0"}},
    };
    assert_silent("waiting", sound, COUNT(sound));
    assert_silent("waiting-O0", sound, COUNT(sound));
    assert_reported("waiting", mistakes, COUNT(mistakes));
    for (const mistake_t *mistake = mistakes; mistake != mistakes + COUNT(mistakes); mistake++) {
        shell(1, "PIM_CHECK=1 ./host waiting-O0 %s", mistake->name);
        assert_one_report("waiting", mistake);
    }
}

static void pointers_may_be_disguised_or_at_an_edge(void **state)
{
    (void)state;
    static const char *const sound[] = {"ok_xor_list",
                                        "ok_marked_pointers",
                                        "ok_offsets_from_a_base",
                                        "ok_pointers_in_pairs",
                                        "ok_pointer_copied_by_bytes",
                                        "ok_edges",
                                        "ok_structures_with_padding",
                                        "ok_blocks_taken_together"};
    static const mistake_t mistakes[] = {
        {"marked_pointer_after_free", {"use after free: store", NULL}},
        {"blocks_taken_apart", {"out of bounds: DMA read", "past the end of the 16-byte block"}},
        {"off_by_one_in_a_loop", {"out of bounds: store", "variable bank_row"}},
        {"grown_part_decides", {"use of unwritten memory", "16 bytes into the 4000-byte block"}},
        {"shrunk_block_overflows", {"heap overflow: store", "end of the 56-byte block"}},
        {"lost_cycle", {"leak: 32 bytes in 2 blocks", NULL}},
    };
    assert_silent("pointers", sound, COUNT(sound));
    assert_reported("pointers", mistakes, COUNT(mistakes));
}

static void blocks_are_followed_into_the_next_program(void **state)
{
    (void)state;
    static const mistake_t mistakes[] = {
        {"deleted_before_suspend", {"use after free: store", "freed by tasklet 0"}},
        {"deleted_in_both", {"double free: pim_free of the 16-byte block", NULL}},
        {"overflow_of_the_root", {"heap overflow: store", "end of the 16-byte block"}},
        {"lost_before_suspend", {"leak: 16 bytes in 1 block", NULL}},
    };
    shell(0, "PIM_CHECK=1 ./host handover ok_lists handover");
    assert_string_equal(err, "");
    for (const mistake_t *mistake = mistakes; mistake != mistakes + COUNT(mistakes); mistake++) {
        shell(1, "PIM_CHECK=1 ./host handover %s handover", mistake->name);
        assert_one_report("handover", mistake);
    }
}

static void inline_heap_calls_give_a_note_and_no_false_alarm(void **state)
{
    (void)state;
    static const char *const pairs[][2] = {
        {"inline", "inline"}, {"inline", "handover"}, {"handover", "inline"}, {"merged", "merged"}};
    for (size_t index = 0; index < COUNT(pairs); index++) {
        shell(0, "PIM_CHECK=1 ./host %s ok_lists %s", pairs[index][0], pairs[index][1]);
        assert_string_equal(err, "pim-emu: note: the heap's calls are inline in a kernel, so "
                                 "its blocks are not checked. Compile every kernel that uses the "
                                 "heap with -DPIM_CHECK, and the allocator without -flto\n");
    }
    static const mistake_t race = {"count_without_a_lock", {"data race", "variable result"}};
    shell(1, "PIM_CHECK=1 ./host inline %s inline", race.name);
    assert_one_report("handover", &race);
}

static void run_checks_pim_delete_without_a_flag(void **state)
{
    (void)state;
    write_text("stale.c", "#include <pim_malloc.h>\n"
                          "int main(void) {\n"
                          "    pim_init(NULL);\n"
                          "    __mram_ptr long long *number = pim_new(long long);\n"
                          "    pim_delete(number);\n"
                          "    *number = 1;\n"
                          "}\n");
    tool(1, "run stale.c --tasklets 1 --check");
    assert_contains(err, "use after free: store of 8 bytes");
    assert_contains(err, "at main (stale.c:6)");
}

/* Those with a host program are checked by the tests that build them. */
static void the_examples_are_silent(void **state)
{
    (void)state;
    static const char *const kernels[] = {"list.c",
                                          "set/set.c --tasklets 4",
                                          "tree/build.c --save-mram tree",
                                          "tree/consume.c --load-mram tree",
                                          "slab/build.c --save-mram slab",
                                          "slab/prune.c --load-mram slab"};
    for (size_t index = 0; index < COUNT(kernels); index++) {
        tool(0, "run --check " EXAMPLES "%s", kernels[index]);
        assert_string_equal(err, "");
    }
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
        cmocka_unit_test(waiting_orders_tasklets_with_or_without_optimisation),
        cmocka_unit_test(pointers_may_be_disguised_or_at_an_edge),
        cmocka_unit_test(blocks_are_followed_into_the_next_program),
        cmocka_unit_test(inline_heap_calls_give_a_note_and_no_false_alarm),
        cmocka_unit_test(run_checks_pim_delete_without_a_flag),
        cmocka_unit_test(the_examples_are_silent),
        cmocka_unit_test(nothing_is_checked_unless_it_is_asked_for),
        cmocka_unit_test(a_checked_run_has_the_same_output_and_cycles),
        cmocka_unit_test(suppressions_name_a_class_and_a_place),
        cmocka_unit_test(run_goes_on_after_a_report_and_ends_with_a_summary),
    };
    return cmocka_run_group_tests(tests, build_programs, leave_shell);
}
