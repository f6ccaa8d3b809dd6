/* Numbers for sparse ids: from 0, in the order in which the ids first appear. */
#ifndef PIM_INPUT_IDS_H
#define PIM_INPUT_IDS_H

#include <stdint.h>

/* All zero is the empty set. */
typedef struct {
    uint64_t *ids;   /* by number */
    uint32_t *slots; /* a hash table of numbers plus 1, at most half full */
    uint32_t room;   /* slots; a power of two */
    uint32_t count;
} pim_ids_t;

uint32_t pim_ids_number(pim_ids_t *set, uint64_t id);
void pim_ids_free(pim_ids_t *set);

#endif
