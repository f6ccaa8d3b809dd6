/* An allocator is the head of a list that runs through its free blocks. */
#include <alloc.h>
#include <pim_engine.h>

#define FSB_ALIGNMENT 8u
#define WRAM_BYTES 65536u

static unsigned char __atomic_bit fsb_lock;

PIM_REPLACEABLE fsb_allocator_t fsb_alloc(unsigned int block_size, unsigned int blocks)
{
    if (block_size >= WRAM_BYTES || blocks >= WRAM_BYTES / FSB_ALIGNMENT) {
        pim_engine_fault("fsb_alloc: WRAM is full");
    }
    size_t stride =
        block_size != 0 ? (block_size + FSB_ALIGNMENT - 1) & (0 - FSB_ALIGNMENT) : FSB_ALIGNMENT;
    size_t bytes = stride * blocks;
    char *first = mem_alloc(bytes + sizeof(void *));
    fsb_allocator_t head = (void *)(first + bytes);
    void **link = head;
    for (char *block = first; block != (char *)head; block += stride) {
        *link = block;
        link = (void *)block;
    }
    *link = NULL;
    return head;
}

PIM_REPLACEABLE void *fsb_get(fsb_allocator_t allocator)
{
    pim_engine_acquire(&fsb_lock);
    void **block = *allocator;
    if (block != NULL) {
        *allocator = *block;
    }
    pim_engine_release(&fsb_lock);
    return block;
}

PIM_REPLACEABLE void fsb_free(fsb_allocator_t allocator, void *block)
{
    pim_engine_acquire(&fsb_lock);
    *(void **)block = *allocator;
    *allocator = block;
    pim_engine_release(&fsb_lock);
}
