/* A tasklet's start and end. The engine sets the stack pointer. */
#include <errno.h>
#include <stdlib.h>

int main(void);
void _start(void);

int pim_errnos[PIM_ENGINE_TASKLETS];

void _start(void)
{
    exit(main());
}

void exit(int status)
{
    PIM_DO(PIM_OP_EXIT, status, 0);
    __builtin_unreachable();
}
