/* Requests to a language model: a table with a header, or JSON objects. The manual has the rules.
 */
#ifndef PIM_INPUT_REQUESTS_H
#define PIM_INPUT_REQUESTS_H

#include "platform/error.h"
#include "reading.h"

#define PIM_MAX_PROMPTS (1u << 23)
#define PIM_MAX_TOKENS 1000000000u

typedef struct {
    int64_t arrival; /* microseconds after the first */
    uint32_t input_tokens;
    uint32_t output_tokens;
} pim_prompt_t;

typedef struct {
    pim_prompt_t *items; /* in order of arrival; the caller frees it, also after a failure */
    uint32_t count;
    bool marks_failures; /* a request with no output is one that failed */
} pim_prompts_t;

bool pim_prompts_read_as(const char *path, const pim_reading_t *reading, pim_prompts_t *prompts,
                         char how[PIM_HOW_BYTES], pim_error_t *error);
#define pim_prompts_read(path, prompts, error)                                                     \
    pim_prompts_read_as(path, &(pim_reading_t){0}, prompts, (char[PIM_HOW_BYTES]){0}, error)

/* The paper's load: equal requests that arrive at random, at a mean rate. */
#define PIM_PAPER_PROMPTS 100u
#define PIM_PAPER_PROMPTS_A_SECOND 10u
#define PIM_PAPER_INPUT_TOKENS 128u
#define PIM_PAPER_OUTPUT_TOKENS 256u
void pim_prompts_generate(uint64_t seed, pim_prompts_t *prompts);

#endif
