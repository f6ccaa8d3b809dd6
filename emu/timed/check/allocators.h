/* What the files share that follow the calls of one allocator each. */
#ifndef PIM_TIMED_CHECK_ALLOCATORS_H
#define PIM_TIMED_CHECK_ALLOCATORS_H

#include "state.h"

/* Each of those files has a table of its calls, which ends with a row without a pattern. */
extern const watched_t pim_heap_calls[], pim_slab_calls[], pim_mem_alloc_calls[];

#define HEAP_CALL(pattern, arguments, enter, leave, heap_use)                                      \
    {                                                                                              \
        pattern, ALLOCATOR, arguments, enter, leave, false, false, heap_use                        \
    }
#define CALL(pattern, arguments, enter, leave)                                                     \
    HEAP_CALL(pattern, arguments, enter, leave, LEAVES_HEAP_ALONE)

/* A real DPU counts WRAM from 0. */
static inline uint32_t wram_address(const check_t *check, uint32_t pointer)
{
    return check->known->is_standin ? pointer : pointer + PIM_ABI_WRAM_BASE;
}

/* A word of a structure that a call was given, or 0 if the pointer is bad. */
uint32_t pim_allocators_field(const check_t *check, uint32_t pointer, uint32_t index);

/* The first `written` bytes of the new block have contents. */
shadow_t pim_allocators_hand_out(check_t *check, object_t block, uint32_t written);

void pim_allocators_report_free(check_t *check, finding_kind_t kind, const char *function,
                                event_t event, uint32_t address, const object_t *object,
                                uint32_t status);

/* Only the pointer's tag shows a second free once the address has been handed out again. */
bool pim_allocators_report_double_free(check_t *check, const char *function, event_t event,
                                       uint32_t address, tag_t tag);

/* Gives the tag of the block that is now freed, if one of this kind starts at the address. */
tag_t pim_allocators_release(check_t *check, object_kind_t kind, event_t event, uint32_t address);

/* The pointers in a freed block keep nothing reachable. */
void pim_allocators_wipe(check_t *check, tag_t tag);

#endif
