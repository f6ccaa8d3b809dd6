/* Every condition of the DPU's assembly language against its meaning in C, on awkward values, and
 * then stop and resume. Runs on 3 tasklets, and returns the line of the first check that fails. */
#include <defs.h>
#include <stdbool.h>
#include <stdint.h>

#define TOP_BIT(value) ((uint32_t)(value) >> 31 != 0)
#define OVERFLOWS(wide) ((wide) != (int32_t)(wide))
#define SIGNED(value) ((int64_t)(int32_t)(value))

/* Runs `start, condition, target`, which puts into %0 what it makes of a in %2 and b in %3. */
#define JUMPS(start, condition, result, holds)                                                     \
    {                                                                                              \
        uint32_t x = (result);                                                                     \
        uint32_t got = a;                                                                          \
        uint32_t jumped = 1;                                                                       \
        __asm__(start ", " condition ", .+2; move %1, 0"                                           \
                : "+&r"(got), "+&r"(jumped)                                                        \
                : "r"(a), "r"(b), "i"(70000));                                                     \
        if (got != x || jumped != (holds)) {                                                       \
            return __LINE__;                                                                       \
        }                                                                                          \
    }

/* A condition and its opposite. */
#define BOTH(start, condition, opposite, result, holds)                                            \
    JUMPS(start, condition, result, holds) JUMPS(start, opposite, result, !(holds))

#define GIVES(statements, result) JUMPS(statements "; move %0, %0", "true", result, true)

#define COMPARES(jump, opposite, holds)                                                            \
    GIVES("move %0, 1; " jump " %2, %3, 1f; move %0, 0; 1:", holds)                                \
    GIVES("move %0, 1; " opposite " %2, %3, 1f; move %0, 0; 1:", !(holds))

#define ADD "add %0, %2, %3"
#define SUB "sub %0, %2, %3"

static __noinline int check_sums(uint32_t a, uint32_t b)
{
    BOTH(ADD, "z", "nz", a + b, x == 0)
    BOTH(ADD, "mi", "pl", a + b, TOP_BIT(x))
    BOTH(ADD, "sz", "snz", a + b, a == 0)
    BOTH(ADD, "smi", "spl", a + b, TOP_BIT(a))
    BOTH(ADD, "c", "nc", a + b, (uint64_t)a + b > UINT32_MAX)
    BOTH(ADD, "ov", "nov", a + b, OVERFLOWS(SIGNED(a) + SIGNED(b)))
    JUMPS(ADD, "nc5", a + b, a % 32 + b % 32 < 32)
    JUMPS(ADD, "nc14", a + b, a % 16384 + b % 16384 < 16384)
    BOTH("add %0, %0, %4", "smi", "spl", a + 70000, TOP_BIT(a))
    return 0;
}

static __noinline int check_differences(uint32_t a, uint32_t b)
{
    BOTH(SUB, "ov", "nov", a - b, OVERFLOWS(SIGNED(a) - SIGNED(b)))
    BOTH("sub %0, 5, %2", "sz", "snz", 5 - a, a == 0)
    BOTH("sub %0, 5, %2", "ltu", "geu", 5 - a, a > 5)
    BOTH("neg %0, %2", "mi", "pl", 0 - a, TOP_BIT(x))
    COMPARES("jeq", "jneq", a == b)
    COMPARES("jltu", "jgeu", a < b)
    COMPARES("jgtu", "jleu", a > b)
    COMPARES("jlts", "jges", SIGNED(a) < SIGNED(b))
    COMPARES("jgts", "jles", SIGNED(a) > SIGNED(b))
    GIVES(SUB ", lts", SIGNED(a) < SIGNED(b))
    GIVES(SUB ", geu", a >= b)
    GIVES("and %0, %2, %3, z", (a & b) == 0)
    GIVES(ADD ", false", a + b)
    return 0;
}

/* These also look at whether the statement before gave 0. */
static __noinline int check_extended(uint32_t a, uint32_t b)
{
    bool all_zero = (a & 1) == 0 && a == b;
    BOTH("and zero, %2, 1; " SUB, "xz", "xnz", a - b, all_zero)
    BOTH("and zero, %2, 1; " SUB, "xleu", "xgtu", a - b, a < b || all_zero)
    BOTH("and zero, %2, 1; " SUB, "xles", "xgts", a - b, SIGNED(a) < SIGNED(b) || all_zero)
    return 0;
}

static __noinline int check_bits(uint32_t a, uint32_t b)
{
    BOTH("lsr %0, %0, 4", "so", "se", a >> 4, a % 2 != 0)
    BOTH("asr %0, %2, %3", "o", "e", (uint32_t)((int32_t)a >> b % 32), x % 2 != 0)
    BOTH("lsl %0, %2, %3", "sh32", "nsh32", a << b % 32, (b & 32) != 0)
    BOTH("ror %0, %2, 1", "mi", "pl", a >> 1 | a << 31, TOP_BIT(x))
    BOTH("cao %0, %2", "max", "nmax", (uint32_t)__builtin_popcount(a), a == UINT32_MAX)
    BOTH("mul_ul_ul %0, %2, %3", "small", "large", a % 256 * (b % 256), ((a | b) & 0xff00) == 0)
    BOTH("orn %0, %2, %3", "z", "nz", ~a | b, x == 0)
    GIVES("nand %0, %2, %3", ~(a & b))
    GIVES("nor %0, %2, mneg", ~(a | 0x80000000))
    GIVES("nxor %0, %2, %3; not %0, %0", a ^ b)
    GIVES("add %0, lneg, %3", b - 1)
    __asm__("move %0, %1" : "=r"(a) : "ri"(-7));
    return a == (uint32_t)-7 ? 0 : __LINE__;
}

static int check_conditions(void)
{
    static const uint32_t values[] = {0, 1, 5, 31, 33, 0x3fff, 0x7fffffff, 0x80000000, UINT32_MAX};
    static int (*const checks[])(uint32_t a, uint32_t b) = {check_sums, check_differences,
                                                            check_extended, check_bits};
    const int count = sizeof values / sizeof values[0];
    int line = 0;
    for (int pair = 0; line == 0 && pair < count * count; pair++) {
        for (unsigned check = 0; line == 0 && check < sizeof checks / sizeof checks[0]; check++) {
            line = checks[check](values[pair / count], values[pair % count]);
        }
    }
    return line;
}

#define CYCLES_OF(statements, value)                                                               \
    __extension__({                                                                                \
        unsigned start = pim_engine_clock();                                                       \
        __asm__ volatile("" statements : "+r"(value)::"memory");                                   \
        pim_engine_clock() - start;                                                                \
    })

/* However many RISC-V instructions test a condition, it is part of one instruction of the DPU. */
static __noinline int check_cost(uint32_t value)
{
    unsigned plain = CYCLES_OF("add %0, %0, 1; add %0, %0, 1; add %0, %0, 1", value);
    unsigned testing =
        CYCLES_OF("add %0, %0, 1, ov, .+1; lsr %0, %0, 1, se, .+1; jgts %0, 7, .+1", value);
    return testing == plain ? 0 : __LINE__;
}

static volatile int stage;

/* Tasklet 1 is resumed once it has stopped, and again once it has ended. Tasklet 2 never is. */
int main(void)
{
    if (me() != 0) {
        int jumped = 1;
        __asm__ volatile("stop true, .+2; move %0, 0" : "+r"(jumped)::"memory");
        if (!jumped || stage != 1 || me() == 2) {
            return __LINE__;
        }
        stage = 2;
        return 0;
    }
    int line = check_conditions();
    line = line != 0 ? line : check_cost((uint32_t)stage);
    stage = 1;
    __asm__ volatile("resume id, 1, nz, ." ::: "memory");
    while (stage != 2) {
    }
    __asm__ volatile("resume id, 1, nz, ." ::: "memory");
    return line;
}
