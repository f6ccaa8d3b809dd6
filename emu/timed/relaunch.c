/* A DPU that has faulted must be reset, which renews WRAM. The emulator also lets it launch again
 * as it is, and the allocator might then wait for a tasklet that the fault stopped inside it. The
 * allocator spends no instruction on that case; the engine takes its heap out of service. */
#include "machine.h"

#include <string.h>

/* The sizes on a DPU of pim_door_t and pim_tasklet_arenas_t, in pim_malloc_inline.h. The latter
 * starts with the address of an arena, which starts with its door. */
#define DOOR_BYTES 2u
#define TASKLET_ARENAS_BYTES 8u

typedef struct {
    uint8_t *start;
    uint32_t bytes; /* 0 for a variable that the program lacks */
} variable_t;

static variable_t at(pim_dpu_t *dpu, uint32_t address, uint32_t bytes)
{
    uint8_t *start = wram_at(dpu, address, bytes);
    return (variable_t){start, start != NULL ? bytes : 0};
}

static variable_t named(pim_dpu_t *dpu, const char *name)
{
    const pim_symbol_t *symbol = pim_program_symbol(dpu->program, name);
    return symbol != NULL ? at(dpu, symbol->address, symbol->bytes) : (variable_t){NULL, 0};
}

static bool is_set(variable_t variable)
{
    bool any = false;
    for (uint32_t index = 0; index < variable.bytes; index++) {
        any = any || variable.start[index] != 0;
    }
    return any;
}

static void clear(variable_t variable)
{
    if (variable.bytes != 0) {
        memset(variable.start, 0, variable.bytes);
    }
}

static bool in_an_arena(pim_dpu_t *dpu, variable_t arenas_of)
{
    bool inside = false;
    for (uint32_t done = 0; done + TASKLET_ARENAS_BYTES <= arenas_of.bytes;
         done += TASKLET_ARENAS_BYTES) {
        uint32_t arena;
        memcpy(&arena, arenas_of.start + done, sizeof arena);
        inside = inside || (arena != 0 && is_set(at(dpu, arena, DOOR_BYTES)));
    }
    return inside;
}

/* The variables are those of src/core. A heap that is not served yet may be half opened. Once it is
 * out of service, calls give PIM_ERR_INTERRUPTED. */
void pim_timed_interrupt_heap(pim_dpu_t *dpu)
{
    variable_t served = named(dpu, "pim_served");
    variable_t served_bytes = {served.start, served.bytes / 2}; /* the first of its two fields */
    variable_t arenas_of = named(dpu, "pim_arenas_of");
    if (!is_set(served_bytes) || in_an_arena(dpu, arenas_of) ||
        is_set(named(dpu, "pim_cache_doors")) || is_set(named(dpu, "pim_tree_in_use"))) {
        clear(served);
        clear(arenas_of);
    }
}
