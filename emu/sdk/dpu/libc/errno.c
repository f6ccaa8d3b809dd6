/* errno, and words for its values. */
#include <errno.h>
#include <string.h>

int __errno[DPU_NR_THREADS];

/* A text takes WRAM, so only the errors that can arise on a DPU have one of their own. */
__weak char *strerror(int number)
{
    switch (number) {
    case 0:
        return "Success";
    case EALREADY:
        return "Operation already in progress";
    case EDOM:
        return "Numerical argument out of domain";
    case EINVAL:
        return "Invalid argument";
    case ENOMEM:
        return "Cannot allocate memory";
    case ERANGE:
        return "Numerical result out of range";
    default:
        if (number < 0 || number > EXDEV) {
            errno = EINVAL;
        }
        return "Unknown error";
    }
}
