/* What the stand-in's programs, their compiler driver and the timed engine agree on: the memory map
 * and the custom instructions. */
#ifndef PIM_DEVICE_STANDIN_ABI_H
#define PIM_DEVICE_STANDIN_ABI_H

/* A program's MRAM pointers are offsets from 0. The other memories lie above the bank. */
#define PIM_ABI_MRAM_BYTES 0x04000000u
#define PIM_ABI_ATOMIC_BASE 0x20000000u
#define PIM_ABI_IRAM_BASE 0x40000000u
#define PIM_ABI_WRAM_BASE 0x60000000u

/* RISC-V's frames are larger than a DPU's, so a stack may get up to this many extra bytes. WRAM is
 * made longer by as much. */
#define PIM_ABI_STACK_SLACK 256u

/* R-type instructions in RISC-V's custom-0 space, told apart by funct7. */
#define PIM_ABI_OPCODE 0x0b

enum {
    PIM_OP_ID,          /* rd = the tasklet's number */
    PIM_OP_DMA_READ,    /* rd bytes from MRAM rs1 to WRAM rs2; rd is a source */
    PIM_OP_DMA_WRITE,   /* the other way */
    PIM_OP_ACQUIRE,     /* repeats until it has set atomic bit rs1 */
    PIM_OP_TRY_ACQUIRE, /* rd = whether it set the bit */
    PIM_OP_RELEASE,     /* rd = whether the bit was set */
    PIM_OP_SLEEP,       /* clears atomic bit rs1 and sleeps until woken */
    PIM_OP_WAKE,        /* tasklet rs1 */
    PIM_OP_CLOCK,       /* rd = the launch's exact cycle count; no real DPU has this */
    PIM_OP_PERF_CONFIG, /* counts rs1 from now on; from 0 if rs2 */
    PIM_OP_PERF_GET,    /* rd = the counter / 16 */
    PIM_OP_MUL8,        /* rd = the product of the low bytes */
    PIM_OP_PRINT, /* logs format rs1 with the va_list rs2; the source rd has a bit for each 64-bit
                     argument */
    PIM_OP_EXIT,  /* ends the tasklet with status rs1 */
    PIM_OP_FAULT, /* stops the DPU; rs1 is the reason's text */
    PIM_OP_INIT_BC,
    PIM_OP_LOOKUP_BC,    /* rd = the index of tag rs1, or ~victim */
    PIM_OP_READ_BC,      /* rd = the value at index rs1 */
    PIM_OP_WRITE_BC,     /* entry rd gets tag rs1 and value rs2; rd is a source */
    PIM_OP_STACK_ROOM,   /* rd = the free bytes of the stack */
    PIM_OP_FAULT_NUMBER, /* stops the DPU; rs1 is one of the SDK's fault numbers */
    PIM_OP_CMPB4,        /* each byte of rd = whether those of rs1 and rs2 are equal */
    PIM_OP_WRAM_TAKEN,   /* the tasklet is in mem_alloc */
    PIM_OP_WRAM_RESET,   /* the tasklet is in mem_reset, which has made no call */
    PIM_OP_MUL8_FORMS,   /* plus a sum of the next four: rd = the product of two bytes */
    PIM_OP_STOP = PIM_OP_MUL8_FORMS + 16, /* until it is resumed; the launch does not wait for it */
    PIM_OP_RESUME,                        /* lets tasklet rs1 go on; rd = whether it was running */
};

enum { PIM_RS1_HIGH = 1, PIM_RS1_SIGNED = 2, PIM_RS2_HIGH = 4, PIM_RS2_SIGNED = 8 };

/* Ends the assembly text of a DMA, whose first operand is the buffer in WRAM, so that the compiler
 * driver can check it. */
#define PIM_ABI_DMA_MARK " # DMA"

/* Instructions with this funct3 are put in by the compiler driver, in place of longer RISC-V
 * sequences. An operation on 64 bits takes one for its low words and then one for its high words.
 */
#define PIM_ABI_LOWERED 1

enum {
    PIM_LOWERED_LOAD64,      /* the loads that gave rs1 and rs2 are one of 64 bits */
    PIM_LOWERED_STORE64,     /* so are the next two stores of a word, spills apart */
    PIM_LOWERED_ADD_LOW,     /* rd = rs1 + rs2, and keeps the carry */
    PIM_LOWERED_ADD_HIGH,    /* rd = rs1 + rs2 + the carry */
    PIM_LOWERED_SUB_LOW,     /* rd = rs1 - rs2, and keeps the borrow and whether that is 0 */
    PIM_LOWERED_SUB_HIGH,    /* rd = rs1 - rs2 - the borrow */
    PIM_LOWERED_EQUAL,       /* after SUB_LOW: rd = whether the two values are equal */
    PIM_LOWERED_LESS,        /* after SUB_LOW: rd = whether the first is less, with their signs */
    PIM_LOWERED_BELOW,       /* the same without signs */
    PIM_LOWERED_MUL_BYTES,   /* rd = rs1 * rs2, which were extended from 8 bits */
    PIM_LOWERED_MUL_HALVES,  /* the same from 16 bits */
    PIM_LOWERED_LOOSE_LOAD64 /* as LOAD64, but the code generator may have moved or replaced them */
};

#endif
