/* Counts its runs in a heap that it leaves behind. */
#include <defs.h>
#include <pim_malloc.h>
#include <stdio.h>

int main(void)
{
    if (me() != 0) {
        return 0;
    }
    if (pim_attach(NULL) == PIM_ERR_HEAP_ABSENT) {
        pim_init(&(pim_config_t){.size = 1u << 20});
        pim_set_root(pim_calloc(1, sizeof(uint32_t)));
    }
    __mram_ptr uint32_t *runs = pim_root();
    printf("run %u\n", ++*runs);
    return (int)pim_detach();
}
