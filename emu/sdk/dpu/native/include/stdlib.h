/* The host's stdlib.h, but in a tasklet exit ends that tasklet alone, as on a DPU. */
#pragma GCC system_header
#include_next <stdlib.h>

#if !defined(exit) && !defined(__cplusplus)
__attribute__((noreturn)) void pim_sdk_exit(int status);
#define exit(status) pim_sdk_exit(status)
#endif
