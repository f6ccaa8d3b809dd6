/* Seeded random programs give the same results on the interpreter and on qemu-riscv32.
 *
 * A program works on x5 to x29 and 64 bytes of scratch memory. x30 points at the scratch, and every
 * result is folded into a checksum in x31, so none is overwritten unseen. */
#include "device/standin_abi.h"
#include "platform/process.h"
#include "platform/random.h"
#include "support/files.h"
#include "timed/engine.h"
#include "timed/standin/decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PROGRAMS 20u
#define ROUNDS 6u /* of every instruction */
#define FIRST_REGISTER 5u
#define REGISTERS 25u
#define SCRATCH_BYTES 64u
#define STATE_BYTES (SCRATCH_BYTES + 4u * 32u)

typedef enum { THREE, DIVIDE, TWO, IMMEDIATE, SHIFT, MEMORY, BRANCH, UPPER, OTHER } shape_t;

static const char *const mnemonics[OTHER] = {
    [THREE] = ("add sub sll slt sltu xor srl sra or and mul mulh mulhsu mulhu sh1add sh2add sh3add "
               "andn orn xnor min minu max maxu rol ror"),
    [DIVIDE] = "div divu rem remu",
    [TWO] = "clz ctz cpop sext.b sext.h zext.h orc.b rev8",
    [IMMEDIATE] = "addi slti sltiu xori ori andi",
    [SHIFT] = "slli srli srai rori",
    [MEMORY] = "lb lbu sb lh lhu sh lw sw",
    [BRANCH] = "beq bne blt bge bltu bgeu",
    [UPPER] = "lui auipc",
};

static pim_random_t dice;
static FILE *source;

#define EMIT(...) assert_true(fprintf(source, __VA_ARGS__) > 0)

static uint32_t below(uint32_t limit)
{
    return pim_random_below(&dice, limit);
}

/* Picks a register. Half of the time it is first given an extreme value. */
static uint32_t operand(void)
{
    static const uint32_t edges[] = {0,      1,        31,        32,         0x80,
                                     0x8000, 0xff00ff, INT32_MAX, 0x80000000, UINT32_MAX};
    uint32_t number = FIRST_REGISTER + below(REGISTERS);
    if (below(2) == 0) {
        EMIT("li x%u, %u\n", number, edges[below(COUNT(edges))]);
    } else if (below(2) == 0) {
        EMIT("mv x%u, x31\n", number);
    }
    return number;
}

static void emit_instruction(shape_t shape, const char *name)
{
    uint32_t rd = FIRST_REGISTER + below(REGISTERS);
    uint32_t a = operand();
    uint32_t b = operand();
    switch (shape) {
    case DIVIDE: /* by zero, a DPU faults and RISC-V does not */
        EMIT("beqz x%u, 1f\n%s x%u, x%u, x%u\n1:\n", b, name, rd, a, b);
        break;
    case THREE:
        EMIT("%s x%u, x%u, x%u\n", name, rd, a, b);
        break;
    case TWO:
        EMIT("%s x%u, x%u\n", name, rd, a);
        break;
    case IMMEDIATE:
    case SHIFT:
        EMIT("%s x%u, x%u, %d\n", name, rd, a,
             shape == SHIFT ? (int)below(32) : (int)below(4096) - 2048);
        break;
    case MEMORY: {
        uint32_t bytes = name[1] == 'w' ? 4 : 1u + (name[1] == 'h');
        EMIT("%s x%u, %d(x30)\n", name, rd,
             (int)(below(SCRATCH_BYTES) & ~(bytes - 1)) - (int)SCRATCH_BYTES);
        break;
    }
    case BRANCH:
        EMIT("%s x%u, x%u, 1f\naddi x%u, x%u, 1\n1:\n", name, a, b, rd, rd);
        break;
    case UPPER:
        EMIT("%s x%u, %u\n", name, rd, below(1u << 20));
        break;
    default: /* forward, backward and indirect jumps, a write to x0, a fence */
        EMIT("j 2f\n1: jalr x%u, 4(x1)\n2: jal x1, 1b\naddi x31, x31, 1\nadd x0, x%u, x%u\nfence\n",
             rd, a, b);
    }
    EMIT("rori x31, x31, 7\nadd x31, x31, x%u\n", rd);
}

static void write_program(uint64_t seed)
{
    dice = pim_random_seeded(seed);
    source = fopen("program.S", "w");
    assert_non_null(source);
    EMIT(".data\nstate: .zero %u\n.size state, %u\n.text\n.globl _start\n_start:\n", STATE_BYTES,
         STATE_BYTES);
    EMIT("la x30, state + %u\nli x31, %u\n", SCRATCH_BYTES, below(UINT32_MAX));
    for (uint32_t number = FIRST_REGISTER; number < FIRST_REGISTER + REGISTERS; number++) {
        EMIT("li x%u, %u\n", number, below(UINT32_MAX));
    }
    for (uint32_t round = 0; round < ROUNDS; round++) {
        for (shape_t shape = THREE; shape < OTHER; shape++) {
            pim_words_t names = {0};
            pim_words_split(&names, "", mnemonics[shape]);
            for (size_t index = 0; index < names.count; index++) {
                emit_instruction(shape, names.items[index]);
            }
            pim_words_free(&names);
        }
        emit_instruction(OTHER, "");
    }
    for (uint32_t number = FIRST_REGISTER; number < 32; number++) {
        EMIT("sw x%u, %u(x30)\n", number, 4 * number);
    }
    /* Under qemu, where sp is outside WRAM: write(1, state) and exit(0). */
    EMIT("li a0, %u\nsub a0, sp, a0\nsrli a0, a0, 16\nbnez a0, 1f\n.insn r %u, 0, %u, x0, x0, x0\n",
         PIM_ABI_WRAM_BASE, PIM_ABI_OPCODE, PIM_OP_EXIT);
    EMIT("1: li a0, 1\nla a1, state\nli a2, %u\nli a7, 64\necall\nli a0, 0\nli a7, 93\necall\n",
         STATE_BYTES);
    assert_int_equal(fclose(source), 0);
}

static bool shell(const char *script)
{
    pim_words_t command = {0};
    pim_error_t error;
    pim_words_split(&command, "", "sh -c");
    pim_words_add(&command, "%s", script);
    bool ok = pim_spawn(&command, &error);
    pim_words_free(&command);
    return ok;
}

static void results_agree(void **state)
{
    (void)state;
    static const char script[] =
        "SECTIONS { .text 0x40000000 : { *(.text) } .data 0x60000000 : { *(.data) } }"
        "NR_TASKLETS = 1; STACK_SIZE_DEFAULT = 64;";
    if (!shell("command -v qemu-riscv32 >/dev/null")) {
        skip();
    }
    write_file("link.ld", script, strlen(script));
    bool seen[OP_CUSTOM + 1] = {false};
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++) {
        write_program(seed);
        assert_true(
            shell("clang --target=riscv32-unknown-elf -march=rv32im_zba_zbb -mno-relax -nostdlib "
                  "-fuse-ld=lld -Tlink.ld program.S -o program && "
                  "qemu-riscv32 -cpu rv32,zba=true,zbb=true program >expected"));
        pim_error_t error = {""};
        pim_program_t *program = pim_program_open("program", &error);
        assert_string_equal(error.text, "");
        pim_dpu_t *dpu = pim_dpu_create(program, &error);
        (void)pim_dpu_launch(dpu, 0, &error);
        assert_string_equal(error.text, "");
        size_t bytes;
        char *expected = read_file("expected", &bytes);
        assert_int_equal(bytes, STATE_BYTES);
        assert_memory_equal(pim_dpu_variable(dpu, "state", STATE_BYTES), expected, STATE_BYTES);
        for (uint32_t pc = 0; pc < program->instructions; pc++) {
            seen[program->code[pc].op] |= pim_dpu_accounts(dpu)[pc].cycles[PIM_RUNNING] != 0;
        }
        free(expected);
        pim_dpu_destroy(dpu);
        pim_program_close(program);
    }
    for (int op = OP_ILLEGAL + 1; op < OP_CUSTOM; op++) {
        assert_true(seen[op]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(results_agree)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
