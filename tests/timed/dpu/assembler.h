/* An assembler for the tests, which shares nothing with the decoder, and a DPU to run its output.
 * An instruction is the sum of its operation's bits and its operands'. */
#ifndef PIM_TESTS_DPU_ASSEMBLER_H
#define PIM_TESTS_DPU_ASSEMBLER_H

#include "executable.h"
#include "support/test.h"
#include "timed/engine.h"

typedef uint64_t word_t;

#define AT(low, value) ((word_t)(value) << (low))

enum { SP = 22, LINK, ZERO, ONE, LNEG, MNEG, ID, ID2, ID4, ID8 };

/* Sources. */
#define RA(number) AT(34, number)
#define RB(number) (AT(32, (number) / 8) | AT(17, (number) % 8))
#define DB(number) (RB(number) | AT(16, 1))
#define NO_RB AT(32, 3)
#define SHIFT(count) (AT(20, (count) % 16) | AT(28, (count) / 16))
word_t imm(int64_t value, uint32_t bits);

/* Conditions, by their codes. */
enum { TRUE = 1, Z, NZ, XZ, XNZ, SET_Z, SET_NZ, PL, MI, SET_XZ, SET_XNZ, SZ, SNZ, SPL, SMI };
enum { OV = 18, NOV, LTU, GEU, LTS, GES, LES, GTS, LEU, GTU, XLES, XGTS, XLEU, XGTU };
#define IF(code) AT(24, code)

/* The adder and the multiplier, and their destinations. */
enum { ADD = 0, ADDC = 2, RSUB = 4, RSUBC = 6, SUB = 8, SUBC = 10 };
#define ADDER(rc) (AT(42, 3) | AT(44, (rc) / 8) | AT(39, (rc) % 8))
#define ADDER_WIDE(dc, is_signed) (ADDER((dc) + (is_signed)) | AT(46, 1))
#define ARITHMETIC(op, rc, ra, rb) (ADDER(rc) | AT(28, op) | AT(20, 12) | RA(ra) | RB(rb))
#define ARITHMETIC_IMM(op, rc, ra) (ADDER(rc) | AT(28, op) | RA(ra) | NO_RB)

/* The logic unit. */
enum { CALL = 0, HASH, XOR = 8, NXOR, AND, OR, ANDN, ORN, NOR, NAND };
#define RC(number) AT(39, number)
#define UNIT(group, rc, ra) (AT(47, 1) | AT(28, group) | RC(rc) | RA(ra))
#define WIDE(is_signed) (AT(44, 1) | AT(39, is_signed))
#define LOGIC(op, rc, ra, rb) (UNIT(12, rc, ra) | AT(20, op) | RB(rb))
#define LOGIC_IMM(op, rc, ra) (UNIT(op, rc, ra) | NO_RB)
#define MOVE(rc, value) (AT(44, 6) | RC(rc) | RA(ZERO) | NO_RB | imm(value, 32))
#define JUMP(link, target) (LOGIC_IMM(CALL, link, ZERO) | imm(target, 24))

/* Memory. A width is 0 for a byte to 3 for 8 bytes. */
#define SPECIAL(group, rc, ra) (AT(44, 7) | AT(28, group) | RC(rc) | RA(ra))
#define LOAD(width, rc, ra, offset) (SPECIAL(4, rc, ra) | NO_RB | AT(25, width) | imm(offset, 24))
#define STORE(width, ra, offset) (SPECIAL(4, 24, ra) | AT(25, width) | store_offset(offset))
#define LITERAL(value) (NO_RB | AT(16, (value)&15) | ((value) >> 4 & 0xfff))
enum { LDMA, LDMAI, SDMA };
#define DMA(op, ra, rb, words) (SPECIAL(0, 0, ra) | RB(rb) | AT(24, (words)-1) | (op))
word_t store_offset(int64_t offset);

/* Threads. A target is an instruction's number, added to the word. */
#define CONTROL(group, code, ra) (SPECIAL(group, code, ra) | NO_RB)
#define BOOT(ra, offset) (CONTROL(2, 27, ra) | imm(offset, 8))
#define RESUME(ra, offset) (CONTROL(2, 26, ra) | imm(offset, 8))
#define CLR_RUN(ra, offset) (CONTROL(2, 25, ra) | imm(offset, 8))
#define READ_RUN(ra, offset) (CONTROL(3, 24, ra) | imm(offset, 8))
#define STOP CONTROL(2, 29, ID)
#define FAULT(code) (CONTROL(2, 28, ZERO) | imm(code, 24))
#define NOP CONTROL(0, 24, ZERO)
#define RELEASE(ra, offset) (CONTROL(8, 24, ra) | imm(offset, 8))
#define ACQUIRE(ra, offset, code) (RELEASE(ra, offset) | IF(code))
#define TIME(rc) (ADDER(rc) | AT(28, 2) | AT(20, 8) | RA(ZERO))
#define TIME_CFG(rc, rb) (ADDER(rc) | AT(28, 2) | AT(20, 8) | RA(ONE) | RB(rb))

/* The DPU, and why its last launch stopped. */
extern pim_dpu_t *dpu;
extern pim_program_t *program;
extern pim_error_t error;
int create_dpu(void **state);
int destroy_dpu(void **state);

/* Loads the words, and after them a stop. `symbols` may be NULL; without one among them that says
 * otherwise, the program has one tasklet, on a v1A. */
pim_program_status_t load_words(const word_t *words, size_t count, const symbol_t *symbols);
#define WORDS(...)                                                                                 \
    (const word_t[]){__VA_ARGS__}, sizeof((const word_t[]){__VA_ARGS__}) / sizeof(word_t)
#define SYMBOLS(...) ((const symbol_t[]){__VA_ARGS__, {NULL, 0, 0, 0}})
#define LOAD_WITH(symbols, ...)                                                                    \
    assert_int_equal(load_words(WORDS(__VA_ARGS__), symbols), PIM_PROGRAM_LOADED)

/* Runs as under a host program, and fails the test unless that ends well, or with that fault. */
void assert_runs(void);
void assert_faults(const char *cause);
#define RUN(...)                                                                                   \
    do {                                                                                           \
        LOAD_WITH(NULL, __VA_ARGS__);                                                              \
        assert_runs();                                                                             \
    } while (0)

uint32_t reg(uint32_t number); /* of thread 0 */
uint64_t pair(uint32_t even);
uint8_t *wram(uint32_t address);

#endif
