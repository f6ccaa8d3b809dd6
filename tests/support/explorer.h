/* Explores every interleaving of a launch that has at most PREEMPTION_BOUND preemptions. The search
 * is depth first: each launch repeats the earlier choices up to some point, and from there takes
 * the first option of each. Launch with `choose` until `backtrack` gives false. */
#ifndef PIM_TESTS_EXPLORER_H
#define PIM_TESTS_EXPLORER_H

#include <pim_emu.h>

#define PREEMPTION_BOUND 2u
#define MAX_CHOICES 4096u

typedef struct {
    uint32_t taken;
    uint32_t untried; /* a bit for each tasklet */
} choice_t;

typedef struct {
    choice_t choices[MAX_CHOICES];
    uint32_t known; /* choices to replay */
    uint32_t made;  /* in this run */
    uint32_t preemptions;
} explorer_t;

static inline void take_next_option(choice_t *choice)
{
    choice->taken = (uint32_t)__builtin_ctz(choice->untried);
    choice->untried &= choice->untried - 1;
}

static inline uint32_t choose(uint32_t runnable, uint32_t last, void *context)
{
    explorer_t *explorer = context;
    if (explorer->made == MAX_CHOICES) {
        return PIM_EMU_NO_TASKLET; /* fails the launch */
    }
    bool could_go_on = (runnable >> last & 1) != 0;
    choice_t *choice = &explorer->choices[explorer->made++];
    if (explorer->made > explorer->known) {
        bool must_go_on = could_go_on && explorer->preemptions == PREEMPTION_BOUND;
        choice->untried = must_go_on ? 1u << last : runnable;
        take_next_option(choice);
    }
    explorer->preemptions += could_go_on && choice->taken != last;
    return choice->taken;
}

/* Sets up the next interleaving, if there is one. */
static inline bool backtrack(explorer_t *explorer)
{
    explorer->known = explorer->made;
    while (explorer->known > 0 && explorer->choices[explorer->known - 1].untried == 0) {
        explorer->known--;
    }
    if (explorer->known > 0) {
        take_next_option(&explorer->choices[explorer->known - 1]);
    }
    explorer->made = 0;
    explorer->preemptions = 0;
    return explorer->known > 0;
}

#endif
