/* The memory map of include/pim_abi.h. The loader, not the linker, enforces the DPU's limits. */
ENTRY(_start)
SECTIONS
{
    .noinit_mram 0 (NOLOAD) : { KEEP(*(.noinit_mram)) }
    .mram ALIGN(8) : { KEEP(*(.mram)) }
    __sys_used_mram_end = ALIGN(8);

    .atomic 0x20000000 (NOLOAD) : { *(.atomic) }
    .text 0x40000000 : { *(.text .text.*) }

    .data 0x60000000 : {
        KEEP(*(.data.host .data.keep))
        *(.rodata .rodata.* .srodata .srodata.* .data .data.* .sdata .sdata.*)
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(8);
        __pim_stacks = .;
    }
    __pim_wram_heap = __pim_stacks + __pim_stack_bytes;
    __pim_wram_end = 0x60000000 + (__pim_v1b ? 63488 : 65536);

    /DISCARD/ : { *(.eh_frame .comment) }
}
