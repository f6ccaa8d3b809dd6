#include "snapshot.h"

#include <stdio.h>
#include <stdlib.h>

struct pim_snapshot {
    pim_snapshot_t *next;
    char *start;
    size_t bytes;
    char contents[];
};

/* A section may have ASan's red zones between its variables, so this must not become memcpy. */
__attribute__((no_sanitize("address"))) static void copy(volatile char *to,
                                                         const volatile char *from, size_t bytes)
{
    for (size_t index = 0; index < bytes; index++) {
        to[index] = from[index];
    }
}

void pim_snapshot_take(pim_snapshot_t **list, void *start, size_t bytes)
{
    pim_snapshot_t *snapshot = malloc(sizeof *snapshot + bytes);
    if (snapshot == NULL) {
        (void)fputs("pim-sdk: the host has no room for a copy of the kernel's variables\n", stderr);
        abort();
    }
    snapshot->next = *list;
    snapshot->start = start;
    snapshot->bytes = bytes;
    copy(snapshot->contents, start, bytes);
    *list = snapshot;
}

void pim_snapshot_restore(const pim_snapshot_t *list)
{
    for (; list != NULL; list = list->next) {
        copy(list->start, list->contents, list->bytes);
    }
}
