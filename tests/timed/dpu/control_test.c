/* The DPU's threads, calls, counter, stalls and faults, and the loading of its programs. */
#include "assembler.h"

#define V1B                                                                                        \
    {                                                                                              \
        "DPU_NR_THREADS", 16, 0, SHN_ABS                                                           \
    }
#define ADD_TO(rc, value) (ARITHMETIC_IMM(ADD, rc, rc) | imm(value, 24))
#define COUNT_DOWN(rc, target) (ARITHMETIC_IMM(ADD, rc, rc) | imm(-1, 8) | IF(NZ) | (target))
#define IF_ID(id, target) (ARITHMETIC_IMM(SUB, ZERO, ID) | imm(id, 8) | IF(Z) | (target))
#define EXTENSION(op, rc, ra, rb) (AT(44, 15) | RC(rc) | RA(ra) | AT(24, rb) | (op))

static void constant_registers_follow_the_thread(void **state)
{
    (void)state;
    for (uint32_t number = ZERO; number <= ID8; number++) {
        const uint32_t expected[] = {0, 1, 0xffffffff, 0x80000000, 3, 6, 12, 24};
        RUN(BOOT(ZERO, 3), LOGIC_IMM(OR, 0, number), STORE(2, ID4, 0) | RB(0));
        assert_memory_equal(wram(12), &expected[number - ZERO], 4);
    }
}

static void a_mutex_guards_a_sum_on_every_thread(void **state)
{
    (void)state;
    RUN(IF_ID(23, 2), BOOT(ID, 1), MOVE(1, 10), ACQUIRE(ZERO, 9, NZ) | 3, LOAD(2, 0, ZERO, 0),
        ADD_TO(0, 1), STORE(2, ZERO, 0) | RB(0), RELEASE(ZERO, 9) | 8, COUNT_DOWN(1, 3));
    assert_int_equal(*wram(0), 240);
    assert_true(pim_dpu_accounts(dpu)[3].cycles[PIM_SPINNING] > 0);
}

static void atomic_bits_tell_their_state_and_are_clear_at_boot(void **state)
{
    (void)state;
    /* A bit's number is the exclusive or of the operand's two low bytes. */
    RUN(ACQUIRE(ZERO, 6, Z) | 2, FAULT(0), MOVE(0, 0x0305), ACQUIRE(0, 0, NZ) | 5, FAULT(0),
        RELEASE(ZERO, 6) | 7, FAULT(0), RELEASE(ZERO, 6) | 6, ACQUIRE(ZERO, 6, NZ) | 8);
    assert_runs();
    LOAD_WITH(NULL, ACQUIRE(ZERO, 6, NZ), ACQUIRE(ZERO, 6, NZ) | 1);
    assert_faults("deadlock\n  tasklet 0 in ? waits for a mutex that tasklet 0 holds");
    RUN(ACQUIRE(ZERO, 6, NZ), ACQUIRE(ZERO, 70, NZ) | 1);
    LOAD_WITH(SYMBOLS(V1B), ACQUIRE(ZERO, 6, NZ), ACQUIRE(ZERO, 70, NZ) | 1);
    assert_faults("deadlock");
}

static void threads_stop_and_resume(void **state)
{
    (void)state;
    /* The resume is repeated until thread 1 has stopped. */
    RUN(IF_ID(1, 4), BOOT(ZERO, 1), RESUME(ZERO, 1) | IF(NZ) | 2, JUMP(ZERO, 8), MOVE(0, 20),
        COUNT_DOWN(0, 5), STOP, STORE(0, ZERO, 0) | LITERAL(1));
    assert_int_equal(*wram(0), 1);

    /* Thread 1 would never end by itself, whether it is found running or in a DMA. */
    for (int in_dma = 0; in_dma <= 1; in_dma++) {
        RUN(IF_ID(0, 3), in_dma ? DMA(LDMA, ZERO, 0, 256) : NOP, JUMP(ZERO, 1), BOOT(ZERO, 1), NOP,
            READ_RUN(ZERO, 1) | IF(NZ) | 7, FAULT(0), CLR_RUN(ZERO, 1),
            READ_RUN(ZERO, 1) | IF(NZ) | 6, CLR_RUN(ID, 0), FAULT(0));
    }

    /* Run bits that belong to no thread are only flags. */
    RUN(BOOT(ZERO, 40) | IF(Z) | 2, FAULT(0), CLR_RUN(ZERO, 40) | IF(Z) | 1,
        READ_RUN(ZERO, 40) | IF(NZ) | 1);
}

static void a_sleeper_at_the_end_is_a_warning_only_under_a_host(void **state)
{
    (void)state;
    LOAD_WITH(NULL, MOVE(0, 3), STOP, FAULT(0));
    assert_true(pim_dpu_launch(dpu, 0, &error)); /* without a runtime, a stop is an end */
    LOAD_WITH(SYMBOLS({"__sys_end", IRAM_AT(1), 0, IN_CODE}), STOP);
    assert_runs();
    size_t count;
    assert_contains(pim_dpu_warnings(dpu, &count)->cause, "still asleep");
    assert_int_equal(count, 1);
    assert_false(pim_dpu_launch(dpu, 0, &error));
    assert_contains(error.text, "deadlock");
    LOAD_WITH(SYMBOLS({"__sys_end", IRAM_AT(1), 0, IN_CODE}), MOVE(0, 3));
    assert_false(pim_dpu_launch(dpu, 0, &error));
    assert_string_equal(error.text, "tasklet 0 returned 3");
}

static void a_stopped_launch_can_be_repeated(void **state)
{
    (void)state;
    LOAD_WITH(NULL, ACQUIRE(ZERO, 1, NZ), LOAD(0, 1, ZERO, 0), ADD_TO(1, 1),
              STORE(0, ZERO, 0) | RB(1), DMA(SDMA, ZERO, 0, 1), NOP);
    assert_false(pim_dpu_launch(dpu, 50, NULL));
    assert_int_equal(*pim_dpu_memory(dpu, 0, 1), 1);
    assert_true(pim_dpu_launch(dpu, 0, NULL));
    assert_int_equal(*pim_dpu_memory(dpu, 0, 1), 2);
}

/* The issue slots of eight copies of an instruction, after one that writes an even register. */
static uint64_t slots(word_t word)
{
    RUN(MOVE(0, 0), word, word, word, word, word, word, word, word);
    assert_int_equal(pim_dpu_counters(dpu)->cycles, 1 + 11 * (pim_dpu_counters(dpu)->issues - 1));
    return pim_dpu_counters(dpu)->issues - 2;
}

/* These are the published measurements; docs/timing.md has their source. */
static void a_crowded_bank_costs_a_slot(void **state)
{
    (void)state;
    assert_int_equal(slots(ARITHMETIC(ADD, 4, 4, 5)), 8);
    assert_int_equal(slots(ARITHMETIC(ADD, 4, 6, 8)), 16);
    assert_int_equal(slots(ARITHMETIC(ADD, 5, 7, 9)), 15);
    assert_int_equal(slots(ARITHMETIC(ADD, 4, 5, 7)), 8);
    assert_int_equal(slots(ARITHMETIC(ADD, 5, 4, 6)), 9);
    assert_int_equal(slots(LOAD(3, 4, 0, 0)), 8);
    assert_int_equal(slots(STORE(2, 0, 0) | RB(4)), 8);
}

/* Counts 1,601 instructions, of which 800 stall, in the given mode. */
#define COUNTED(mode)                                                                              \
    MOVE(1, 2 * (mode) + 1), MOVE(0, 800), TIME_CFG(ZERO, 1), ARITHMETIC(ADD, 4, 6, 8),            \
        COUNT_DOWN(0, 3)

static void the_counter_counts_in_sixteens(void **state)
{
    (void)state;
    RUN(COUNTED(1), TIME(10), TIME_CFG(11, 1), TIME(12));
    assert_int_equal(reg(10), 2400 * 11 / 16);
    assert_int_equal(reg(11), 2401 * 11 / 16);
    assert_int_equal(reg(12), 0);
    RUN(COUNTED(2), TIME(10));
    assert_int_equal(reg(10), 100);
    RUN(COUNTED(3), TIME(10));
    assert_int_equal(reg(10), 0);
    LOAD_WITH(SYMBOLS(V1B), COUNTED(7), MOVE(1, 2 * 5), TIME_CFG(ZERO, 1), TIME(10), MOVE(1, 2 * 6),
              TIME_CFG(ZERO, 1), TIME(11));
    assert_runs();
    assert_int_equal(reg(10), 2401 * 11 / 16);
    assert_int_equal(reg(11), 100);
}

static void faults_are_named(void **state)
{
    (void)state;
    const struct {
        word_t word;
        const char *cause;
    } cases[] = {
        {FAULT(1), "WRAM heap is full (fault 1)"},
        {FAULT(2), "division by zero"},
        {FAULT(3), "assertion failed"},
        {FAULT(4), "halt"},
        {FAULT(77), "(fault 77)"},
        {0xffffffffffff, "illegal instruction at number 1"},
        {0, "illegal instruction"},
        {LOGIC(CALL, 0, 0, 0) | IF(Z), "illegal instruction"},
        {ARITHMETIC(ADD, 0, 0, 0) | IF(17), "illegal instruction"},
        {EXTENSION(PIM_OP_ID, 0, 0, 0), "illegal instruction"},
        {LOGIC(HASH, 0, 0, 0), "`hash` is not emulated"},
        {JUMP(ZERO, 3), "outside the program"},
        {LOGIC(OR, 0, 0, 0) | IF(TRUE) | 60000, "outside the program"},
        {EXTENSION(PIM_OP_INIT_BC, 0, 0, 0), "no buddy cache"},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        LOAD_WITH(NULL, CONTROL(0, 24, 0) | imm(5, 24) /* tell */, cases[index].word);
        assert_faults(cases[index].cause);
    }
}

static void the_engines_own_instructions_work(void **state)
{
    (void)state;
    LOAD_WITH(SYMBOLS({"__pim_buddy_cache", 1, 0, SHN_ABS}), EXTENSION(PIM_OP_INIT_BC, 0, 0, 0),
              EXTENSION(PIM_OP_CLOCK, 9, 0, 0), MOVE(0, 2), MOVE(1, 40),
              EXTENSION(PIM_OP_LOOKUP_BC, 3, 1, 0), EXTENSION(PIM_OP_WRITE_BC, 0, 1, MNEG),
              EXTENSION(PIM_OP_LOOKUP_BC, 4, 1, 0), EXTENSION(PIM_OP_READ_BC, 5, 4, 0));
    assert_runs();
    assert_int_equal(reg(9), 12);
    assert_int_equal(reg(3), ~0u);
    assert_int_equal(reg(4), 2);
    assert_int_equal(reg(5), 0x80000000);
}

/* main calls outer, which has a frame of 24 bytes and calls inner. */
static void load_calls(word_t in_inner, uint32_t stack_bytes)
{
    LOAD_WITH(SYMBOLS({"main", IRAM_AT(0), 4 * 8, IN_CODE}, {"outer", IRAM_AT(4), 5 * 8, IN_CODE},
                      {"inner", IRAM_AT(9), 2 * 8, IN_CODE},
                      {"__sys_stack_thread_0", 512, 0, IN_WRAM},
                      {"STACK_SIZE_TASKLET_0", stack_bytes, 0, SHN_ABS}),
              MOVE(SP, 512), MOVE(0, 4), LOGIC(CALL, LINK, ZERO, 0), JUMP(ZERO, 11),
              STORE(3, SP, 16) | DB(SP), ADD_TO(SP, 24), JUMP(LINK, 9), LOAD(3, SP, SP, -8),
              LOGIC_IMM(CALL, ZERO, LINK), in_inner, LOGIC_IMM(CALL, ZERO, LINK));
}

static void frames_give_depths_callers_and_overflows(void **state)
{
    (void)state;
    load_calls(STORE(3, SP, 0) | DB(0), 32);
    assert_runs();
    assert_int_equal(pim_program_stack_depth(program, pim_program_symbol(program, "outer")), 32);
    assert_int_equal(program->variable_bytes, VARIABLE_BYTES - 32);
    load_calls(FAULT(4), 32);
    assert_faults(
        "tasklet 0 in inner: halt() was called (fault 4)\n  called from outer\n  called from main");
    load_calls(JUMP(LINK, 4), 64);
    assert_int_equal(pim_program_stack_depth(program, pim_program_symbol(program, "outer")),
                     PIM_UNBOUNDED_STACK);
    assert_false(pim_dpu_launch(dpu, 0, &error));
    assert_contains(error.text, "stack overflow: more than 64 bytes");
}

static void note_call(const pim_watched_call_t *call, void *context)
{
    pim_add_error(context, "%s %s %u; ", call->returning ? "from" : "to", call->function->name,
                  call->values[0]);
}

static void only_outermost_calls_are_watched(void **state)
{
    (void)state;
    load_calls(MOVE(0, 9), 32);
    const pim_symbol_t *functions[] = {pim_program_symbol(program, "inner"),
                                       pim_program_symbol(program, "outer"), NULL};
    pim_error_t notes = {""};
    pim_dpu_watch_calls(dpu, functions, note_call, &notes);
    assert_runs();
    assert_string_equal(notes.text, "to outer 4; from outer 9; ");
}

static void the_loader_says_what_does_not_fit(void **state)
{
    (void)state;
    static word_t words[4096];
    assert_int_equal(load_words(words, 4095, NULL), PIM_PROGRAM_LOADED);
    assert_string_equal(pim_program_instruction_set(program), "DPU");
    assert_int_equal(load_words(words, 4096, NULL), PIM_PROGRAM_TOO_LARGE);
    assert_int_equal(load_words(words, 3968, SYMBOLS(V1B)), PIM_PROGRAM_TOO_LARGE);
    assert_int_equal(load_words(words, 1, SYMBOLS(V1B, {"NR_TASKLETS", 17, 0, SHN_ABS})),
                     PIM_PROGRAM_BAD_TASKLETS);
    assert_int_equal(pim_program_read("\177ELF", 4, &program, &error), PIM_PROGRAM_INVALID);
    assert_int_equal(pim_program_load("no such file", &program, &error), PIM_PROGRAM_UNREADABLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constant_registers_follow_the_thread),
        cmocka_unit_test(a_mutex_guards_a_sum_on_every_thread),
        cmocka_unit_test(atomic_bits_tell_their_state_and_are_clear_at_boot),
        cmocka_unit_test(threads_stop_and_resume),
        cmocka_unit_test(a_sleeper_at_the_end_is_a_warning_only_under_a_host),
        cmocka_unit_test(a_stopped_launch_can_be_repeated),
        cmocka_unit_test(a_crowded_bank_costs_a_slot),
        cmocka_unit_test(the_counter_counts_in_sixteens),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(the_engines_own_instructions_work),
        cmocka_unit_test(frames_give_depths_callers_and_overflows),
        cmocka_unit_test(only_outermost_calls_are_watched),
        cmocka_unit_test(the_loader_says_what_does_not_fit),
    };
    return cmocka_run_group_tests(tests, create_dpu, destroy_dpu);
}
