/* The allocator's contract as one kernel, for both engines and every design. */
#ifndef PIM_TESTS_CONTRACT_H
#define PIM_TESTS_CONTRACT_H

#include <barrier.h>
#include <defs.h>
#include <pim_malloc.h>

#define EXPECT(condition)                                                                          \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return __LINE__;                                                                       \
        }                                                                                          \
    } while (0)

extern barrier_t together;

/* Every tasklet calls each. They give the line of the first expectation that failed, or 0. */
int test_heap(void);
int test_blocks(void);

#endif
