/* The paper's buddy cache: a content-addressable memory with least-recently-used replacement. */
#ifndef PIM_DEVICE_CAM_H
#define PIM_DEVICE_CAM_H

#include <stdbool.h>
#include <stdint.h>

#define PIM_CAM_DEFAULT_ENTRIES 16u
#define PIM_CAM_MAX_ENTRIES 256u

typedef struct {
    uint32_t tag;
    uint32_t value;
    uint64_t used; /* when it was last hit or filled; 0: not valid */
} pim_cam_entry_t;

typedef struct {
    uint32_t entries;
    uint64_t clock;
    pim_cam_entry_t entry[PIM_CAM_MAX_ENTRIES];
} pim_cam_t;

/* An empty cache. False unless `entries` is from 1 to PIM_CAM_MAX_ENTRIES. */
bool pim_cam_init(pim_cam_t *cam, uint32_t entries);

/* Makes every entry invalid. */
void pim_cam_clear(pim_cam_t *cam);

/* A hit gives the entry's index and makes it the most recent. A miss gives the complement of the
 * index to fill: the first invalid entry, or else the least recent. */
int32_t pim_cam_lookup(pim_cam_t *cam, uint32_t tag);

/* `index` is below cam->entries. Writing makes the entry valid and the most recent. */
uint32_t pim_cam_read(const pim_cam_t *cam, uint32_t index);
void pim_cam_write(pim_cam_t *cam, uint32_t index, uint32_t tag, uint32_t value);

#endif
