/* Rounding sizes and addresses up for DMA. */
#ifndef PIM_SDK_MEMMRAM_UTILS_H
#define PIM_SDK_MEMMRAM_UTILS_H

#define DMA_ALIGNMENT 8
#define DMA_OFF_MASK (DMA_ALIGNMENT - 1)

/* The bytes that memcpy and memset move with one DMA. */
#define MRAM_CACHE_SIZE 8

/* Programs define these names too, with these parameters; another spelling would draw a warning. */
#define ALIGN_MASK(x, mask) (((x) + (mask)) & ~(mask))
#define ALIGN(x, a) ALIGN_MASK((x), (a)-1)
#define DMA_ALIGNED(x) ALIGN(x, DMA_ALIGNMENT)
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#endif

#endif
