/* Compiled on its own. Its main has no return statement, and its last call returns other than 0. */
#include <defs.h>

__host uint32_t marks[NR_TASKLETS];

static __noinline uint32_t mark(void)
{
    marks[me()] += me() + 1;
    return marks[me()];
}

int main(void)
{
    (void)mark();
}
