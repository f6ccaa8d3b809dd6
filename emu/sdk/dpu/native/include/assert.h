/* The host's assert.h, but in a tasklet a failed assertion ends the launch, as on a DPU. */
#pragma GCC system_header
#include_next <assert.h>

#if !defined(NDEBUG) && !defined(__cplusplus)
__attribute__((noreturn)) void pim_sdk_assertion_failed(const char *text, const char *file,
                                                        int line);
#undef assert
#define assert(condition)                                                                          \
    ((condition) ? (void)0 : pim_sdk_assertion_failed(#condition, __FILE__, __LINE__))
#endif
