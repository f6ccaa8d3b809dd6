/* The allocator's contract as kernels, for both engines and every design. It is in two programs
 * because the whole API and its tests exceed IRAM. `main` gives the line of the first failure. */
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

#endif
