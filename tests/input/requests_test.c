#include "bench/input/requests.h"
#include "spelling.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SECONDS "input_toks,output_toks,arrival_time\n"
#define DATES "TIMESTAMP,ContextTokens,GeneratedTokens\n"

static void assert_the_sample(void)
{
    static const pim_prompt_t expected[] = {{0, 10, 70}, {1500000, 22, 104}, {2250000, 0, 1}};
    pim_prompts_t prompts;
    pim_error_t error;
    if (!pim_prompts_read("r", &prompts, &error)) {
        fail_msg("%s", error.text);
    }
    assert_int_equal(prompts.count, COUNT(expected));
    assert_memory_equal(prompts.items, expected, sizeof expected);
    free(prompts.items);
}

static void spellings_read_alike(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "input_toks\toutput_toks\tarrival_time_ns\n10\t70\t5000\n22\t104\t1500005000\n"
        "0\t1\t2250005000\n",
        "Load test, 3 requests\n\nArrival Time "
        "(s);OUTPUT_TOKS;note;Input_Toks\n2,5;104;\"a;b\";22\n"
        "1;70;;10\n;;;\n3,25;1;c;0\n",
        DATES "2024-02-29 23:59:59.0000000,10,70\n2024-03-01T00:00:00.5Z,22,104\n"
              "2024/3/1 1:00:01.25+01:00,0,1\n",
        "Requests\n{\"id\": [1], \"input_toks\": 10, \"output_toks\": 70, \"arrival_time\": "
        "1787267980.5}\n\n{\"arrival_time\": 1787267982, \"Input_Toks\": \"22\", \"output_toks\": "
        "104}\n{\"input_toks\": 0, \"output_toks\": 1.0, \"arrival_time_ms\": 1787267982750}\n",
    };
    for (size_t index = 0; index < COUNT(texts); index++) {
        for_each_encoding("r", texts[index], assert_the_sample);
    }
}

static void assert_refused(const char *message)
{
    pim_prompts_t prompts;
    pim_error_t error;
    assert_false(pim_prompts_read("r", &prompts, &error));
    free(prompts.items);
    assert_contains(error.text, message);
}

static void mistakes_name_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {SECONDS, "r:1: no requests"},
        {"10,70,0\n", "r:1: no header"},
        {"input_toks,output_toks\n1,2\n", "r:1: no field gives the arrival time"},
        {"timestamp," SECONDS, "r:1: more than one field gives the arrival time"},
        {SECONDS "1,2,0\n-1,2,0\n", "r:3: the input tokens are a whole number"},
        {SECONDS "1,2.5,0\n", "r:2: the output tokens are a whole number"},
        {SECONDS "1,2\n", "r:2: an arrival time is a number"},
        {SECONDS "1,2,nan\n", "r:2: an arrival time is a number"},
        {SECONDS "1,2,1e99\n", "r:2: an arrival time is a number"},
        {SECONDS "1,024,2,0\n", "r:2: 4 cells, where the header has 3"},
        {SECONDS "1,2,0\n1,2,2023-11-16 18:15:46\n", "r:3: the arrival times mix"},
        {DATES "1700000000,1,2\n", "r:2: a timestamp is a date and time"},
        {DATES "01/02/2024 10:00:00,1,2\n", "r:2: a timestamp is a date and time"},
        {DATES "2023-02-29 10:00:00,1,2\n", "r:2: a timestamp is a date and time"},
        {"{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": 0", "r:1: expected one whole"},
        {"\"input_toks\": 1, \"arrival_time\": 0}\n", "r:1: expected one whole"},
        {"{\"input_toks\": 1, \"arrival_time\": 0}\n", "r:1: no field gives the output tokens"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_file("r", cases[index][0], strlen(cases[index][0]));
        assert_refused(cases[index][1]);
    }
}

static void the_limit_is_enforced(void **state)
{
    (void)state;
    FILE *file = fopen("r", "w");
    for (uint32_t line = 0; line <= PIM_MAX_PROMPTS + 1; line++) {
        (void)fputs(line == 0 ? SECONDS : "1,1,0\n", file);
    }
    assert_int_equal(fclose(file), 0);
    assert_refused("r:8388610: a file may have at most 8388608 requests");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_read_alike),
        cmocka_unit_test(mistakes_name_their_line),
        cmocka_unit_test(the_limit_is_enforced),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
