/* pim-sdk: an UPMEM kernel inside your own test or fuzzer, on the native engine of pim_emu.h.
 *
 *     #define NR_TASKLETS 4
 *     #define main kernel_main
 *     #include "kernel.c"
 *     #undef main
 *     #include <pim_sdk.h>
 *
 *     pim_emu_t *dpu = pim_emu_create(NULL);
 *     pim_sdk_load(dpu, kernel_main, NR_TASKLETS);
 *     if (pim_sdk_launch(dpu, NULL) != PIM_EMU_OK)
 *         puts(pim_emu_fault(dpu));
 *     pim_emu_destroy(dpu);
 *
 * As on a DPU, mutexes are free when a launch starts, and all else carries over from one launch to
 * the next. A new or reloaded DPU starts with an empty mem_alloc heap, and with barriers,
 * semaphores, handshakes and virtual mutexes as they were defined. That holds for pim_emu_launch
 * too, which runs any function of the kernel.
 *
 * The kernel's own variables are variables of the process, which all DPUs share. Only
 * PIM_SDK_RESTORE resets them. */
#ifndef PIM_SDK_H
#define PIM_SDK_H

#include <pim_emu.h>

#ifdef __cplusplus
extern "C" {
#endif

/* As dpu_load: does a pim_emu_reload, restores the variables named in PIM_SDK_RESTORE, and makes
 * `entry` the program of the process. MRAM stays. `tasklets` is the kernel's NR_TASKLETS. */
void pim_sdk_load(pim_emu_t *dpu, int (*entry)(void), uint32_t tasklets);

/* As dpu_launch: runs the program as pim_emu_launch does, but on all of its tasklets unless
 * `launch` gives a number. `launch` may be NULL. */
pim_emu_result_t pim_sdk_launch(pim_emu_t *dpu, const pim_emu_launch_t *launch);

/* At file scope: every pim_sdk_load gives this variable the value that it had at the start. */
#define PIM_SDK_RESTORE(variable)                                                                  \
    __attribute__((constructor)) static void pim_sdk_restore_##variable(void)                      \
    {                                                                                              \
        pim_sdk_restore((void *)&(variable), sizeof(__typeof__(variable)));                        \
    }                                                                                              \
    extern int pim_sdk_takes_a_semicolon

/* The same for any memory that lasts as long as the process, with its present contents. */
void pim_sdk_restore(void *start, size_t bytes);

/* At file scope, in one file of a test or fuzzer: tasklets that run one at a time may also take
 * turns at each load and store, so that seeds find a missing lock around `p->field` or `count++`.
 * Compile the kernel with clang and -fsanitize-coverage=func,trace-loads,trace-stores. */
#define PIM_SDK_SWITCH_AT_ACCESSES                                                                 \
    PIM_SDK_WATCH_(load);                                                                          \
    PIM_SDK_WATCH_(store)

/* The rest serves that macro. With the flag, clang calls a function such as __sanitizer_cov_load4
 * before each access. */
#define PIM_SDK_WATCH_(access)                                                                     \
    PIM_SDK_CALLBACK_(access##1);                                                                  \
    PIM_SDK_CALLBACK_(access##2);                                                                  \
    PIM_SDK_CALLBACK_(access##4);                                                                  \
    PIM_SDK_CALLBACK_(access##8);                                                                  \
    PIM_SDK_CALLBACK_(access##16)
#define PIM_SDK_CALLBACK_(name)                                                                    \
    PIM_SDK_C_LINKAGE_ void __sanitizer_cov_##name(const void *address);                           \
    void __sanitizer_cov_##name(const void *address)                                               \
    {                                                                                              \
        pim_sdk_before_access(address);                                                            \
    }                                                                                              \
    extern int pim_sdk_takes_a_semicolon
#ifdef __cplusplus
#define PIM_SDK_C_LINKAGE_ extern "C"
#else
#define PIM_SDK_C_LINKAGE_
#endif
void pim_sdk_before_access(const void *address);

/* The main of a kernel that was compiled on its own, with -include pim_kernel.h. */
int pim_kernel_main(void);

#ifdef __cplusplus
}
#endif

#endif
