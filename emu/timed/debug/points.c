/* Breakpoints and watchpoints. Neither changes the DPU's memories. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

void pim_points_free(points_t *points)
{
    for (size_t index = 0; index < points->watched_count; index++) {
        free(points->watched[index].seen);
    }
    free(points->watched);
    free(points->breaks_at);
}

void pim_points_reset(points_t *points, uint32_t instructions)
{
    pim_points_free(points);
    /* A tasklet may also be at the illegal instruction that follows the program. */
    *points = (points_t){.breaks_at = pim_zalloc(instructions + 1, sizeof(bool))};
}

bool pim_points_break(points_t *points, const pim_dpu_t *dpu, uint32_t address, bool on)
{
    uint32_t pc = (address - PIM_ABI_IRAM_BASE) / PIM_INSTRUCTION_BYTES;
    if (pc > dpu->program->instructions) {
        return false;
    }
    points->breaks_at[pc] = on;
    return true;
}

static void remove_watchpoint(points_t *points, uint32_t address, uint32_t bytes)
{
    for (size_t index = 0; index < points->watched_count; index++) {
        watchpoint_t *point = &points->watched[index];
        if (point->address == address && point->bytes == bytes) {
            free(point->seen);
            *point = points->watched[--points->watched_count];
            return;
        }
    }
}

bool pim_points_watch(points_t *points, pim_dpu_t *dpu, uint32_t address, uint32_t bytes, bool on)
{
    const uint8_t *memory = pim_dpu_memory(dpu, address, bytes);
    if (memory == NULL) {
        return false;
    }
    if (!on) {
        remove_watchpoint(points, address, bytes);
        return true;
    }
    points->watched = pim_regrow(points->watched, points->watched_count + 1, sizeof(watchpoint_t));
    points->watched[points->watched_count++] =
        (watchpoint_t){address, bytes, memcpy(pim_zalloc(bytes + 1, 1), memory, bytes)};
    return true;
}

const watchpoint_t *pim_points_changed(points_t *points, pim_dpu_t *dpu)
{
    for (size_t index = 0; index < points->watched_count; index++) {
        watchpoint_t *point = &points->watched[index];
        const uint8_t *memory = pim_dpu_memory(dpu, point->address, point->bytes);
        if (memory != NULL && memcmp(point->seen, memory, point->bytes) != 0) {
            memcpy(point->seen, memory, point->bytes);
            return point;
        }
    }
    return NULL;
}
