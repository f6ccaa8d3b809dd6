/* Any file is refused, or gives requests within the limits, in order from time 0. */
#include "bench/input/requests.h"
#include "input.h"

static void check(const char *path, const pim_reading_t *reading)
{
    char how[PIM_HOW_BYTES] = "";
    pim_prompts_t prompts;
    pim_error_t error;
    if (pim_prompts_read_as(path, reading, &prompts, how, &error)) {
        EXPECT(prompts.count != 0 && prompts.items[0].arrival == 0);
        for (const pim_prompt_t *each = prompts.items; each != prompts.items + prompts.count;
             each++) {
            EXPECT(each == prompts.items || each->arrival >= each[-1].arrival);
            EXPECT(each->input_tokens <= PIM_MAX_TOKENS && each->output_tokens <= PIM_MAX_TOKENS);
        }
    }
    free(prompts.items);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const pim_reading_t readings[] = {{.time_unit = "ms", .first = 2},
                                             {.format = "month-first"},
                                             {.columns = "2,3,1", .time_unit = "s"},
                                             {.columns = "input_length,3,timestamp"}};
    const char *path = as_file(data, size);
    check(path, &(pim_reading_t){0});
    check(path, &readings[size % (sizeof readings / sizeof readings[0])]);
    return 0;
}
