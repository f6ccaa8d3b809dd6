#include "bench/input/lines.h"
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
        "[\n  {\"input_toks\": 10, \"output_toks\": 70, \"arrival_time\": 1, \"tpot\": NaN},\n  {\n"
        "    \"#\": \"}] \\\" NaN \\\\\",\n    \"input_toks\": 22, \"output_toks\": 104,\n"
        "    \"gaps\": [-Infinity, inf],\n    \"arrival_time\": 2.5\n  },\n"
        "  {\"input_toks\": 0, \"output_toks\": 1, \"arrival_time\": 3.25}]\n",
        "{\n\"hosts\": [{\"id\": 1}],\n\"requests\": [\n"
        "{\"input_toks\": 10, \"output_toks\": 70, \"arrival_time\": 0},\n"
        "{\"input_toks\": 22, \"output_toks\": 104, \"arrival_time\": 1.5},\n"
        "{\"input_toks\": 0, \"output_toks\": 1, \"arrival_time\": 2.25}\n]}\n",
        "[Load test]\n" SECONDS "10,70,0\n22,104,1.5\n0,1,2.25\n",
    };
    for (size_t index = 0; index < COUNT(texts); index++) {
        for_each_encoding("r", texts[index], assert_the_sample);
    }
}

/* Reads the file "r", which must have `count` requests over so many seconds. */
static void assert_span(const pim_reading_t *reading, uint32_t count, double seconds,
                        const char *sentence)
{
    char how[PIM_HOW_BYTES] = "";
    pim_prompts_t prompts;
    pim_error_t error;
    if (!pim_prompts_read_as("r", reading, &prompts, how, &error)) {
        fail_msg("%s", error.text);
    }
    assert_int_equal(prompts.count, count);
    assert_int_equal(prompts.items[count - 1].arrival, (int64_t)(seconds * 1e6));
    assert_contains(how, sentence);
    free(prompts.items);
}

static void write_two_times(const char *first, const char *second)
{
    char *text = pim_format(DATES "\"%s\",1,1\n\"%s\",1,1\n", first, second);
    write_file("r", text, strlen(text));
    free(text);
}

static void dates_read_as_spreadsheets_write_them(void **state)
{
    (void)state;
    enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
    static const struct {
        const char *first;
        const char *second;
        double seconds_between;
        const char *how;
    } cases[] = {
        {"12/06/2024 23:59:58", "13/06/2024 00:00:01", 3, "the day first"},
        {"6/12/2024 11:59:58 PM", "6/13/2024 12:00:01 AM", 3, "the month first"},
        {"6/30/24 11:59 am", "7/1/24 12:01\xe2\x80\xafPM", DAY + 2 * MINUTE, "no seconds"},
        {"28-02-24 10:00:00", "01-03-24 10:00:00,5", 2 * DAY + 0.5, "the day first"},
        {"01.02.2024 10:00:00", "2. 2. 2024 10.00.00", DAY, "the day first"},
        /* Within one day the order makes no difference. */
        {"01/02/2024 10:00:00", "01/02/2024 10:00:07", 7, "as dates"},
        {"31-Dec-23 23:00:00", "1 January 2024", HOUR, "as dates"},
        {"Mar 9, 2024, 1:00:00 PM", "Sunday, March 10, 2024 at 1:00:00 PM", DAY, "as dates"},
        {"2040.01.01 00:00 GMT", "2039-12-31T23:00:00-0130", 30 * MINUTE, "as dates"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        write_two_times(cases[index].first, cases[index].second);
        assert_span(&(pim_reading_t){0}, 2, cases[index].seconds_between, cases[index].how);
    }
    write_two_times("01/02/2024 10:00:00", "02/02/2024 10:00:00");
    assert_span(&(pim_reading_t){.format = "day-first"}, 2, DAY, "the day first");
    assert_span(&(pim_reading_t){.format = "month-first"}, 2, 31 * DAY, "the month first");
    write_two_times("45730.5", "45730.75");
    assert_span(&(pim_reading_t){.time_unit = "days"}, 2, 6 * HOUR, "in days");
}

static void an_array_may_outgrow_the_limit_of_a_line(void **state)
{
    (void)state;
    enum { REQUESTS = 20000 };
    FILE *file = fopen("r", "w");
    for (int index = 0; index < REQUESTS; index++) {
        (void)fprintf(file, "%c{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": %d}",
                      index == 0 ? '[' : ',', index);
    }
    (void)fputs("]", file);
    assert_true(ftell(file) > (long)PIM_MAX_LINE_BYTES);
    assert_int_equal(fclose(file), 0);
    assert_span(&(pim_reading_t){0}, REQUESTS, REQUESTS - 1, "Read as JSON:");
    assert_span(&(pim_reading_t){.first = 3}, 3, 2, "leaves out 19997 more");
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
        {DATES "01/02/2024 10:00:00,1,2\n02/02/2024 10:00:00,1,2\n",
         "r:3: the day and the month of '02/02/2024 10:00:00' cannot be told apart"},
        {DATES "13/02/2024 10:00,1,2\n02/14/2024 10:00,1,2\n",
         "r:3: the date '02/14/2024 10:00' has the month first, but the date in line 2 has the "
         "day"},
        {DATES "31/04/2024 10:00:00,1,2\n", "r:2: a timestamp is a date and time"},
        {DATES "4/30/2024 13:00:00 PM,1,2\n", "r:2: a timestamp is a date and time"},
        {DATES "15:46.7,1,2\n", "r:2: a timestamp is a date and time"},
        {"{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": NaN}", "from 0 up, not 'NaN'"},
        {"[{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": 0},\n",
         "r:1: the JSON is cut"},
        {"[{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": 0},\n{\"input_toks\" 1}]\n",
         "r:2: expected one whole JSON object, but"},
        {"[{\"input_toks\": 1, \"output_toks\": 2, \"arrival_time\": 0}, 7]",
         "'7]' (at request 2)"},
        {"[]\n", "r:1: no requests"},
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
        cmocka_unit_test(dates_read_as_spreadsheets_write_them),
        cmocka_unit_test(an_array_may_outgrow_the_limit_of_a_line),
        cmocka_unit_test(mistakes_name_their_line),
        cmocka_unit_test(the_limit_is_enforced),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
