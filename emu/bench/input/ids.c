#include "ids.h"

#include "util/error.h"
#include "util/random.h"

#include <stdlib.h>

#define FIRST_ROOM 64u

/* The slot that has the id, or the empty one where it belongs. */
static uint32_t *slot_of(const pim_ids_t *set, uint64_t id)
{
    pim_random_t mixer = pim_random_seeded(id);
    uint32_t index = pim_random_below(&mixer, set->room);
    while (set->slots[index] != 0 && set->ids[set->slots[index] - 1] != id) {
        index = (index + 1) & (set->room - 1);
    }
    return &set->slots[index];
}

static void grow(pim_ids_t *set)
{
    set->room = set->room != 0 ? 2 * set->room : FIRST_ROOM;
    set->ids = pim_regrow(set->ids, set->room / 2, sizeof *set->ids);
    free(set->slots);
    set->slots = pim_zalloc(set->room, sizeof *set->slots);
    for (uint32_t number = 0; number < set->count; number++) {
        *slot_of(set, set->ids[number]) = number + 1;
    }
}

uint32_t pim_ids_number(pim_ids_t *set, uint64_t id)
{
    if (set->count == set->room / 2) {
        grow(set);
    }
    uint32_t *slot = slot_of(set, id);
    if (*slot == 0) {
        set->ids[set->count++] = id;
        *slot = set->count;
    }
    return *slot - 1;
}

void pim_ids_free(pim_ids_t *set)
{
    free(set->ids);
    free(set->slots);
}
