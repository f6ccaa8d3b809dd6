/* Reading MRAM in order through a window in WRAM. From any pointer that these give, the next
 * SEQREAD_CACHE_SIZE bytes are in the window. */
#ifndef PIM_SDK_SEQREAD_H
#define PIM_SDK_SEQREAD_H

#include <alloc.h>
#include <mram.h>

#ifndef SEQREAD_CACHE_SIZE
#define SEQREAD_CACHE_SIZE 256
#endif
#if SEQREAD_CACHE_SIZE < 32 || SEQREAD_CACHE_SIZE > 1024 ||                                        \
    (SEQREAD_CACHE_SIZE & (SEQREAD_CACHE_SIZE - 1)) != 0
#error "SEQREAD_CACHE_SIZE must be a power of 2 from 32 to 1024"
#endif

typedef uintptr_t seqreader_buffer_t;

typedef struct {
    seqreader_buffer_t wram_cache;
    uintptr_t mram_addr; /* of the window */
} seqreader_t;

static inline seqreader_buffer_t seqread_alloc(void)
{
    return (seqreader_buffer_t)mem_alloc(2 * SEQREAD_CACHE_SIZE);
}

static inline void *seqread_seek(__mram_ptr const void *mram, seqreader_t *reader)
{
    reader->mram_addr = (uintptr_t)mram & ~(uintptr_t)7;
    pim_engine_read_ahead((__mram_ptr const void *)reader->mram_addr, (void *)reader->wram_cache,
                          2 * SEQREAD_CACHE_SIZE);
    return (void *)(reader->wram_cache + (uintptr_t)mram % 8);
}

static inline void *seqread_init(seqreader_buffer_t cache, __mram_ptr const void *mram,
                                 seqreader_t *reader)
{
    reader->wram_cache = cache;
    return seqread_seek(mram, reader);
}

static inline __mram_ptr void *seqread_tell(const void *pointer, seqreader_t *reader)
{
    return (__mram_ptr void *)(reader->mram_addr + ((uintptr_t)pointer - reader->wram_cache));
}

static inline void *seqread_get(const void *pointer, uint32_t step, seqreader_t *reader)
{
    void *next = (void *)((uintptr_t)pointer + step);
    return (uintptr_t)next - reader->wram_cache < SEQREAD_CACHE_SIZE
               ? next
               : seqread_seek(seqread_tell(next, reader), reader);
}

#endif
