/* Other programs' logs: of requests to a language model, and of calls of malloc. */
#include "bench/input/requests.h"
#include "bench/suggest/classes.h"
#include "support/files.h"

#include <stdlib.h>
#include <string.h>

#define JSON(time, more)                                                                           \
    "{\"timestamp\": " time ", \"input_length\": 10, \"output_length\": 7" more "}\n"
#define HASHES ", \"hash_ids\": [1]"
#define CHAT HASHES ", \"chat_id\": 1, \"parent_chat_id\": -1"

/* Reads a log, and gives the note on how it was read or else the error. Every log that these tests
 * accept has two requests, two seconds apart. */
static const char *read_requests(const char *text, pim_reading_t reading)
{
    static pim_error_t said;
    pim_prompts_t prompts;
    said.text[0] = '\0';
    write_file("r", text, strlen(text));
    if (pim_prompts_read_as("r", &reading, &prompts, said.text, &said)) {
        assert_int_equal(prompts.count, 2);
        assert_int_equal(prompts.items[0].input_tokens, 10);
        assert_int_equal(prompts.items[0].output_tokens, 7);
        assert_int_equal(prompts.items[1].arrival, 2000000);
    }
    free(prompts.items);
    return said.text;
}

static void known_logs_have_their_own_units(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"Timestamp,Model,Request tokens,Response tokens\n5,a,10,7\n7,b,3,0\n",
         "counted as failed, and take no step: 1."},
        {JSON("0", HASHES) JSON("2000", HASHES), "Mooncake's form"},
        {JSON("0.5", CHAT) JSON("2.5", CHAT), "Qwen-Bailian's form"},
        {"arrived_at,num_prefill_tokens,num_decode_tokens\n0,10,7\n2,1,1\n", "Vidur's form"},
        {"arrival_timestamp,prompt_size,token_size\n0,10,7\n2,1,1\n", "SplitwiseSim's form"},
        {"timestamp_us,prompt_len,output_len\n0,10,7\n2000000,1,1\n", "times in microseconds"},
        {"time,arrival_time,input_toks,output_toks\n9,0,10,7\n9,2,1,1\n", "and arrival_time,"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        assert_contains(read_requests(cases[index][0], (pim_reading_t){0}), cases[index][1]);
    }
}

static void an_unknown_unit_is_asked_for(void **state)
{
    (void)state;
    static const char *const texts[] = {
        JSON("0", "") JSON("2000", ""),
        JSON("0.5", HASHES) JSON("2000.5", HASHES),
        "time,input_tokens,output_tokens\n0,10,7\n2000,1,1\n",
    };
    for (size_t index = 0; index < COUNT(texts); index++) {
        assert_contains(read_requests(texts[index], (pim_reading_t){0}), "with --time-unit");
        assert_contains(read_requests(texts[index], (pim_reading_t){.time_unit = "ms"}),
                        "times in milliseconds");
    }
    assert_contains(read_requests(texts[0], (pim_reading_t){.time_unit = "h"}), "not 'h'");
}

static void options_pick_fields_and_rows(void **state)
{
    (void)state;
    assert_contains(read_requests("at,a,b\n0,7,10\n2,1,1\n",
                                  (pim_reading_t){.columns = "b,a,at", .time_unit = "s"}),
                    "are b, a and at");
    assert_contains(
        read_requests("0 7 10\n2 1 1\n3 1 1\n",
                      (pim_reading_t){.columns = "3,2,1", .time_unit = "s", .first = 2}),
        "leaves out 1 more");
}

static pim_trace_t read_trace(const char *text)
{
    pim_trace_t trace;
    pim_error_t error;
    write_file("t", text, strlen(text));
    if (!pim_trace_read("t", &trace, &error)) {
        fail_msg("%s", error.text);
    }
    return trace;
}

static void one_program_gives_one_trace_in_each_form(void **state)
{
    (void)state;
    static const replay_operation_t expected[] = {{24, 0},          {16, 1}, {100, REPLAY_RESIZE},
                                                  {REPLAY_FREE, 1}, {7, 1},  {REPLAY_FREE, 0}};
    static const char *const cases[][2] = {
        {"Alloc(24),\nAlloc(16),\nRealloc(0, 100),\nRealloc(1, 0),\nAlloc(7),\nFree(0),\n",
         "3 allocations, 1 reallocs and 2 frees."},
        {"= Start\n@ ./a b:[0x11] - 0x900\n@ ./a:(f+1c)[0x12] + 0x10 0x18\n+ 0x40 0x10\n"
         "@ [0x13] < 0x10\n@ [0x13] > 0x80 0x64\n+ (nil) 0xffffffff\n! 0x80 0xffffffff\n- 0x40\n"
         "< 0x990\n> 0x10 0x7\n- 0x80\n= End\n",
         "calls that failed: 2. Left out, frees of blocks that the log does not have live: 1."},
        {"==7== Memcheck\nmain(): hello\n--7-- Reading syms\n--7-- malloc(24) = 0x10\n"
         "--7-- calloc(2,8) = 0x40\n--8-- free(0x40)\n--7-- malloc_usable_size(0x10) = 24\n"
         "--7-- realloc(0x10,100) = 0x80\n--7-- malloc(99999999999)Argument is fishy\n"
         "==7==    at 0x4: malloc\n--7--  = 0x0\n--7-- realloc(0x40,0)free(0x40)\n--7--  = 0\n"
         "--7-- realloc(0x0,7)malloc(7) = 0xC0\n--7-- free(0x0)\n# output--7-- free(0x80)\n",
         "calls that failed: 1. Left out, calls of other processes: 1."},
        /* C++, with time stamps, and a second thread in the middle of a call. */
        {"--00:00:00:01.250 7-- _ZnwmSt11align_val_t(size 16, al 64)_Znam(24) = 0x10\n"
         "--7--  = 0x40\n--7-- realloc(0x10,100) = 0x10\n--7-- _ZdlPvm(0x40)\n"
         "--7-- memalign(al 64, size 7) = 0x40\n--7-- _ZdaPv(0x10)\n",
         "valgrind --trace-malloc"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        pim_trace_t trace = read_trace(cases[index][0]);
        assert_int_equal(trace.count, COUNT(expected));
        assert_memory_equal(trace.operations, expected, sizeof expected);
        assert_int_equal(trace.peak_live_bytes, 116);
        assert_contains(trace.how, cases[index][1]);
        free(trace.operations);
    }
}

static void an_address_given_out_twice_frees_its_block(void **state)
{
    (void)state;
    pim_trace_t trace = read_trace("+ 0x10 0x20\n+ 0x10 0x8\n");
    assert_int_equal(trace.peak_live_bytes, 32);
    assert_contains(trace.how, "whose address was given out again: 1.");
    free(trace.operations);
}

static void damaged_logs_are_refused(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"= Start\n@ [0x1] + 0x10 0x8\n@ [0x1] + 0x2", "t:3: expected a line of mtrace"},
        {"= Start\n@ ./program", "t:2: expected a line of mtrace"},
        {"+ 0x10 0x8\n< 0x10\n- 0x10\n", "t:3: the two lines of a realloc"},
        {"--7-- malloc(8) = 0x10\n--7-- calloc(2", "t:2: Valgrind's call 'calloc(2' is damaged"},
        {"==7== Memcheck\n", "run it with --trace-malloc=yes"},
        {"Alloc(8),\nFree(0),\nRealloc(0, 9),\n", "t:3: allocation 0 is resized after its free"},
        {"Tasklet(24),\nAlloc(8),\n", "t:1: a DPU's tasklets are numbered from 0 to 23"},
        {"# Recorded by pim-emu\n", "t: the kernel took no block"},
        {"Tasklet(1),\n", "t: no allocation"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        pim_trace_t trace;
        pim_error_t error;
        write_file("t", cases[index][0], strlen(cases[index][0]));
        assert_false(pim_trace_read("t", &trace, &error));
        assert_contains(error.text, cases[index][1]);
        free(trace.operations);
    }
}

static void a_census_counts_at_the_peak_and_at_most(void **state)
{
    (void)state;
    pim_trace_t trace =
        read_trace("Alloc(1)\nAlloc(8)\nFree(0)\nAlloc(0)\nAlloc(9)\nRealloc(3,100)\nFree(1)\n");
    pim_census_t census = pim_census_take(&trace);
    static const uint32_t expected[][4] = {{8, 1, 2, false}, {16, 0, 1, true}, {104, 1, 1, true}};
    assert_int_equal(census.count, COUNT(expected));
    for (size_t index = 0; index < census.count; index++) {
        const pim_size_count_t *size = &census.sizes[index];
        const uint32_t found[] = {size->bytes, size->at_peak, size->most, size->resized};
        assert_memory_equal(found, expected[index], sizeof found);
    }
    free(census.sizes);
    free(trace.operations);
}

static void common_sizes_get_classes_and_rare_ones_share(void **state)
{
    (void)state;
    pim_size_count_t sizes[] = {{32, 2, 2, false, 1},
                                {40, 5000, 5000, false, 1},
                                {304, 1, 1, false, 1},
                                {600, 899, 899, false, 1},
                                {5000, 10, 10, false, 1}};
    static const uint16_t expected[PIM_MAX_SIZE_CLASSES + 1] = {40, 600};
    uint16_t classes[PIM_MAX_SIZE_CLASSES + 1];
    pim_choose_classes(&(pim_census_t){sizes, COUNT(sizes)}, PIM_COUNT_AT_PEAK, classes);
    assert_memory_equal(classes, expected, sizeof expected);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_logs_have_their_own_units),
        cmocka_unit_test(an_unknown_unit_is_asked_for),
        cmocka_unit_test(options_pick_fields_and_rows),
        cmocka_unit_test(one_program_gives_one_trace_in_each_form),
        cmocka_unit_test(an_address_given_out_twice_frees_its_block),
        cmocka_unit_test(damaged_logs_are_refused),
        cmocka_unit_test(a_census_counts_at_the_peak_and_at_most),
        cmocka_unit_test(common_sizes_get_classes_and_rare_ones_share),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
