/* What the checker lacks in ISO C: a hash table, growing arrays and patterns. */
#ifndef PIM_TIMED_CHECK_TOOLS_H
#define PIM_TIMED_CHECK_TOOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* From keys of 128 bits to numbers. All zero is the empty table. */
typedef struct {
    struct pim_map_entry *entries;
    size_t room; /* 0, or a power of two */
    size_t count;
} pim_map_t;

/* 0 for a key that the table lacks. */
uint32_t pim_map_get(const pim_map_t *map, uint64_t key, uint64_t more);

/* The number of a key, which is added with 0 if it is new. The next addition may move it. */
uint32_t *pim_map_at(pim_map_t *map, uint64_t key, uint64_t more);

void pim_map_free(pim_map_t *map);

/* Gives an array that has room for one more than its `count` items. Start with NULL. */
void *pim_room_for_one(void *items, size_t count, size_t size);

/* Whether the whole text fits a pattern, in which * stands for any characters. */
bool pim_matches(const char *pattern, const char *text);

#endif
