/* The DPU's loads, stores and DMA, and the log that its printf leaves in MRAM. */
#include "assembler.h"

#define HAS_SIGN AT(24, 1)
#define BIG_END AT(27, 1)
#define BOUNDED AT(28, 1)
#define INTO_PAIR(is_signed) (AT(29, 1) | AT(39, is_signed))
#define WITH_ID AT(29, 1)

static const uint8_t pattern[] = {0x81, 0x82, 0x83, 0x84, 0x85, 0x86, 0x87, 0x88};

static uint8_t *mram(uint32_t address)
{
    return pim_dpu_memory(dpu, address, 1);
}

static const char *only_warning(void)
{
    size_t count;
    const pim_warning_t *warnings = pim_dpu_warnings(dpu, &count);
    assert_in_range(count, 0, 1);
    return count != 0 ? warnings->cause : "";
}

static void loads_extend_and_swap(void **state)
{
    (void)state;
    static const struct {
        word_t more;
        uint32_t width;
        uint32_t rc;
        uint64_t expected;
    } cases[] = {
        {0, 0, 3, 0x81},
        {HAS_SIGN, 0, 3, 0xffffff81},
        {0, 1, 3, 0x8281},
        {HAS_SIGN, 1, 3, 0xffff8281},
        {0, 2, 3, 0x84838281},
        {0, 3, 2, 0x8887868584838281},
        {HAS_SIGN | INTO_PAIR(1), 0, 2, 0xffffffffffffff81},
        {INTO_PAIR(0), 2, 2, 0x84838281},
        {INTO_PAIR(1), 2, 2, 0xffffffff84838281},
        {BIG_END, 1, 3, 0x8182},
        {BIG_END | HAS_SIGN, 1, 3, 0xffff8182},
        {BIG_END, 2, 3, 0x81828384},
        {BIG_END, 3, 2, 0x8182838485868788},
    };
    for (size_t index = 0; index < COUNT(cases); index++) {
        LOAD_WITH(NULL, MOVE(0, 5000),
                  LOAD(cases[index].width, cases[index].rc, 0, -4000) | cases[index].more);
        memcpy(wram(1000), pattern, sizeof pattern);
        assert_runs();
        assert_int_equal(pair(2), cases[index].expected);
    }
}

static uint64_t stored(word_t word)
{
    RUN(MOVE(0, 1), MOVE(2, 0x01020304), MOVE(3, 0x05060708), word);
    uint64_t value;
    memcpy(&value, wram(1000), sizeof value);
    return value;
}

static void stores_take_a_register_or_a_literal(void **state)
{
    (void)state;
    for (uint32_t width = 0; width <= 3; width++) {
        uint64_t mask = UINT64_MAX >> (64 - (8u << width));
        assert_int_equal(stored(STORE(width, 0, 999) | (width == 3 ? DB(2) : RB(3))),
                         0x0102030405060708 & mask);
        assert_int_equal(stored(STORE(width, 0, 999) | LITERAL(0x9234)), 0xffffffffffff9234 & mask);
        LOAD_WITH(NULL, BOOT(ZERO, 5), STORE(width, ID8, 0) | LITERAL(0x120) | WITH_ID);
        assert_runs();
        assert_int_equal(*wram(0), 0x20);
        assert_int_equal(*wram(5 * 8), 0x25);
    }
    assert_int_equal(stored(STORE(2, 0, 999) | RB(3) | BIG_END), 0x08070605);
    assert_int_equal(stored(STORE(3, 0, 999) | DB(2) | BIG_END), 0x0807060504030201);
}

static void wrong_addresses_fault(void **state)
{
    (void)state;
    LOAD_WITH(NULL, LOAD(2, 0, ZERO, 6));
    assert_faults("load of 4 bytes at 0x6: misaligned");
    LOAD_WITH(NULL, STORE(3, ZERO, 65536) | DB(0));
    assert_faults("store of 8 bytes at 0x10000: outside WRAM");
    RUN(LOAD(0, 0, ZERO, 63488));
    LOAD_WITH(SYMBOLS({"DPU_NR_THREADS", 16, 0, SHN_ABS}), LOAD(0, 0, ZERO, 63488));
    assert_faults("outside WRAM");
}

static void stack_registers_keep_their_bounds(void **state)
{
    (void)state;
    word_t add = ARITHMETIC_IMM(ADD, 0, 0) | IF(16);
    word_t subtract = ARITHMETIC_IMM(SUB, 0, 0) | IF(16);
    RUN(MOVE(0, 0x02000100), add | imm(24, 24), subtract | imm(8, 24), MOVE(1, 16),
        ARITHMETIC(ADD, 0, 1, 0) | IF(16), ARITHMETIC(RSUB, 2, 1, 0) | IF(16),
        STORE(2, 0, 4) | RB(1) | BOUNDED, LOAD(2, 3, 0, 4) | BOUNDED);
    assert_int_equal(reg(0), 0x02000120);
    assert_int_equal(reg(2), 0x02000110);
    assert_int_equal(*wram(0x124), 16);
    assert_int_equal(reg(3), 16);
    LOAD_WITH(NULL, MOVE(0, 0x02000100), LOAD(2, 3, 0, 0x100) | BOUNDED);
    assert_faults("past the bound");
    LOAD_WITH(NULL, MOVE(0, 0x02000100), add | imm(-0x108, 24));
    assert_faults("has left its 16 bits");
}

static void a_dma_adds_its_two_counts(void **state)
{
    (void)state;
    /* 3 + 255 words wrap to 2. */
    LOAD_WITH(NULL, MOVE(0, 0xff000100), MOVE(1, 4096), DMA(SDMA, 0, 1, 3), MOVE(0, 0x200),
              DMA(LDMA, 0, 1, 256));
    memset(wram(0x100), 7, 24);
    assert_runs();
    assert_int_equal(*mram(4096 + 15), 7);
    assert_int_equal(*mram(4096 + 16), 0);
    assert_int_equal(*wram(0x200 + 15), 7);
    assert_int_equal(pim_dpu_counters(dpu)->dma_bytes, 16 + 2048);
    LOAD_WITH(NULL, MOVE(1, PIM_BANK_BYTES - 8), DMA(LDMA, ZERO, 1, 2));
    assert_faults("inside the 64 MiB");
    LOAD_WITH(NULL, MOVE(0, 65528), DMA(LDMA, 0, 1, 2));
    assert_faults("inside WRAM");
}

static uint64_t cycles_to_read(uint32_t address)
{
    RUN(MOVE(1, address), DMA(LDMA, ZERO, 1, 8));
    return pim_dpu_counters(dpu)->cycles;
}

static void a_dma_pays_for_each_row(void **state)
{
    (void)state;
    assert_int_equal(cycles_to_read(960), cycles_to_read(0));
    assert_int_equal(cycles_to_read(968), cycles_to_read(0) + 38);
}

static void only_a_programs_own_misalignment_is_reported(void **state)
{
    (void)state;
    LOAD_WITH(NULL, MOVE(1, 4), DMA(SDMA, ZERO, 1, 1));
    memcpy(wram(0), pattern, sizeof pattern);
    assert_runs();
    assert_memory_equal(mram(0), pattern, sizeof pattern);
    assert_contains(only_warning(), "low 3 bits were dropped");
    assert_false(pim_dpu_launch(dpu, 0, &error));
    assert_contains(error.text, "must be 8-aligned");

    LOAD_WITH(SYMBOLS({"__memset_mram", IRAM_AT(0), 16, IN_CODE}), MOVE(1, 4),
              DMA(SDMA, ZERO, 1, 1));
    assert_runs();
    assert_string_equal(only_warning(), "");

    /* The compiler's store of an int, to an aligned pointer and to another. */
    for (uint32_t address = 4; address <= 6; address += 2) {
        LOAD_WITH(SYMBOLS({"__sw_cache_buffer", 64, 0, IN_WRAM}), MOVE(0, 64), MOVE(1, address),
                  DMA(LDMA, 0, 1, 1), MOVE(0, 68), DMA(SDMA, 0, 1, 1));
        assert_runs();
        assert_int_equal(strstr(only_warning(), "store at MRAM 0x6: misaligned") != NULL,
                         address == 6);
    }
}

static void a_program_loads_more_instructions(void **state)
{
    (void)state;
    const word_t overlay[] = {MOVE(5, 77), LOGIC_IMM(CALL, ZERO, LINK)};
    memcpy(mram(8192), overlay, sizeof overlay);
    RUN(MOVE(0, 4000 * 8), MOVE(1, 8192), DMA(LDMAI, 0, 1, 2), JUMP(LINK, 4000));
    assert_int_equal(reg(5), 77);
    LOAD_WITH(NULL, MOVE(0, 4095 * 8), DMA(LDMAI, 0, 1, 2));
    assert_faults("outside MRAM or IRAM");
}

static const char *log_of(const char *records, uint32_t bytes, uint32_t has_wrapped)
{
    LOAD_WITH(SYMBOLS({"__stdout_buffer_state", 16, 8, IN_WRAM},
                      {"__stdout_buffer", MRAM_AT(0), 4096, IN_WRAM}),
              STORE(2, ZERO, 16) | LITERAL(bytes), STORE(2, ZERO, 20) | LITERAL(has_wrapped));
    memcpy(mram(0), records, bytes);
    assert_runs();
    size_t length;
    return pim_dpu_log(dpu, &length);
}

#define LOG_OF(records) log_of(records, sizeof(records) - 1, 0)

static void the_log_is_formatted_as_by_the_host_library(void **state)
{
    (void)state;
    assert_string_equal(LOG_OF("%s%4d%s\0"
                               "100% \0"
                               "\xfe\xff\xff\xff"
                               "\n\0"
                               "\0\0\0"
                               "%c%-3s%lx\0"
                               "xy\0"
                               "\1\0\0\0\2\0\0\0"),
                        "100%   -2\nxy  200000001");
    assert_string_equal(LOG_OF("%.2f%p%u\0"
                               "\0\0\0\0\0\0\xf8\x3f"
                               "\x10\0\0\0"
                               "\xff\xff\xff\xff"),
                        "1.500x104294967295");
    assert_string_equal(LOG_OF("%b\0"
                               "\3\0\0\0"),
                        "11000000000000000000000000000000");
    assert_string_equal(LOG_OF("%n%99999d%*d%s\0"
                               "1234"
                               "1234"
                               "1234"
                               "cut short"),
                        "%n%99999d%*d");
    assert_string_equal(log_of("%c\0x", 4, 1), "");
    assert_contains(only_warning(), "the printf log was too small");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_extend_and_swap),
        cmocka_unit_test(stores_take_a_register_or_a_literal),
        cmocka_unit_test(wrong_addresses_fault),
        cmocka_unit_test(stack_registers_keep_their_bounds),
        cmocka_unit_test(a_dma_adds_its_two_counts),
        cmocka_unit_test(a_dma_pays_for_each_row),
        cmocka_unit_test(only_a_programs_own_misalignment_is_reported),
        cmocka_unit_test(a_program_loads_more_instructions),
        cmocka_unit_test(the_log_is_formatted_as_by_the_host_library),
    };
    return cmocka_run_group_tests(tests, create_dpu, destroy_dpu);
}
