/* A copy of some memory, from which it can be restored. */
#ifndef PIM_SDK_NATIVE_SNAPSHOT_H
#define PIM_SDK_NATIVE_SNAPSHOT_H

#include <stddef.h>

typedef struct pim_snapshot pim_snapshot_t;

/* Adds the memory to a list, which starts as NULL and is never freed. Ends the process if the host
 * has no room. */
void pim_snapshot_take(pim_snapshot_t **list, void *start, size_t bytes);
void pim_snapshot_restore(const pim_snapshot_t *list);

#endif
