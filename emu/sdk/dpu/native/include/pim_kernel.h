/* Compile a kernel with `-include pim_kernel.h`, and its main is linked as pim_kernel_main.
 *
 * The compiler still knows the function as main, so reaching its end returns 0. It would not with
 * -Dmain=NAME. */
#ifndef PIM_SDK_KERNEL_H
#define PIM_SDK_KERNEL_H
#pragma GCC system_header

#include <attributes.h> /* on a DPU, every header of the C library includes this */

/* The kernel notes its NR_TASKLETS here, so that pim_sdk_load can warn of another number. */
extern unsigned pim_sdk_compiled_tasklets;

__attribute__((constructor)) static void pim_sdk_note_tasklets(void)
{
    pim_sdk_compiled_tasklets = NR_TASKLETS;
}

#define PIM_QUOTED(text) #text
#define PIM_LINK_NAME(prefix, name) __asm__(PIM_QUOTED(prefix) name)

/* The user's return type comes just before this expansion. The first line uses it up in a dummy
 * declaration, the second declares main with its link name, and the third begins main again. */
#define main(...)                                                                                  \
    pim_main_result(void);                                                                         \
    __typeof__(pim_main_result()) main(__VA_ARGS__)                                                \
        PIM_LINK_NAME(__USER_LABEL_PREFIX__, "pim_kernel_main");                                   \
    __typeof__(pim_main_result()) main(__VA_ARGS__)

#endif
