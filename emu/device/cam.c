#include "cam.h"

#include <string.h>

bool pim_cam_init(pim_cam_t *cam, uint32_t entries)
{
    if (entries == 0 || entries > PIM_CAM_MAX_ENTRIES) {
        return false;
    }
    cam->entries = entries;
    pim_cam_clear(cam);
    return true;
}

void pim_cam_clear(pim_cam_t *cam)
{
    cam->clock = 0;
    memset(cam->entry, 0, cam->entries * sizeof cam->entry[0]);
}

int32_t pim_cam_lookup(pim_cam_t *cam, uint32_t tag)
{
    uint32_t victim = 0;
    for (uint32_t index = 0; index < cam->entries; index++) {
        pim_cam_entry_t *entry = &cam->entry[index];
        if (entry->used != 0 && entry->tag == tag) {
            entry->used = ++cam->clock;
            return (int32_t)index;
        }
        if (entry->used < cam->entry[victim].used) {
            victim = index;
        }
    }
    return ~(int32_t)victim;
}

uint32_t pim_cam_read(const pim_cam_t *cam, uint32_t index)
{
    return cam->entry[index].value;
}

void pim_cam_write(pim_cam_t *cam, uint32_t index, uint32_t tag, uint32_t value)
{
    cam->entry[index] = (pim_cam_entry_t){.tag = tag, .value = value, .used = ++cam->clock};
}
