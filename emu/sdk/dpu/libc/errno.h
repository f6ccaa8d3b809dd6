/* Each tasklet has its own errno. */
#ifndef PIM_SDK_ERRNO_H
#define PIM_SDK_ERRNO_H

#include <pim_engine.h>

extern int pim_errnos[PIM_ENGINE_TASKLETS];
#define errno (pim_errnos[pim_engine_id()])

#define EPERM 1
#define ENOENT 2
#define EIO 5
#define E2BIG 7
#define EAGAIN 11
#define ENOMEM 12
#define EFAULT 14
#define EBUSY 16
#define EEXIST 17
#define EINVAL 22
#define ENOSPC 28
#define EDOM 33
#define ERANGE 34
#define ENOSYS 38
#define EOVERFLOW 75
#define EILSEQ 84
#define EALREADY 114

#endif
