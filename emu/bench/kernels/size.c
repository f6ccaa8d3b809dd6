/* A program that is nothing but calls of the allocator: pim_malloc, pim_free, and those that
 * -DCALLS=A|B names. -DCALLS=INIT leaves it with no variable of its own. */
#include <pim_malloc.h>

#define INIT 0x1
#define OWN_CLASSES 0x2
#define RESUME 0x4 /* and pim_suspend */
#define ATTACH 0x8 /* and pim_detach */
#define RECOVER 0x10
#define NEW 0x20 /* and pim_delete */
#define CALLOC 0x40
#define REALLOC 0x80
#define ALIGNED 0x100
#define TRIM 0x200 /* and pim_trim_all */
#define RESET 0x400
#define ROOT 0x800
#define STATS 0x1000
#define WALK 0x2000
#define CHECK 0x4000
#define ALL (0x7fff & ~NEW) /* each use of an inline call costs again */

#ifndef CALLS
#define CALLS ALL
#endif
#define HAS(call) (((CALLS) & (call)) != 0)

#if HAS(STATS)
__host pim_stats_t stats;
#endif

typedef struct {
    char bytes[136];
} node_t;

/* Out of line, since `pim-emu size` counts every function but main. */
static __noinline pim_status_t new_and_delete(void)
{
    __mram_ptr node_t *volatile node = pim_new(node_t);
    return pim_delete(node);
}

int main(void)
{
    static const uint16_t classes[] = {24, 56, 136, 288, 0};
    int failed = HAS(OWN_CLASSES) && pim_init(&(pim_config_t){.size_classes = classes}) != PIM_OK;
    failed |= HAS(INIT) && pim_init(NULL) != PIM_OK;
#if HAS(STATS)
    pim_stats(&stats);
#endif
    failed |= HAS(RESUME) && (pim_suspend() != PIM_OK || pim_resume(NULL) != PIM_OK);
    failed |= HAS(ATTACH) && (pim_detach() != PIM_OK || pim_attach(NULL) != PIM_OK);
    failed |= HAS(RECOVER) && (pim_detach() != PIM_OK || pim_recover(NULL) != PIM_OK);
    failed |= HAS(NEW) && new_and_delete() != PIM_OK;
    failed |= HAS(CALLOC) && pim_calloc(1, 1) == NULL;
    failed |= HAS(REALLOC) && pim_realloc(pim_malloc(1), PIM_PAGE_BYTES) == NULL;
    failed |= HAS(ALIGNED) && pim_aligned_alloc(16, 1) == NULL;
    if (HAS(TRIM)) {
        pim_trim();
        pim_trim_all();
    }
    if (HAS(RESET)) {
        pim_reset();
    }
    if (HAS(ROOT)) {
        pim_set_root(pim_root());
    }
    failed |= HAS(WALK) && pim_walk(NULL, NULL) != PIM_OK;
    failed |= HAS(CHECK) && pim_check() != PIM_OK;
    return failed || pim_free(pim_malloc(1)) != PIM_OK;
}
