/* An allocator is the head of a list that runs through its free blocks. */
#include <alloc.h>
#include <pim_engine.h>

static uint8_t __atomic_bit lock;

__weak fsb_allocator_t fsb_alloc(unsigned int block_size, unsigned int blocks)
{
    fsb_allocator_t head = mem_alloc(sizeof *head);
    void **link = head;
    for (; blocks != 0; blocks--) {
        *link = mem_alloc(block_size != 0 ? block_size : 1);
        link = *link;
    }
    *link = NULL;
    return head;
}

__weak void *fsb_get(fsb_allocator_t allocator)
{
    pim_engine_acquire(&lock);
    void **block = *allocator;
    if (block != NULL) {
        *allocator = *block;
    }
    pim_engine_release(&lock);
    return block;
}

__weak void fsb_free(fsb_allocator_t allocator, void *block)
{
    pim_engine_acquire(&lock);
    *(void **)block = *allocator;
    *allocator = block;
    pim_engine_release(&lock);
}
