/* What each of the DPU's operations computes, and when each condition holds. */
#include "assembler.h"

static const uint32_t edges[] = {0,     1,          2,          31,         32,         0xff,
                                 0x100, 0x7fffffff, 0x80000000, 0x80000001, 0xfffffffe, 0xffffffff};

#define EDGES_END (edges + COUNT(edges))

enum { ROL = 2, LSL = 4, LSLX, LSL1, LSL1X, ASR, ROR = 10, LSR = 12, LSRX, LSR1, LSR1X };
enum { CAO, CLO, CLS, CLZ, EXTUB, EXTSB, EXTUH, EXTSH };

/* All of these have r10 as their destination, and r0 and r1 as their sources. */
#define SHIFT_BY_R1(op) (UNIT(13, 10, 0) | AT(20, op) | RB(1))
#define SHIFT_BY(op, count) (UNIT(4, 10, 0) | AT(16, op) | NO_RB | SHIFT(count))
#define UNARY(op) (UNIT(3, 10, 0) | AT(20, op) | NO_RB)
#define SCALED(group, count) (UNIT(group, 10, 0) | RB(1) | SHIFT(count))
#define MULTIPLY(bytes) (ADDER(10) | AT(20, bytes) | RA(0) | RB(1))

static uint32_t result(word_t word, uint32_t a, uint32_t b)
{
    RUN(MOVE(0, a), MOVE(1, b), word);
    return reg(10);
}

static void logic_takes_a_register_or_an_immediate(void **state)
{
    (void)state;
    static const uint32_t expected[] = {
        [XOR] = 0x66,  [NXOR] = ~0x66u, [AND] = 0x18,   [OR] = 0x7e,
        [ANDN] = 0x42, [ORN] = ~0x24u,  [NOR] = ~0x7eu, [NAND] = ~0x18u};
    for (uint32_t op = XOR; op <= NAND; op++) {
        assert_int_equal(result(LOGIC(op, 10, 0, 1), 0x3c, 0x5a), expected[op]);
        assert_int_equal(result(LOGIC_IMM(op, 10, 0) | imm(0x5a, 24), 0x3c, 0), expected[op]);
    }
    assert_int_equal(result(LOGIC_IMM(OR, 10, 0) | imm(-0x123456, 24), 0, 0), 0 - 0x123456u);
}

static void shifts_take_five_bits_of_their_count(void **state)
{
    (void)state;
    static const uint32_t cases[][3] = {
        /* by 20, and by 0 */
        {ROL, 0x32187654, 0x87654321},   {ROR, 0x54321876, 0x87654321},
        {ASR, 0xfffff876, 0x87654321},   {LSL, 0x32100000, 0x87654321},
        {LSL1, 0x321fffff, 0x87654321},  {LSLX, 0x00087654, 0},
        {LSL1X, 0xfff87654, 0xffffffff}, {LSR, 0x00000876, 0x87654321},
        {LSR1, 0xfffff876, 0x87654321},  {LSRX, 0x54321000, 0},
        {LSR1X, 0x54321fff, 0xffffffff},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        const uint32_t *row = cases[index];
        assert_int_equal(result(SHIFT_BY(row[0], 20), 0x87654321, 0), row[1]);
        assert_int_equal(result(SHIFT_BY_R1(row[0]), 0x87654321, 64 + 20), row[1]);
        assert_int_equal(result(SHIFT_BY_R1(row[0]), 0x87654321, 32), row[2]);
    }
    assert_int_equal(result(SHIFT_BY(ASR, 4), 0x70, 0), 7);
    assert_int_equal(result(SHIFT_BY(LSR1, 4), 0x70, 0), 0xf0000007);
}

static void other_operations_give_their_results(void **state)
{
    (void)state;
    static const struct {
        word_t word;
        uint32_t a, b, expected;
    } cases[] = {
        {UNARY(CAO), 0x80f1, 0, 6},
        {UNARY(CLO), 0xe1000000, 0, 3},
        {UNARY(CLO), 0xffffffff, 0, 32},
        {UNARY(CLS), 0xf0000000, 0, 4},
        {UNARY(CLS), 0x00100000, 0, 11},
        {UNARY(CLZ), 0x100, 0, 23},
        {UNARY(CLZ), 0, 0, 32},
        {UNARY(EXTUB), 0x12348586, 0, 0x86},
        {UNARY(EXTSB), 0x12348586, 0, 0xffffff86},
        {UNARY(EXTUH), 0x12348586, 0, 0x8586},
        {UNARY(EXTSH), 0x12348586, 0, 0xffff8586},
        {UNIT(2, 10, 0) | NO_RB, 0x80000005, 0, 0x7fffffff}, /* sats */
        {UNIT(2, 10, 0) | NO_RB, 5, 0, 0x80000000},
        {UNIT(8, 10, 0) | RB(1), 0x11223344, 0x11003300, 0x01000100}, /* cmpb4 */
        {SCALED(0, 20), 0x87654321, 1, 0x32187655},                   /* rol_add */
        {SCALED(2, 20), 0x87654321, 1, 0x877},                        /* lsr_add */
        {SCALED(4, 3), 5, 100, 140},                                  /* lsl_add */
        {SCALED(6, 3), 5, 100, 60},                                   /* lsl_sub */
        {ARITHMETIC(ADD, 10, 0, 1), 7, 5, 12},
        {ARITHMETIC(SUB, 10, 0, 1), 7, 5, 2},
        {ARITHMETIC(RSUB, 10, 0, 1), 5, 7, 2},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        assert_int_equal(result(cases[index].word, cases[index].a, cases[index].b),
                         cases[index].expected);
    }
}

static void multiplications_choose_bytes_and_signs(void **state)
{
    (void)state;
    /* The low and high bytes are 254 and 253, or -2 and -3; and 251 and 249, or -5 and -7. */
    static const int32_t expected[] = {254 * 251, 254 * 249, 253 * 251, 253 * 249, 10,      14, 15,
                                       21,        -2 * 251,  -2 * 249,  -3 * 251,  -3 * 249};
    for (uint32_t bytes = 0; bytes < COUNT(expected); bytes++) {
        assert_int_equal(result(MULTIPLY(bytes), 0x1111fdfe, 0x2222f9fb),
                         (uint32_t)expected[bytes]);
    }
}

static void immediates_have_every_width(void **state)
{
    (void)state;
    const uint32_t big = 0x89abcdef;
    const uint32_t expected[] = {big + 3, big + 3, big - 3, big - 4, big ^ 3, big & 3, big | 3};
    for (uint32_t op = 0; op < COUNT(expected); op++) {
        assert_int_equal(result(AT(44, op) | RC(10) | RA(0) | NO_RB | imm(big, 32), 3, 0),
                         expected[op]);
    }
    assert_int_equal(result(ARITHMETIC_IMM(SUB, 10, 0) | imm(-0x7654, 24), 1, 0), 0x7655);
    assert_int_equal(result(ARITHMETIC_IMM(ADD, 10, 0) | imm(-100, 8) | IF(TRUE) | 3, 1, 0),
                     0 - 99u);

    /* In forms that write a pair or nothing, bits 4 to 7 of the immediate move to make room for the
     * source. */
    word_t scattered = (imm(big, 32) & ~AT(16, 15)) | RA(24 + 6) | RB(1);
    (void)result(scattered | AT(44, 1) | RC(10 + 1), 0, 3);
    assert_int_equal(pair(10), 0xffffffff00000000 | (big + 3));
    RUN(MOVE(1, big), scattered | AT(44, 6) | RC(2 * 4 + 1), LOGIC_IMM(OR, 10, ZERO) | IF(SET_XZ));
    assert_int_equal(reg(10), 1);

    /* A comparison has 11 bits beside its target. */
    RUN(MOVE(0, -1000), ARITHMETIC_IMM(SUB, ZERO, 0) | imm(-1000, 8) | AT(39, 4) | IF(Z) | 3,
        FAULT(0));
}

static void results_extend_into_pairs(void **state)
{
    (void)state;
    word_t add = AT(20, 12) | RA(0) | RB(1);
    (void)result(ADDER_WIDE(10, 1) | add, 0x80000000, 1);
    assert_int_equal(pair(10), 0xffffffff80000001);
    RUN(MOVE(10, 9), MOVE(0, 0x80000000), ADDER_WIDE(10, 0) | add);
    assert_int_equal(pair(10), 0x80000000);
    (void)result(LOGIC(OR, 10, 0, 1) | WIDE(1), 0x80000000, 2);
    assert_int_equal(pair(10), 0xffffffff80000002);
    (void)result(UNIT(2, 10, ZERO) | DB(0), 1, 2); /* movd */
    assert_int_equal(pair(10), 0x100000002);
    (void)result(UNIT(10, 0, ZERO) | DB(0), 1, 2); /* swapd, in place */
    assert_int_equal(pair(0), 0x200000001);
}

static void carries_make_wide_arithmetic(void **state)
{
    (void)state;
    for (const uint32_t *high = edges; high != EDGES_END; high++) {
        for (const uint32_t *low = edges; low != EDGES_END; low++) {
            uint64_t a = (uint64_t)*high << 32 | *low;
            uint64_t b = (uint64_t)*low << 32 | *high;
            RUN(MOVE(0, *high), MOVE(1, *low), ARITHMETIC(ADD, 5, 1, 0), ARITHMETIC(ADDC, 4, 0, 1),
                ARITHMETIC(SUB, 7, 1, 0), ARITHMETIC(SUBC, 6, 0, 1), ARITHMETIC(RSUB, 9, 1, 0),
                ARITHMETIC(RSUBC, 8, 0, 1));
            assert_int_equal(pair(4), a + b);
            assert_int_equal(pair(6), a - b);
            assert_int_equal(pair(8), b - a);
        }
    }
}

static void steps_multiply_and_divide(void **state)
{
    (void)state;
    word_t words[3 + 32] = {MOVE(2, 54321), MOVE(0, 12345), MOVE(1, 0)};
    for (uint32_t bit = 0; bit < 32; bit++) {
        words[3 + bit] = UNIT(4, 0, 2) | DB(0) | SHIFT(bit) | IF(Z) | COUNT(words);
    }
    assert_int_equal(load_words(words, COUNT(words), NULL), PIM_PROGRAM_LOADED);
    assert_runs();
    assert_int_equal(pair(0), 54321u * 12345);
    assert_int_equal(pim_dpu_counters(dpu)->issues, 3 + 14 + 1); /* 12345 has 14 bits */

    words[1] = MOVE(0, 0);
    words[2] = MOVE(1, 3000000000);
    for (uint32_t bit = 0; bit <= 16; bit++) {
        words[3 + 16 - bit] = UNIT(6, 0, 2) | DB(0) | SHIFT(bit);
    }
    assert_int_equal(load_words(words, 3 + 17, NULL), PIM_PROGRAM_LOADED);
    assert_runs();
    assert_int_equal(reg(0), 3000000000 / 54321);
    assert_int_equal(reg(1), 3000000000 % 54321);
}

/* ---- Conditions ---- */

/* `low` is compared with 5 just before, as the low half of a wide comparison. */
static bool jumps_after(uint32_t low, word_t word, uint32_t a, uint32_t b)
{
    RUN(MOVE(0, a), MOVE(1, b), MOVE(2, low), ARITHMETIC_IMM(SUB, ZERO, 2) | imm(5, 24), word | 6,
        MOVE(20, 1));
    return reg(20) == 0;
}

/* Tests a condition, and its opposite, which has the next code. */
static void check(word_t word, uint32_t a, uint32_t b, bool expected)
{
    assert_int_equal(jumps_after(5, word, a, b), expected);
    assert_int_equal(jumps_after(5, word + IF(1), a, b), !expected);
}

static void check_subtraction(uint32_t code, uint32_t a, uint32_t b, bool expected)
{
    check(ARITHMETIC(SUB, 10, 0, 1) | IF(code), a, b, expected);
    check(ARITHMETIC(RSUB, ZERO, 1, 0) | IF(code), a, b, expected);
    assert_int_equal(result(ARITHMETIC(SUB, 10, 0, 1) | IF(code) | AT(30, 1), a, b), expected);
}

static void the_adder_compares(void **state)
{
    (void)state;
    for (const uint32_t *a = edges; a != EDGES_END; a++) {
        for (const uint32_t *b = edges; b != EDGES_END; b++) {
            int64_t x = (int32_t)*a;
            int64_t y = (int32_t)*b;
            check_subtraction(Z, *a, *b, *a == *b);
            check_subtraction(PL, *a, *b, (int32_t)(*a - *b) >= 0);
            check_subtraction(OV, *a, *b, x - y != (int32_t)(*a - *b));
            check_subtraction(LTU, *a, *b, *a < *b);
            check_subtraction(LEU, *a, *b, *a <= *b);
            check_subtraction(LTS, *a, *b, x < y);
            check_subtraction(LES, *a, *b, x <= y);
            check(ARITHMETIC(ADD, 10, 0, 1) | IF(OV), *a, *b, x + y != (int32_t)(*a + *b));
            check(ARITHMETIC(ADD, 10, 0, 1) | IF(20), *a, *b, *a + *b < *a); /* c */
        }
    }
}

static void extended_conditions_compare_64_bits(void **state)
{
    (void)state;
    for (uint32_t low = 4; low <= 6; low++) {
        for (const uint32_t *a = edges; a != EDGES_END; a++) {
            for (const uint32_t *b = edges; b != EDGES_END; b++) {
                uint64_t x = (uint64_t)*a << 32 | low;
                uint64_t y = (uint64_t)*b << 32 | 5;
                const uint32_t codes[] = {XZ, LTU, LTS, XLEU, XLES};
                const bool expected[] = {x == y, x < y, (int64_t)x < (int64_t)y, x <= y,
                                         (int64_t)x <= (int64_t)y};
                for (size_t index = 0; index < COUNT(codes); index++) {
                    word_t word = ARITHMETIC(SUBC, ZERO, 0, 1) | IF(codes[index]);
                    assert_int_equal(jumps_after(low, word, *a, *b), expected[index]);
                    assert_int_equal(jumps_after(low, word + IF(1), *a, *b), !expected[index]);
                }
            }
        }
    }
}

static void other_conditions_hold_when_they_should(void **state)
{
    (void)state;
    word_t high_codes = AT(29, 1); /* of a shift */
    for (const uint32_t *a = edges; a != EDGES_END; a++) {
        check(LOGIC(XOR, 0, 0, 1) | IF(SZ), *a, 1, *a == 0);
        check(SCALED(4, 1) | IF(SPL), *a, 1, (int32_t)*a >= 0);
        check(SHIFT_BY(LSR, 1) | high_codes | IF(8), *a, 0, (*a & 2) == 0);   /* e */
        check(SHIFT_BY(LSR, 1) | high_codes | IF(14), *a, 0, (*a & 1) == 0);  /* se */
        check(SHIFT_BY_R1(LSL) | high_codes | IF(12), 1, *a, (*a & 32) == 0); /* nsh32 */
        check(UNARY(CLZ) | IF(8), *a, 0, *a == 0);                            /* max */
        check(MULTIPLY(0) | IF(30), *a, 200, (*a & 0xff00) == 0);             /* small */
        check(MULTIPLY(0) | IF(30), 200, *a, (*a & 0xff00) == 0);
        assert_int_equal(result(LOGIC(AND, 10, 0, 1) | IF(SET_Z), *a, 1), *a % 2 == 0);
        assert_int_equal(result(LOGIC(AND, 10, 0, 1) | IF(SET_NZ), *a, 1), *a % 2);
        assert_int_equal(result(LOGIC(OR, 10, ZERO, 0) | IF(SET_XNZ), 0, *a), *a != 0);
        assert_true(jumps_after(5, LOGIC(OR, 10, 0, 1) | IF(TRUE), *a, 0));
    }
    for (uint32_t bit = 5; bit <= 14; bit++) { /* nc5 to nc14 */
        word_t word = ARITHMETIC(ADD, 10, 0, 1) | IF(17 + bit);
        assert_true(jumps_after(5, word, (3u << bit) - 5, 4));
        assert_false(jumps_after(5, word, (3u << bit) - 4, 4));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(logic_takes_a_register_or_an_immediate),
        cmocka_unit_test(shifts_take_five_bits_of_their_count),
        cmocka_unit_test(other_operations_give_their_results),
        cmocka_unit_test(multiplications_choose_bytes_and_signs),
        cmocka_unit_test(immediates_have_every_width),
        cmocka_unit_test(results_extend_into_pairs),
        cmocka_unit_test(carries_make_wide_arithmetic),
        cmocka_unit_test(steps_multiply_and_divide),
        cmocka_unit_test(the_adder_compares),
        cmocka_unit_test(extended_conditions_compare_64_bits),
        cmocka_unit_test(other_conditions_hold_when_they_should),
    };
    return cmocka_run_group_tests(tests, create_dpu, destroy_dpu);
}
