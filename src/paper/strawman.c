/* `strawman`: no front end. Every call goes to a tree with 32-byte leaves, under one lock. */
#include "buddy.h"

const uint32_t pim_design_id = PIM_DESIGN_STRAWMAN;
const uint32_t pim_front_leaf_shift = 5;
const uint32_t pim_front_bytes_a_page = 0;

__mram_ptr void *pim_malloc(size_t size)
{
    if (size - 1 >= pim_hal_peek(&pim_served.bytes)) {
        return NULL;
    }
    return pim_hal_pointer(pim_buddy_allocate((uint32_t)size));
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (!buddy_serves(address)) {
        return pim_heap_judge_outsider(address);
    }
    buddy_lock();
    buddy_block_t found = pim_buddy_find(address);
    pim_status_t status = buddy_judge(found, address);
    if (status == PIM_OK) {
        pim_buddy_give(found);
    }
    buddy_unlock();
    return status;
}

size_t pim_usable_size(__mram_ptr const void *block)
{
    uint32_t address = pim_hal_offset(block);
    if (!buddy_serves(address)) {
        return 0;
    }
    buddy_lock();
    buddy_block_t found = pim_buddy_find(address);
    buddy_unlock();
    return buddy_judge(found, address) == PIM_OK ? 1u << found.shift : 0;
}

int pim_front_walk(uint32_t address, uint32_t bytes, pim_visitor_t visit, void *context)
{
    return visit(pim_hal_pointer(address), bytes, context);
}

/* There is no cache to set up, fill, empty or check. */

void pim_front_configure(void)
{
}

void pim_front_prefill(void)
{
}

void pim_trim(void)
{
}

void pim_trim_all(void)
{
}

bool pim_front_sound(void)
{
    return true;
}

bool pim_front_adoptable(void)
{
    return true;
}

void pim_front_adopt(void)
{
}
