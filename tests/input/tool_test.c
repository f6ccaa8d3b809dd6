/* Inputs, tables and the report, as a user calls the tool. */
#include "support/rows.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL "root/tests/input/kernels/recorded.c"
#define SPREAD "root/tests/input/kernels/spread.c"
#define STORED "report -o stored --design fast,hwsw --collect --only "
#define FAST_BAR "'<polygon fill.*rgb(  0, 114, 178)'" /* in the colour of fast */
#define BAD_NAME "caf\xe9\xc0\x80\xed\xa0\x80.\xc3\xa9"
#define REPLACED "\xef\xbf\xbd"

static void write_text(const char *path, const char *text)
{
    write_file(path, text, strlen(text));
}

static void assert_fits_a_terminal(void)
{
    for (const char *line = out; *line != '\0'; line += strcspn(line, "\n") + 1) {
        assert_in_range(strcspn(line, "\n"), 0, 100);
    }
}

static void a_result_says_how_its_file_was_read(void **state)
{
    (void)state;
    write_text("g", "x y z\n7 1 2\n8 2 3\n");
    tool(2, "bench graph g");
    assert_contains(err, "--columns");
    tool(0, "bench graph g --columns y,z --design fast --layout list");
    assert_contains(out, "g, 3 vertices, 2 edges.\nRead as an edge list");
    assert_contains(out, "(cycles)");
    assert_fits_a_terminal();
    tool(2, "bench graph --format metis");
    assert_contains(err, "--format is about a file");
    tool(2, "bench trace g --time-unit s");
    assert_contains(err, "does not take --time-unit");
}

static void options_count_only_when_spelled_in_full(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"bench micro --task 3", "unknown option --task;"},
        {"bench -- micro", "unknown option --;"},
        {"bench micro -DX", "unknown option -DX;"},
        {"bench micro --json=1", "--json takes no value"},
        {"bench micro --tasklets", "--tasklets needs a value: N"},
        {"bench --tasklets -3 micro", "not '-3'"},
        {"report -o=gone --only micro --collect", ": gone/micro.json"},
        {"run x.c -O -D", "-D needs a value"},
        {"bench attention r --format dmy", "day-first or month-first, not 'dmy'"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        tool(2, "%s", cases[index][0]);
        assert_contains(err, cases[index][1]);
    }
}

static void a_run_is_recorded_on_either_engine(void **state)
{
    (void)state;
    static const char *const engines[] = {"timed", "native"};
    for (size_t index = 0; index < COUNT(engines); index++) {
        tool(0, "run " KERNEL " --engine %s --tasklets 1 --record t", engines[index]);
        char *trace = read_file("t", NULL);
        assert_string_equal(strchr(trace, '\n'),
                            "\nAlloc(24),\nAlloc(150),\nAlloc(40),\n"
                            "Realloc(0, 9000),\nFree(1),\nFree(0),\n"
                            "Alloc(8),\nFree(3),\nAlloc(8),\nFree(4),\nFree(2),\n");
        free(trace);
        tool(0, "run " KERNEL " --engine %s --tasklets 4 --record t", engines[index]);
        tool(0, "bench trace t --design fast");
        assert_contains(out, "85 allocations, 81 reallocs and 85 frees.");
    }
}

static void suggestions_save_what_they_say(void **state)
{
    (void)state;
    FILE *file = fopen("t", "w");
    for (int block = 0; block < 240; block++) {
        (void)fprintf(file, "Alloc(%d),\n", block % 4 != 0 ? 770 : 2060);
    }
    assert_int_equal(fclose(file), 0);
    cJSON *plain = rows_of("bench trace t --design fast", 1);
    cJSON *rows = rows_of("bench suggest t", 3);
    double usual = number(plain->child, "peak_footprint_bytes");
    double last = usual + 1;
    for (const cJSON *row = rows->child; row != NULL; row = row->next) {
        double footprint = number(row, "peak_footprint_bytes");
        assert_true(footprint < last && number(row, "saved_bytes") == usual - footprint);
        last = footprint;
    }
    assert_true(number(rows->child, "saved_bytes") == 0);
    assert_true(number(cJSON_GetArrayItem(rows, 2), "x_live") < 1.05);
    assert_contains(out, "classes[] = {776, 0};");
    assert_contains(out, "PIM_SLAB_DEFINE(nodes_2064, 2064);");
    cJSON_Delete(rows);
    cJSON_Delete(plain);
}

/* Each tasklet has pages of its own, so one tasklet making all the calls would need far fewer. */
static void a_replay_holds_what_the_recorded_kernel_did(void **state)
{
    (void)state;
    tool(0, "run " SPREAD " --record t");
    double held = strtod(out, NULL);
    tool(0, "run " SPREAD " -DCLASSES=336");
    double held_in_one_class = strtod(out, NULL);
    cJSON *rows = rows_of("bench suggest t", 3);
    assert_true(number(rows->child, "tasklets") == 16);
    assert_true(number(rows->child, "peak_footprint_bytes") == held);
    assert_contains(out, "classes[] = {336, 0};");
    assert_true(number(rows->child->next, "peak_footprint_bytes") == held_in_one_class);
    assert_true(held_in_one_class == 16 * 4096 && held == 3 * held_in_one_class);
    cJSON_Delete(rows);

    rows = rows_of("bench trace t --tasklets 2 --design fast", 1);
    assert_true(number(rows->child, "operations") == 2 * 16 * 10);
    cJSON_Delete(rows);
    write_text("t", "Alloc(8)\nTasklet(2)\nAlloc(60000000)\nTasklet(1)\nFree(0)\n");
    tool(1, "bench trace t --design fast");
    assert_contains(err, "tasklet 2, operation 2: the 32 MiB heap is full");
}

static void a_report_records_its_origin_for_any_file_name(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot && command -v iconv");
    /* Some file systems take only UTF-8. */
    skip_unless("mkdir logs && printf '+ 0x10 0x20\\n- 0x10\\n' >'logs/" BAD_NAME "'");
    tool(0, "report -o new --only trace --design fast --trace logs --format mtrace --first 1");
    shell(0, "iconv -f UTF-8 -t UTF-8 new/* >all");
    shell(0, "grep -q '\"compiler\":.*clang' new/*.json && grep -q '\"version\"' new/*.json");
    char *page = read_file("new/index.html", NULL);
    assert_contains(page, "caf" REPLACED REPLACED REPLACED REPLACED REPLACED REPLACED ".\xc3\xa9");
    assert_contains(page, "instruction set: RISC-V stand-in");
    assert_contains(page, "--first leaves out the rest");
    assert_contains(page, "Our malloc, and the default.");
    free(page);
}

static void a_finding_covers_all_files(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot");
    /* fast holds 5 and 4 pages. hwsw holds 8 and 4, beside 8 that it has prefilled. */
    shell(0, "mkdir two && echo 'Alloc(20000)' >two/a && echo 'Alloc(16384)' >two/b");
    tool(0, "report -o both --only trace --design fast,hwsw --trace two");
    char *page = read_file("both/index.html", NULL);
    const char *finding = strstr(page, "There it holds");
    assert_non_null(finding);
    assert_contains(finding, "<b>0.32</b>");
    assert_contains(finding, "mean of 2 runs, from 0.31 to 0.33");
    assert_contains(finding, "trace: a</a> (0.31); ");
    assert_null(strstr(finding + 1, "There it holds"));
    free(page);
}

/* tests/input/stored is what version 0.2 wrote. */
static void results_of_the_first_release_still_open(void **state)
{
    (void)state;
    skip_unless("command -v gnuplot");
    shell(0, "mkdir stored && cp root/tests/input/stored/* stored");
    tool(0, STORED "sizes,micro,trace,suggest");
    char *page = read_file("stored/index.html", NULL);
    assert_contains(page, "fast is <b>9.48</b> times as quick as hwsw");
    assert_contains(page, "trace</a>, whose input is generated.");
    assert_contains(page, "Made with pim-malloc 0.2, which did not record");
    assert_contains(page, "<td>163846</td>");
    assert_contains(page, "What one call costs at the paper&#39;s three sizes <small>micro<");
    free(page);
    /* A value is a bar only on a linear axis. */
    shell(0, "grep -q 'log scale' stored/trace-*-1.svg && ! grep -q " FAST_BAR
             " stored/trace-*-1.svg");
    shell(0, "! grep -q 'log scale' stored/trace-*-2.svg && grep -q " FAST_BAR
             " stored/trace-*-2.svg");
    shell(0,
          "for file in root/tests/input/stored/*; do cmp $file stored/${file##*/} || exit; done");
    tool(2, STORED "sizes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_says_how_its_file_was_read),
        cmocka_unit_test(options_count_only_when_spelled_in_full),
        cmocka_unit_test(a_run_is_recorded_on_either_engine),
        cmocka_unit_test(suggestions_save_what_they_say),
        cmocka_unit_test(a_replay_holds_what_the_recorded_kernel_did),
        cmocka_unit_test(a_report_records_its_origin_for_any_file_name),
        cmocka_unit_test(a_finding_covers_all_files),
        cmocka_unit_test(results_of_the_first_release_still_open),
    };
    return cmocka_run_group_tests(tests, enter_shell, leave_shell);
}
