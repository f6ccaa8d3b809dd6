#include "ids.h"

#include "platform/error.h"
#include "platform/random.h"

#include <stdlib.h>

#define FIRST_ROOM 64u

typedef struct pim_id_slot {
    uint64_t id;
    uint32_t number;
    bool used;
} slot_t;

static uint32_t home_of(const pim_ids_t *set, uint64_t id)
{
    pim_random_t mixer = pim_random_seeded(id);
    return pim_random_below(&mixer, set->room);
}

/* The slot that has the id, or the empty one where it belongs. */
static slot_t *slot_of(const pim_ids_t *set, uint64_t id)
{
    uint32_t index = home_of(set, id);
    while (set->slots[index].used && set->slots[index].id != id) {
        index = (index + 1) & (set->room - 1);
    }
    return &set->slots[index];
}

static void grow(pim_ids_t *set)
{
    pim_ids_t old = *set;
    set->room = old.room != 0 ? 2 * old.room : FIRST_ROOM;
    set->slots = pim_zalloc(set->room, sizeof *set->slots);
    for (uint32_t index = 0; index < old.room; index++) {
        if (old.slots[index].used) {
            *slot_of(set, old.slots[index].id) = old.slots[index];
        }
    }
    free(old.slots);
}

uint32_t pim_ids_number(pim_ids_t *set, uint64_t id)
{
    if (set->count == set->room / 2) {
        grow(set);
    }
    slot_t *slot = slot_of(set, id);
    if (!slot->used) {
        *slot = (slot_t){id, set->count++, true};
    }
    return slot->number;
}

void pim_ids_expect(const pim_ids_t *set, uint64_t id)
{
    if (set->room != 0) {
        __builtin_prefetch(&set->slots[home_of(set, id)]);
    }
}
