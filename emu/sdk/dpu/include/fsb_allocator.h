/* Blocks of one size in WRAM. */
#ifndef PIM_SDK_FSB_ALLOCATOR_H
#define PIM_SDK_FSB_ALLOCATOR_H

typedef void **fsb_allocator_t;

/* Takes the blocks from mem_alloc. */
fsb_allocator_t fsb_alloc(unsigned int block_size, unsigned int blocks);

/* 8-aligned; NULL when none is left. */
void *fsb_get(fsb_allocator_t allocator);
void fsb_free(fsb_allocator_t allocator, void *block);

#endif
