/* Reading MRAM in order through a window in WRAM. The window holds two pages of SEQREAD_CACHE_SIZE
 * bytes, and these calls give pointers into the first, so a page's worth of data follows each. */
#ifndef PIM_SDK_SEQREAD_H
#define PIM_SDK_SEQREAD_H

#include <macro_utils.h>
#include <mram.h>
#ifndef __PIM_STRICT__
#include <alloc.h>
#endif

#ifndef SEQREAD_CACHE_SIZE
#define SEQREAD_CACHE_SIZE 256
#endif
PIM_REQUIRE(SEQREAD_CACHE_SIZE >= 32 && SEQREAD_CACHE_SIZE <= 1024 &&
                ((SEQREAD_CACHE_SIZE) & ((SEQREAD_CACHE_SIZE)-1)) == 0,
            "SEQREAD_CACHE_SIZE must be a power of 2 from 32 to 1024");

/* On the native engine, the start of a page could lie before the host variable that is read. */
#ifdef __DPU__
#define PIM_PAGE_ALIGNMENT (SEQREAD_CACHE_SIZE)
#else
#define PIM_PAGE_ALIGNMENT 8
#endif

/* As in UPMEM's SDK these are calls, unless there is link-time optimisation. Unrolled loops would
 * otherwise outgrow the DPU's room for instructions. */
#ifdef __PIM_LTO__
#define PIM_SEQREAD_CALL static inline
#else
#define PIM_SEQREAD_CALL __attribute__((unused)) static __noinline
#endif

typedef uintptr_t seqreader_buffer_t;

typedef struct {
    seqreader_buffer_t wram_cache;
    uintptr_t mram_addr; /* of the window */
} seqreader_t;

/* mem_alloc, at a multiple of a power of 2. */
void *pim_mem_alloc_aligned(unsigned int bytes, unsigned int alignment);

static inline seqreader_buffer_t seqread_alloc(void)
{
    return (seqreader_buffer_t)pim_mem_alloc_aligned(2 * (SEQREAD_CACHE_SIZE), SEQREAD_CACHE_SIZE);
}

/* Moves the window to the page that holds `address`. */
static inline void *pim_seqread_fill(uintptr_t address, seqreader_t *reader)
{
    uintptr_t page = address - address % PIM_PAGE_ALIGNMENT;
    uintptr_t window = reader->wram_cache;
    reader->mram_addr = page;
    pim_engine_read_ahead((__mram_ptr const void *)page, (void *)window, 2 * (SEQREAD_CACHE_SIZE));
    return (void *)(window + (address - page));
}

PIM_SEQREAD_CALL void *seqread_init(seqreader_buffer_t cache, __mram_ptr const void *mram,
                                    seqreader_t *reader)
{
    reader->wram_cache = cache;
    return pim_seqread_fill((uintptr_t)mram, reader);
}

/* Within the present page this reads nothing, so it does not see what was written since. */
PIM_SEQREAD_CALL void *seqread_seek(__mram_ptr const void *mram, seqreader_t *reader)
{
    uintptr_t offset = (uintptr_t)mram - reader->mram_addr;
    return offset < (SEQREAD_CACHE_SIZE) ? (void *)(reader->wram_cache + offset)
                                         : pim_seqread_fill((uintptr_t)mram, reader);
}

static inline __mram_ptr void *seqread_tell(const void *pointer, seqreader_t *reader)
{
    return (__mram_ptr void *)(reader->mram_addr + ((uintptr_t)pointer - reader->wram_cache));
}

PIM_SEQREAD_CALL void *seqread_get(const void *pointer, uint32_t step, seqreader_t *reader)
{
    uintptr_t next = (uintptr_t)pointer + step;
    uintptr_t offset = next - reader->wram_cache;
    return __builtin_expect(offset < (SEQREAD_CACHE_SIZE), 1)
               ? (void *)next
               : pim_seqread_fill(reader->mram_addr + offset, reader);
}

/* What older SDKs built seqread_get on. */
#define __builtin_dpu_seqread_get(pointer, step, reader, page_bytes)                               \
    __extension__({                                                                                \
        PIM_REQUIRE((page_bytes) == (SEQREAD_CACHE_SIZE), "the page must be SEQREAD_CACHE_SIZE");  \
        (uintptr_t) seqread_get((const void *)(pointer), step, reader);                            \
    })

#endif
