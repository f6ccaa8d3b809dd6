/* Numbers for sparse ids: from 0, in the order in which the ids first appear. */
#ifndef PIM_INPUT_IDS_H
#define PIM_INPUT_IDS_H

#include <stdint.h>

/* All zero is the empty set. The caller frees `slots`. */
typedef struct {
    struct pim_id_slot *slots; /* a hash table, at most half full */
    uint32_t room;             /* a power of two */
    uint32_t count;
} pim_ids_t;

/* The id's number. An id that is new gets the next one. */
uint32_t pim_ids_number(pim_ids_t *set, uint64_t id);

/* Prefetches the place of an id in the table. Calling this a few ids ahead of pim_ids_number keeps
 * a table that has outgrown the processor's caches about as quick as a small one. */
void pim_ids_expect(const pim_ids_t *set, uint64_t id);

#endif
