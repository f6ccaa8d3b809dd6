/* Each builtin, on operands whose bytes differ in sign. Prints those that are wrong. */
#include <built_ins.h>
#include <stdint.h>
#include <stdio.h>

static volatile uint32_t operands[2] = {0x8012f3c4, 0x7712a5e5};

#define EXPECT(value, statement)                                                                   \
    do {                                                                                           \
        uint32_t result;                                                                           \
        statement;                                                                                 \
        check(__LINE__, result, value);                                                            \
    } while (0)

static void check(int line, uint32_t result, uint32_t value)
{
    if (result != value) {
        printf("line %d gives 0x%08x\n", line, result);
    }
}

int main(void)
{
    uint32_t a = operands[0];
    uint32_t b = operands[1];
    EXPECT(0x0000000c, __builtin_cao_rr(result, a));
    EXPECT(0x00000001, __builtin_clo_rr(result, a));
    EXPECT(0x00000000, __builtin_clz_rr(result, a));
    EXPECT(0xffffffc4, __builtin_extsb_rr(result, a));
    EXPECT(0xfffff3c4, __builtin_extsh_rr(result, a));
    EXPECT(0x000000c4, __builtin_extub_rr(result, a));
    EXPECT(0x0000f3c4, __builtin_extuh_rr(result, a));
    EXPECT(0x00000020, __builtin_clz_rr(result, a & 0));
    EXPECT(0x00000001, __builtin_clz_rr(result, b));
    EXPECT(0xf72599a9, __builtin_add_rrr(result, a, b));
    EXPECT(0x09004ddf, __builtin_sub_rrr(result, a, b));
    EXPECT(0xf6ffb221, __builtin_rsub_rrr(result, a, b));
    EXPECT(0x0012a1c4, __builtin_and_rrr(result, a, b));
    EXPECT(0x77000421, __builtin_andn_rrr(result, a, b));
    EXPECT(0xffed5e3b, __builtin_nand_rrr(result, a, b));
    EXPECT(0xf712f7e5, __builtin_or_rrr(result, a, b));
    EXPECT(0x7fffadff, __builtin_orn_rrr(result, a, b));
    EXPECT(0x08ed081a, __builtin_nor_rrr(result, a, b));
    EXPECT(0xf7005621, __builtin_xor_rrr(result, a, b));
    EXPECT(0x08ffa9de, __builtin_nxor_rrr(result, a, b));
    EXPECT(0x00010000, __builtin_cmpb4_rrr(result, a, b));
    EXPECT(0x025e7880, __builtin_lsl_rrr(result, a, b));
    EXPECT(0x0400979e, __builtin_lsr_rrr(result, a, b));
    EXPECT(0xfc00979e, __builtin_asr_rrr(result, a, b));
    EXPECT(0x025e7890, __builtin_rol_rrr(result, a, b));
    EXPECT(0x2400979e, __builtin_ror_rrr(result, a, b));
    EXPECT(0x025e789f, __builtin_lsl1_rrr(result, a, b));
    EXPECT(0xfc00979e, __builtin_lsr1_rrr(result, a, b));
    EXPECT(0x00000010, __builtin_lslx_rrr(result, a, b));
    EXPECT(0x20000000, __builtin_lsrx_rrr(result, a, b));
    EXPECT(0xfffffff0, __builtin_lsl1x_rrr(result, a, b));
    EXPECT(0x27ffffff, __builtin_lsr1x_rrr(result, a, b));
    EXPECT(0x01010101, __builtin_cmpb4_rrr(result, a, a));
    EXPECT(0x00000000, __builtin_lslx_rrr(result, a, b & 32));
    EXPECT(0x00000000, __builtin_lsrx_rrr(result, a, b & 32));
    EXPECT(0xffffffff, __builtin_lsl1x_rrr(result, a, b & 32));
    EXPECT(0xffffffff, __builtin_lsr1x_rrr(result, a, b & 32));
    EXPECT(0x8012f3c4, __builtin_rol_rrr(result, a, b & 32));
    EXPECT(0x8012f3cd, __builtin_add_rri(result, a, "9"));
    EXPECT(0x000000c0, __builtin_and_rri(result, a, "0xf0"));
    EXPECT(0x8012f3cd, __builtin_or_rri(result, a, "9"));
    EXPECT(0x7fed0c3b, __builtin_xor_rri(result, a, "-1"));
    EXPECT(0x25e78800, __builtin_lsl_rri(result, a, "9"));
    EXPECT(0x00400979, __builtin_lsr_rri(result, a, "9"));
    EXPECT(0xffc00979, __builtin_asr_rri(result, a, "9"));
    EXPECT(0x25e78900, __builtin_rol_rri(result, a, "9"));
    EXPECT(0xe2400979, __builtin_ror_rri(result, a, "9"));
    EXPECT(0x25e789ff, __builtin_lsl1_rri(result, a, "9"));
    EXPECT(0xffc00979, __builtin_lsr1_rri(result, a, "9"));
    EXPECT(0x00000100, __builtin_lslx_rri(result, a, "9"));
    EXPECT(0xe2000000, __builtin_lsrx_rri(result, a, "9"));
    EXPECT(0xffffff00, __builtin_lsl1x_rri(result, a, "9"));
    EXPECT(0xe27fffff, __builtin_lsr1x_rri(result, a, "9"));
    EXPECT(0x7fed0c45, __builtin_sub_rir(result, "9", a));
    EXPECT(0x77aa4405, __builtin_lsl_add_rrri(result, b, a, "3"));
    EXPECT(0x767b07c5, __builtin_lsl_sub_rrri(result, b, a, "3"));
    EXPECT(0x8715045d, __builtin_lsr_add_rrri(result, b, a, "3"));
    EXPECT(0x77aa4409, __builtin_rol_add_rrri(result, b, a, "3"));
    EXPECT(0x0000049f, __builtin_mul_sh_sh_rrr(result, a, b));
    EXPECT(0x0000015f, __builtin_mul_sh_sl_rrr(result, a, b));
    EXPECT(0xfffff79f, __builtin_mul_sh_uh_rrr(result, a, b));
    EXPECT(0xfffff45f, __builtin_mul_sh_ul_rrr(result, a, b));
    EXPECT(0x00001554, __builtin_mul_sl_sh_rrr(result, a, b));
    EXPECT(0x00000654, __builtin_mul_sl_sl_rrr(result, a, b));
    EXPECT(0xffffd954, __builtin_mul_sl_uh_rrr(result, a, b));
    EXPECT(0xffffca54, __builtin_mul_sl_ul_rrr(result, a, b));
    EXPECT(0x00009c9f, __builtin_mul_uh_uh_rrr(result, a, b));
    EXPECT(0x0000d95f, __builtin_mul_uh_ul_rrr(result, a, b));
    EXPECT(0x00007e54, __builtin_mul_ul_uh_rrr(result, a, b));
    EXPECT(0x0000af54, __builtin_mul_ul_ul_rrr(result, a, b));

    int8_t small = -2;
    int product;
    __builtin_nop_();
    __builtin_mul_sl_ul_rrr(product, small, 3);
    printf("%d\n", product);
    return 0;
}
