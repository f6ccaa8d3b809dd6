/* A kernel of many cases, of which the host names one. A line that a case's report must give is
 * marked with an arrow and the case's name. */
#ifndef PIM_TESTS_CHECK_CASES_H
#define PIM_TESTS_CHECK_CASES_H

#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *name;
    void (*run)(void);
    uint32_t tasklets, launches;
} case_t;

/* clang-format off */
#define ONCE(name) {#name, name, 1, 1}
#define ALONE(name) {#name, name, 1, 2}
#define TOGETHER(name) {#name, name, NR_TASKLETS, 2}
/* clang-format on */

__host char chosen[32];
__host uint32_t launch;            /* counts from 0 */
__host uint32_t arguments[2];      /* two blocks of the host's heap, of 64 bytes each */
__host volatile uint32_t four = 4; /* which the compiler cannot see through */
__host volatile uint64_t result;

BARRIER_INIT(everyone, NR_TASKLETS);

static inline void dawdle(uint32_t rounds)
{
    for (uint32_t round = 0; round < rounds; round++) {
        __asm__ volatile("" ::: "memory");
    }
}

static inline int run_chosen(const case_t *each)
{
    while (strcmp(each->name, chosen) != 0) {
        each++;
    }
    if (me() < each->tasklets && launch < each->launches) {
        each->run();
    }
    return 0;
}

#endif
