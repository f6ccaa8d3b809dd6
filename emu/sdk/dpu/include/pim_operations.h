/* What the instructions of built_ins.h compute. */
#ifndef PIM_SDK_PIM_OPERATIONS_H
#define PIM_SDK_PIM_OPERATIONS_H

#include <pim_engine.h>

#define PIM_UNARY(name, value)                                                                     \
    static inline unsigned int pim_op_##name(unsigned int a)                                       \
    {                                                                                              \
        return (unsigned int)(value);                                                              \
    }
#define PIM_BINARY(name, value)                                                                    \
    static inline unsigned int pim_op_##name(unsigned int a, unsigned int b)                       \
    {                                                                                              \
        return (unsigned int)(value);                                                              \
    }

/* Which byte of an operand a multiplication takes: unsigned or signed, low or high. */
enum { PIM_UL, PIM_UH, PIM_SL, PIM_SH };

#ifdef __DPU__
/* The assembler reads the string. */
#define pim_immediate(text)                                                                        \
    __extension__({                                                                                \
        unsigned int pim_value;                                                                    \
        __asm__("li %0, " text : "=r"(pim_value));                                                 \
        pim_value;                                                                                 \
    })

#define PIM_COMPUTE(code, first, second)                                                           \
    __extension__({                                                                                \
        unsigned int pim_result;                                                                   \
        __asm__(PIM_INSN("%[r], %[a], %[b]")                                                       \
                : [r] "=r"(pim_result)                                                             \
                : [op] "i"(code), [a] "r"(first), [b] "r"(second));                                \
        pim_result;                                                                                \
    })

#define PIM_MULTIPLY_BYTES(form, a, b) PIM_COMPUTE(PIM_OP_MUL8_FORMS + (form), a, b)

PIM_BINARY(cmpb4, PIM_COMPUTE(PIM_OP_CMPB4, a, b))

static inline unsigned int pim_op_clz(unsigned int a)
{
    unsigned int count;
    __asm__("clz %0, %1" : "=r"(count) : "r"(a));
    return count;
}
#else
/* Faults unless the string is one number. */
unsigned int pim_immediate(const char *text);

static inline int pim_byte_of(unsigned int word, int which)
{
    unsigned char byte = (unsigned char)(which == PIM_UH || which == PIM_SH ? word >> 8 : word);
    return which >= PIM_SL ? (signed char)byte : byte;
}

#define PIM_MULTIPLY_BYTES(form, a, b) (pim_byte_of(a, (form) % 4) * pim_byte_of(b, (form) / 4))

static inline unsigned int pim_op_cmpb4(unsigned int a, unsigned int b)
{
    unsigned int equal = 0;
    for (unsigned int shift = 0; shift < 32; shift += 8) {
        equal |= (unsigned int)(((a ^ b) >> shift & 0xff) == 0) << shift;
    }
    return equal;
}

PIM_UNARY(clz, a != 0 ? __builtin_clz(a) : 32)
#endif

/* clang-format off */
PIM_UNARY(cao, __builtin_popcount(a))
PIM_UNARY(clo, pim_op_clz(~a))
PIM_UNARY(extsb, (signed char)a)
PIM_UNARY(extsh, (short)a)
PIM_UNARY(extub, (unsigned char)a)
PIM_UNARY(extuh, (unsigned short)a)

PIM_BINARY(add, a + b)
PIM_BINARY(sub, a - b)
PIM_BINARY(rsub, b - a)
PIM_BINARY(and, a & b)
PIM_BINARY(andn, ~a & b)
PIM_BINARY(nand, ~(a & b))
PIM_BINARY(or, a | b)
PIM_BINARY(orn, ~a | b)
PIM_BINARY(nor, ~(a | b))
PIM_BINARY(xor, a ^ b)
PIM_BINARY(nxor, ~(a ^ b))

/* A name with 1 shifts ones in. A name with x gives the bits that the shift pushes out. */
PIM_BINARY(lsl, a << b % 32)
PIM_BINARY(lsr, a >> b % 32)
PIM_BINARY(asr, (int)a >> b % 32)
PIM_BINARY(lslx, a >> 1 >> (31 - b % 32))
PIM_BINARY(lsrx, a << 1 << (31 - b % 32))
PIM_BINARY(lsl1, ~pim_op_lsl(~a, b))
PIM_BINARY(lsr1, ~pim_op_lsr(~a, b))
PIM_BINARY(lsl1x, ~pim_op_lslx(~a, b))
PIM_BINARY(lsr1x, ~pim_op_lsrx(~a, b))
PIM_BINARY(rol, pim_op_lsl(a, b) | pim_op_lsr(a, 0 - b))
PIM_BINARY(ror, pim_op_lsr(a, b) | pim_op_lsl(a, 0 - b))
/* clang-format on */

#endif
