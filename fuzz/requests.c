/* Any file is refused, or gives requests within the limits, in order from time 0. */
#include "bench/input/requests.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pim_prompts_t prompts;
    pim_error_t error;
    if (pim_prompts_read(as_file(data, size), &prompts, &error)) {
        EXPECT(prompts.count != 0 && prompts.items[0].arrival == 0);
        for (const pim_prompt_t *each = prompts.items; each != prompts.items + prompts.count;
             each++) {
            EXPECT(each == prompts.items || each->arrival >= each[-1].arrival);
            EXPECT(each->input_tokens <= PIM_MAX_TOKENS && each->output_tokens <= PIM_MAX_TOKENS);
        }
    }
    free(prompts.items);
    return 0;
}
