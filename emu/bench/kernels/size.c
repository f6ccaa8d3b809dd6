/* A program that is nothing but calls of the allocator. It has no variable unless ALL_CALLS. */
#include <pim_malloc.h>

#ifdef ALL_CALLS
__host pim_stats_t stats;
#endif

int main(void)
{
    pim_status_t status = pim_init(NULL);
    __mram_ptr void *block = pim_malloc(1);
#ifdef ALL_CALLS
    pim_stats(&stats);
    pim_set_root(pim_realloc(pim_calloc(1, 1), pim_usable_size(pim_aligned_alloc(16, 1))));
    pim_trim();
    pim_trim_all();
    if (pim_detach() != PIM_OK || pim_attach(NULL) != PIM_OK || pim_check() != PIM_OK) {
        return 1;
    }
    pim_reset();
    block = pim_root();
    (void)pim_walk(NULL, NULL);
#endif
    return status != PIM_OK || pim_free(block) != PIM_OK;
}
