#include <pim_malloc.h>
#include <stdbool.h>

#define NAME(status) [status] = #status

const char *pim_status_name(pim_status_t status)
{
    static const char *const names[] = {
        NAME(PIM_OK),
        NAME(PIM_ERR_NO_HEAP),
        NAME(PIM_ERR_HEAP_TOO_SMALL),
        NAME(PIM_ERR_HEAP_RANGE),
        NAME(PIM_ERR_SIZE_CLASSES),
        NAME(PIM_ERR_CONFIG),
        NAME(PIM_ERR_TASKLETS),
        NAME(PIM_ERR_FOREIGN_POINTER),
        NAME(PIM_ERR_INVALID_POINTER),
        NAME(PIM_ERR_DOUBLE_FREE),
        NAME(PIM_ERR_CORRUPT),
        NAME(PIM_ERR_HEAP_ABSENT),
        NAME(PIM_ERR_HEAP_DAMAGED),
        NAME(PIM_ERR_HEAP_NEWER),
        NAME(PIM_ERR_HEAP_DESIGN),
        NAME(PIM_ERR_HEAP_NOT_DETACHED),
        NAME(PIM_ERR_HEAP_DETACHED),
        NAME(PIM_ERR_INTERRUPTED),
        NAME(PIM_ERR_NOT_RECOVERABLE),
        NAME(PIM_ERR_SLAB_SIZE),
        NAME(PIM_ERR_SLAB_RANGE),
        NAME(PIM_ERR_NO_SLAB),
        NAME(PIM_ERR_SLAB_ABSENT),
        NAME(PIM_ERR_SLAB_DAMAGED),
        NAME(PIM_ERR_SLAB_NEWER),
        NAME(PIM_ERR_SLAB_OTHER_SIZE),
        NAME(PIM_ERR_SLAB_NOT_DETACHED),
        NAME(PIM_ERR_SLAB_CACHE),
    };
    bool known = (size_t)status < sizeof names / sizeof names[0] && names[status] != NULL;
    return known ? names[status] : "unknown status";
}
