/* The allocation calls that are built from a design's malloc and free. */
#include "size_class.h"

/* Bytes a DMA when copying: no more of the stack than malloc needs. */
#define COPY_BYTES 160u

/* Bytes a DMA when zeroing. The source is shared and costs WRAM only if pim_calloc is linked. */
#define ZERO_BYTES 256u

/* Whether count * size is at most the size of the bank. Needs neither a division nor 64 bits. */
static bool product_fits(size_t count, size_t size)
{
    return count <= PIM_HAL_BANK_BYTES && size <= PIM_HAL_BANK_BYTES &&
           pim_hal_clz((uint32_t)count) + pim_hal_clz((uint32_t)size) >= 32 &&
           count * size <= PIM_HAL_BANK_BYTES;
}

__mram_ptr void *pim_calloc(size_t count, size_t size)
{
    static const PIM_HAL_DMA_ALIGNED uint8_t zeros[ZERO_BYTES];
    if (!product_fits(count, size)) {
        return NULL;
    }
    __mram_ptr void *block = pim_malloc(count * size);
    if (block != NULL) {
        uint32_t bytes = pim_round_up((uint32_t)(count * size), PIM_GRAIN_BYTES);
        pim_heap_fill(pim_hal_offset(block), bytes, zeros, ZERO_BYTES);
    }
    return block;
}

/* Out of line, so that its buffer is not on the stack below malloc and free. */
PIM_HAL_NOINLINE void pim_heap_copy(uint32_t from, uint32_t to, uint32_t bytes)
{
    PIM_HAL_DMA_ALIGNED uint8_t buffer[COPY_BYTES];
    for (uint32_t done = 0; done < bytes; done += COPY_BYTES) {
        uint32_t step = pim_min(bytes - done, COPY_BYTES);
        pim_hal_read(from + done, buffer, step);
        pim_hal_write(buffer, to + done, step);
    }
}

__mram_ptr void *pim_realloc(__mram_ptr void *block, size_t size)
{
    if (block == NULL) {
        return pim_malloc(size);
    }
    if (size == 0) {
        (void)pim_free(block);
        return NULL;
    }
    uint32_t usable = (uint32_t)pim_usable_size(block);
    if (usable == 0 || size > PIM_HAL_BANK_BYTES) {
        return NULL;
    }
    if (pim_design_resize(pim_hal_offset(block), usable, (uint32_t)size)) {
        return block;
    }
    __mram_ptr void *moved = pim_malloc(size);
    if (size <= usable && (moved == NULL || pim_usable_size(moved) >= pim_usable_size(block))) {
        (void)pim_free(moved); /* a full heap may have only larger blocks; shrinking never fails */
        return block;
    }
    if (moved == NULL) {
        return pim_hal_pointer(pim_design_spread(pim_hal_offset(block), usable, (uint32_t)size));
    }
    pim_heap_copy(pim_hal_offset(block), pim_hal_offset(moved),
                  pim_min(usable, pim_round_up((uint32_t)size, PIM_GRAIN_BYTES)));
    (void)pim_free(block);
    return moved;
}

__mram_ptr void *pim_aligned_alloc(size_t alignment, size_t size)
{
    if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
        return NULL;
    }
    if (alignment <= PIM_GRAIN_BYTES) {
        return pim_malloc(size);
    }
    if (!pim_has_heap() || alignment >= PIM_HAL_BANK_BYTES || size - 1 >= PIM_HAL_BANK_BYTES) {
        return NULL;
    }
    return pim_hal_pointer(pim_design_alloc_aligned((uint32_t)alignment, (uint32_t)size));
}
