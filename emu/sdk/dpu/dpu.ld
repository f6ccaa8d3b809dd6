/* The memory map of device/standin_abi.h, with the section names of UPMEM's own script. The loader,
 * not the linker, enforces the DPU's limits. */
ENTRY(_start)
MEMORY
{
    mram : ORIGIN = 0, LENGTH = 0x20000000
    atomic : ORIGIN = 0x20000000, LENGTH = 0x20000000
    iram : ORIGIN = 0x40000000, LENGTH = 0x20000000
    wram : ORIGIN = 0x60000000, LENGTH = 0x20000000
}
SECTIONS
{
    .mram.noinit (NOLOAD) : {
        KEEP(*(.bss.noinit_mram .bss.mram.noinit* .noinit_mram .mram.noinit*))
    } > mram
    .mram : ALIGN(8) {
        KEEP(*(.mram .mram.*))
        __sys_used_mram_end = ALIGN(8);
    } > mram

    /* As in UPMEM's script, a bit counts even if no code uses it. A bit of the runtime or the
     * allocator has a section to itself, and counts only if it is used. */
    .atomic : {
        __atomic_start_addr = .;
        KEEP(*(.atomic))
        *(.atomic.*)
    } > atomic
    __pim_atomic_bits = SIZEOF(.atomic);
    .text : { *(.text .text.*) } > iram

    .data.__sys_host : { KEEP(*(.data.host .dpu_host)) } > wram

    /* The thread-local variables of tasklet 0. The loader copies them for the others. */
    .tdata : ALIGN(8) {
        __pim_locals = .;
        *(.tdata .tdata.* .tbss .tbss.*)
        . = ALIGN(8);
    } > wram
    __pim_local_bytes = SIZEOF(.tdata);

    .data : ALIGN(8) {
        . += __pim_local_bytes * (NR_TASKLETS - 1);
        KEEP(*(.data.keep .data.__sys_keep .dpu_profiling))
        *(.rodata .rodata.* .srodata .srodata.* .data .data.* .sdata .sdata.*)
        *(.sbss .sbss.* .bss .bss.* COMMON)
        . = ALIGN(8);
        __pim_stacks = .;
    } > wram
    /* The slack of the stacks lengthens WRAM, so the heap is as large as on a DPU. */
    __pim_wram_heap = __pim_stacks + __pim_stack_bytes + NR_TASKLETS * __pim_stack_slack;
    __pim_wram_end = ORIGIN(wram) + (__pim_v1b ? 63488 : 65536) + NR_TASKLETS * __pim_stack_slack;
    __sys_heap_pointer_reset = __pim_wram_heap;
    __sys_heap_pointer_end = __pim_wram_end;

    /DISCARD/ : { *(.eh_frame .comment) }
}
