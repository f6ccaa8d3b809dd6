/* Loops whose instructions on a DPU can be counted by hand, and mistakes that it lets pass. */
#include "costs.h"

#include <mram.h>
#include <perfcounter.h>

/* The floating-point terms are like PrIM's: whole numbers all over 31 bits, and 2^20. */
#define SPREAD (INT32_MAX / COSTS_PASSES)

__host uint32_t action;
__host uint32_t instructions;
__host volatile uint32_t passes = COSTS_PASSES;
__host volatile uint32_t skew = 4;
static __host int32_t words[2][COSTS_PASSES];
static __host int64_t longs[2][COSTS_PASSES];
static __host int8_t bytes[2][COSTS_PASSES];
static __host float floats[2][COSTS_PASSES];
static __host double doubles[2][COSTS_PASSES];
static __mram_noinit int64_t far[COSTS_PASSES];
__host volatile int64_t sink;

/* NOLINTBEGIN(bugprone-macro-parentheses): types */
/* `a` and `b` step through the two rows of an array. */
#define LOOP(name, type, total_type, statement)                                                    \
    __noinline void name(type *a, const type *b, uint32_t count)                                   \
    {                                                                                              \
        total_type total = 0;                                                                      \
        for (; count != 0; count--, a++, b++) {                                                    \
            statement;                                                                             \
        }                                                                                          \
        sink = total;                                                                              \
    }

/* The store cannot be made without a jump. No element meets the condition. */
#define JUMP_UNLESS(condition) (condition) ? (void)(skew = 0) : (void)0

LOOP(add32, int32_t, int32_t, *a += *b)
LOOP(add64, int64_t, int32_t, *a += *b)
LOOP(sum64, int64_t, int64_t, total += *a)
LOOP(count_below64, int64_t, int32_t, total += *a < *b)
LOOP(count_equal, int32_t, int32_t, total += *a == *b)
LOOP(byte_product, int8_t, int32_t, total += *a * *b)
LOOP(constant_product, int32_t, int32_t, *a *= 100)
LOOP(product, int32_t, int32_t, total ^= *a * *b)
LOOP(constant_quotient, int32_t, int32_t, total ^= (int32_t)((uint32_t)*a / 10))
LOOP(shift_in_bit, int32_t, uint32_t, total += total + (uint32_t)(*a & 1))
LOOP(shift_over_word, int32_t, uint32_t, total = total << 1 | (uint32_t)*a)
LOOP(count_below_constant, int32_t, int32_t, total += *a < 77)
LOOP(test_narrow_mask, int32_t, int32_t, JUMP_UNLESS((*a & 0x12) != 0))
LOOP(test_wide_mask, int32_t, int32_t, JUMP_UNLESS((*a & 0x412) != 0))
LOOP(test_either, int32_t, int32_t, JUMP_UNLESS(((*a & 3) != 0) | (*b < 77)))
LOOP(read_counter, int32_t, int32_t, (void)perfcounter_get())
LOOP(set_counter, int32_t, int32_t, (void)perfcounter_config(COUNT_SAME, false))
LOOP(add_float, float, int32_t, *a += *b)
LOOP(add_double, double, int32_t, *a += *b)
LOOP(shift64, int64_t, uint32_t, total += (uint32_t)((uint64_t)*a >> (*b & 31)))
/* NOLINTEND(bugprone-macro-parentheses) */

__noinline void store_to_mram(__mram_ptr volatile int64_t *to, int64_t value, uint32_t count)
{
    for (; count != 0; count--) {
        *to++ = value;
    }
}

typedef struct {
    uint32_t low;
    uint32_t high;
} pair_t __attribute__((aligned(8)));

__noinline void take_pair(pair_t pair)
{
    sink = pair.low * 10 + pair.high;
}

#define FRAME(name, size)                                                                          \
    static __noinline void name(void)                                                              \
    {                                                                                              \
        volatile uint8_t frame[size];                                                              \
        frame[skew] = 1;                                                                           \
        sink = frame[skew];                                                                        \
    }
FRAME(frame_in_slack, 600)
FRAME(frame_past_slack, 900)

static void act(void)
{
    /* clang-format off */
    switch (action) {
    case COSTS_ADD32:                add32(words[0], words[1], passes); break;
    case COSTS_ADD64:                add64(longs[0], longs[1], passes); break;
    case COSTS_SUM64:                sum64(longs[0], longs[1], passes); break;
    case COSTS_COUNT_BELOW64:        count_below64(longs[0], longs[1], passes); break;
    case COSTS_COUNT_EQUAL:          count_equal(words[0], words[1], passes); break;
    case COSTS_BYTE_PRODUCT:         byte_product(bytes[0], bytes[1], passes); break;
    case COSTS_CONSTANT_PRODUCT:     constant_product(words[0], words[1], passes); break;
    case COSTS_PRODUCT:              product(words[0], words[1], passes); break;
    case COSTS_CONSTANT_QUOTIENT:    constant_quotient(words[0], words[1], passes); break;
    case COSTS_SHIFT_IN_BIT:         shift_in_bit(words[0], words[1], passes); break;
    case COSTS_SHIFT_OVER_WORD:      shift_over_word(words[0], words[1], passes); break;
    case COSTS_COUNT_BELOW_CONSTANT: count_below_constant(words[0], words[1], passes); break;
    case COSTS_TEST_NARROW_MASK:     test_narrow_mask(words[0], words[1], passes); break;
    case COSTS_TEST_WIDE_MASK:       test_wide_mask(words[0], words[1], passes); break;
    case COSTS_TEST_EITHER:          test_either(words[0], words[1], passes); break;
    case COSTS_READ_COUNTER:         read_counter(words[0], words[1], passes); break;
    case COSTS_SET_COUNTER:          set_counter(words[0], words[1], passes); break;
    case COSTS_ADD_FLOAT:            add_float(floats[0], floats[1], passes); break;
    case COSTS_ADD_DOUBLE:           add_double(doubles[0], doubles[1], passes); break;
    case COSTS_SHIFT64:              shift64(longs[0], longs[1], passes); break;
    case COSTS_STORE_TO_MRAM:        store_to_mram(far, 0x100000002, passes); break;
    case COSTS_SKEWED_IN_MRAM:       store_to_mram((__mram_ptr int64_t *)((uintptr_t)far + 8 + skew), 0x100000002, 1); break;
    case COSTS_SKEWED_IN_WRAM:       *(volatile int64_t *)((uintptr_t)longs + skew) = 1; break;
    case COSTS_SKEWED_ARGUMENT:      take_pair(*(__mram_ptr pair_t *)((uintptr_t)far + 9 + skew)); break;
    case COSTS_FRAME_IN_SLACK:       frame_in_slack(); break;
    default:                         frame_past_slack();
    }
    /* clang-format on */
}

int main(void)
{
    for (int index = 0; index < COSTS_PASSES; index++) {
        words[0][index] = 1000;
        words[1][index] = 200;
        int32_t term = (index + 1) * SPREAD;
        floats[0][index] = (float)term;
        floats[1][index] = 1 << 20;
        doubles[0][index] = term;
        doubles[1][index] = 1 << 20;
    }
    perfcounter_config(COUNT_INSTRUCTIONS, true);
    act();
    instructions = (uint32_t)perfcounter_get();
    return 0;
}
