/* Single DPU instructions, as statements with the result first. A name's last letters give the
 * operands: r is a 32-bit value, and i a constant written as a string, such as "3".
 *
 * The forms that jump, test a condition, use the carry, or reach memory need UPMEM's compiler.
 */
#ifndef PIM_SDK_BUILT_INS_H
#define PIM_SDK_BUILT_INS_H

#include "pim_operations.h"

#define PIM_SET(result, value) ((result) = (__typeof__(result))(value))
#define PIM_RR(operation, r, a) PIM_SET(r, pim_op_##operation((unsigned int)(a)))
#define PIM_RRR(operation, r, a, b)                                                                \
    PIM_SET(r, pim_op_##operation((unsigned int)(a), (unsigned int)(b)))
#define PIM_RRI(operation, r, a, i)                                                                \
    PIM_SET(r, pim_op_##operation((unsigned int)(a), pim_immediate(i)))
#define PIM_MUL(r, a, a_byte, b, b_byte)                                                           \
    PIM_SET(r, PIM_MULTIPLY_BYTES((a_byte) | (b_byte) << 2, (unsigned int)(a), (unsigned int)(b)))
#define PIM_SHIFTED(r, b, sign, operation, a, i)                                                   \
    PIM_SET(r, (unsigned int)(b)sign pim_op_##operation((unsigned int)(a), pim_immediate(i)))

#define __builtin_nop_() __asm__ volatile("nop")
#define __builtin_fault_i(number) pim_engine_fault("fault " number)
#define __builtin_time_r(r) PIM_SET(r, pim_engine_perf_steps())

/* One operand. */
#define __builtin_cao_rr(r, a) PIM_RR(cao, r, a)
#define __builtin_clo_rr(r, a) PIM_RR(clo, r, a)
#define __builtin_clz_rr(r, a) PIM_RR(clz, r, a)
#define __builtin_extsb_rr(r, a) PIM_RR(extsb, r, a)
#define __builtin_extsh_rr(r, a) PIM_RR(extsh, r, a)
#define __builtin_extub_rr(r, a) PIM_RR(extub, r, a)
#define __builtin_extuh_rr(r, a) PIM_RR(extuh, r, a)

/* Two operands. */
#define __builtin_add_rrr(r, a, b) PIM_RRR(add, r, a, b)
#define __builtin_sub_rrr(r, a, b) PIM_RRR(sub, r, a, b)
#define __builtin_rsub_rrr(r, a, b) PIM_RRR(rsub, r, a, b)
#define __builtin_and_rrr(r, a, b) PIM_RRR(and, r, a, b)
#define __builtin_andn_rrr(r, a, b) PIM_RRR(andn, r, a, b)
#define __builtin_nand_rrr(r, a, b) PIM_RRR(nand, r, a, b)
#define __builtin_or_rrr(r, a, b) PIM_RRR(or, r, a, b)
#define __builtin_orn_rrr(r, a, b) PIM_RRR(orn, r, a, b)
#define __builtin_nor_rrr(r, a, b) PIM_RRR(nor, r, a, b)
#define __builtin_xor_rrr(r, a, b) PIM_RRR(xor, r, a, b)
#define __builtin_nxor_rrr(r, a, b) PIM_RRR(nxor, r, a, b)
#define __builtin_cmpb4_rrr(r, a, b) PIM_RRR(cmpb4, r, a, b)
#define __builtin_lsl_rrr(r, a, b) PIM_RRR(lsl, r, a, b)
#define __builtin_lsr_rrr(r, a, b) PIM_RRR(lsr, r, a, b)
#define __builtin_asr_rrr(r, a, b) PIM_RRR(asr, r, a, b)
#define __builtin_rol_rrr(r, a, b) PIM_RRR(rol, r, a, b)
#define __builtin_ror_rrr(r, a, b) PIM_RRR(ror, r, a, b)
#define __builtin_lsl1_rrr(r, a, b) PIM_RRR(lsl1, r, a, b)
#define __builtin_lsr1_rrr(r, a, b) PIM_RRR(lsr1, r, a, b)
#define __builtin_lslx_rrr(r, a, b) PIM_RRR(lslx, r, a, b)
#define __builtin_lsrx_rrr(r, a, b) PIM_RRR(lsrx, r, a, b)
#define __builtin_lsl1x_rrr(r, a, b) PIM_RRR(lsl1x, r, a, b)
#define __builtin_lsr1x_rrr(r, a, b) PIM_RRR(lsr1x, r, a, b)

/* An operand and a constant. */
#define __builtin_add_rri(r, a, i) PIM_RRI(add, r, a, i)
#define __builtin_and_rri(r, a, i) PIM_RRI(and, r, a, i)
#define __builtin_or_rri(r, a, i) PIM_RRI(or, r, a, i)
#define __builtin_xor_rri(r, a, i) PIM_RRI(xor, r, a, i)
#define __builtin_lsl_rri(r, a, i) PIM_RRI(lsl, r, a, i)
#define __builtin_lsr_rri(r, a, i) PIM_RRI(lsr, r, a, i)
#define __builtin_asr_rri(r, a, i) PIM_RRI(asr, r, a, i)
#define __builtin_rol_rri(r, a, i) PIM_RRI(rol, r, a, i)
#define __builtin_ror_rri(r, a, i) PIM_RRI(ror, r, a, i)
#define __builtin_lsl1_rri(r, a, i) PIM_RRI(lsl1, r, a, i)
#define __builtin_lsr1_rri(r, a, i) PIM_RRI(lsr1, r, a, i)
#define __builtin_lslx_rri(r, a, i) PIM_RRI(lslx, r, a, i)
#define __builtin_lsrx_rri(r, a, i) PIM_RRI(lsrx, r, a, i)
#define __builtin_lsl1x_rri(r, a, i) PIM_RRI(lsl1x, r, a, i)
#define __builtin_lsr1x_rri(r, a, i) PIM_RRI(lsr1x, r, a, i)
#define __builtin_sub_rir(r, i, a) PIM_RRI(rsub, r, a, i)

/* b plus or minus a shifted a. Like UPMEM's, these take b first. */
#define __builtin_lsl_add_rrri(r, b, a, i) PIM_SHIFTED(r, b, +, lsl, a, i)
#define __builtin_lsl_sub_rrri(r, b, a, i) PIM_SHIFTED(r, b, -, lsl, a, i)
#define __builtin_lsr_add_rrri(r, b, a, i) PIM_SHIFTED(r, b, +, lsr, a, i)
#define __builtin_rol_add_rrri(r, b, a, i) PIM_SHIFTED(r, b, +, rol, a, i)

/* A byte of a times a byte of b: signed or unsigned, the low byte or the one above it. */
#define __builtin_mul_sh_sh_rrr(r, a, b) PIM_MUL(r, a, PIM_SH, b, PIM_SH)
#define __builtin_mul_sh_sl_rrr(r, a, b) PIM_MUL(r, a, PIM_SH, b, PIM_SL)
#define __builtin_mul_sh_uh_rrr(r, a, b) PIM_MUL(r, a, PIM_SH, b, PIM_UH)
#define __builtin_mul_sh_ul_rrr(r, a, b) PIM_MUL(r, a, PIM_SH, b, PIM_UL)
#define __builtin_mul_sl_sh_rrr(r, a, b) PIM_MUL(r, a, PIM_SL, b, PIM_SH)
#define __builtin_mul_sl_sl_rrr(r, a, b) PIM_MUL(r, a, PIM_SL, b, PIM_SL)
#define __builtin_mul_sl_uh_rrr(r, a, b) PIM_MUL(r, a, PIM_SL, b, PIM_UH)
#define __builtin_mul_sl_ul_rrr(r, a, b) PIM_MUL(r, a, PIM_SL, b, PIM_UL)
#define __builtin_mul_uh_uh_rrr(r, a, b) PIM_MUL(r, a, PIM_UH, b, PIM_UH)
#define __builtin_mul_uh_ul_rrr(r, a, b) PIM_MUL(r, a, PIM_UH, b, PIM_UL)
#define __builtin_mul_ul_uh_rrr(r, a, b) PIM_MUL(r, a, PIM_UL, b, PIM_UH)
#define __builtin_mul_ul_ul_rrr(r, a, b) PIM_MUL(r, a, PIM_UL, b, PIM_UL)

#endif
