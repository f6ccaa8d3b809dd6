/* The loader's first input: two tasklets that use memory and custom instructions. */
    .globl _start, NR_TASKLETS, STACK_SIZE_DEFAULT
    .set NR_TASKLETS, 2
    .set STACK_SIZE_DEFAULT, 64
_start:
    la a0, text
    li a1, 8
    .insn r 0x0b, 0, 2, a1, a1, a0  /* DMA write */
    .insn r 0x0b, 0, 12, x0, a0, a0 /* print */
    lw a2, 8(x0)
    mul a2, a2, a1
    .insn r 0x0b, 0, 13, x0, x0, x0 /* exit */
    .data
text:
    .asciz "%5.2f %-4d %llx %c"
