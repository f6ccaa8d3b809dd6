#include "tools.h"

#include "platform/error.h"

#include <stdlib.h>

#define FIRST_ROOM 64u
#define GOLDEN_RATIO 0x9e3779b97f4a7c15u

typedef struct pim_map_entry {
    uint64_t key;
    uint64_t more;
    uint32_t number;
    bool used;
} entry_t;

/* The key's entry, or the unused one where it belongs. */
static entry_t *find(const pim_map_t *map, uint64_t key, uint64_t more)
{
    size_t index = (size_t)((key * GOLDEN_RATIO + more) * GOLDEN_RATIO >> 32);
    for (;; index++) {
        entry_t *entry = &map->entries[index & (map->room - 1)];
        if (!entry->used || (entry->key == key && entry->more == more)) {
            return entry;
        }
    }
}

static void grow(pim_map_t *map)
{
    pim_map_t old = *map;
    map->room = old.room != 0 ? 2 * old.room : FIRST_ROOM;
    map->entries = pim_zalloc(map->room, sizeof *map->entries);
    for (size_t index = 0; index < old.room; index++) {
        const entry_t *entry = &old.entries[index];
        if (entry->used) {
            *find(map, entry->key, entry->more) = *entry;
        }
    }
    free(old.entries);
}

uint32_t pim_map_get(const pim_map_t *map, uint64_t key, uint64_t more)
{
    return map->count != 0 ? find(map, key, more)->number : 0;
}

uint32_t *pim_map_at(pim_map_t *map, uint64_t key, uint64_t more)
{
    if (2 * map->count >= map->room) {
        grow(map);
    }
    entry_t *entry = find(map, key, more);
    if (!entry->used) {
        *entry = (entry_t){key, more, 0, true};
        map->count++;
    }
    return &entry->number;
}

void pim_map_free(pim_map_t *map)
{
    free(map->entries);
    *map = (pim_map_t){0};
}

/* The room is always a power of two, so the array is full when its count is one. */
void *pim_room_for_one(void *items, size_t count, size_t size)
{
    return (count & (count - 1)) == 0 ? pim_regrow(items, count != 0 ? 2 * count : 1, size) : items;
}

bool pim_matches(const char *pattern, const char *text)
{
    const char *after_star = NULL;
    const char *star_ends = NULL; /* in the text; after a mismatch the star takes one more */
    while (*text != '\0') {
        if (*pattern == '*') {
            after_star = ++pattern;
            star_ends = text;
        } else if (*pattern == *text) {
            pattern++;
            text++;
        } else if (after_star != NULL) {
            pattern = after_star;
            text = ++star_ends;
        } else {
            return false;
        }
    }
    while (*pattern == '*') {
        pattern++;
    }
    return *pattern == '\0';
}
