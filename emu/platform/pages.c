#include "system.h"

#include "pages.h"

#include <stdint.h>

static size_t gap_to_alignment(const void *address, size_t alignment)
{
    return (0 - (uintptr_t)address) & (alignment - 1);
}

#ifdef PIM_WINDOWS

#define ATTEMPTS 16

/* Windows cannot give back part of a range. So we find a large one, give it back, and ask for its
 * aligned part, which another thread may have taken in between. */
void *pim_pages_map(size_t bytes, size_t alignment)
{
    void *start = NULL;
    for (int attempt = 0; start == NULL && attempt < ATTEMPTS; attempt++) {
        char *room = VirtualAlloc(NULL, bytes + alignment, MEM_RESERVE, PAGE_NOACCESS);
        if (room == NULL) {
            return NULL;
        }
        (void)VirtualFree(room, 0, MEM_RELEASE);
        start = VirtualAlloc(room + gap_to_alignment(room, alignment), bytes,
                             MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    }
    return start;
}

void pim_pages_unmap(void *start, size_t bytes)
{
    (void)bytes;
    (void)VirtualFree(start, 0, MEM_RELEASE);
}

void pim_pages_forbid(void *start, size_t bytes)
{
    DWORD before;
    (void)VirtualProtect(start, bytes, PAGE_NOACCESS, &before);
}

#else

#include <sys/mman.h>

/* Maps more than is needed, and gives back what lies around the aligned part. */
void *pim_pages_map(size_t bytes, size_t alignment)
{
    char *room = mmap(NULL, bytes + alignment, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (room == MAP_FAILED) {
        return NULL;
    }
    size_t gap = gap_to_alignment(room, alignment);
    char *start = room + gap;
    if (gap != 0) {
        (void)munmap(room, gap);
    }
    (void)munmap(start + bytes, alignment - gap);
#ifdef MADV_NOHUGEPAGE
    /* With huge pages, touching one byte would take up 2 MiB. */
    (void)madvise(start, bytes, MADV_NOHUGEPAGE);
#endif
    return start;
}

void pim_pages_unmap(void *start, size_t bytes)
{
    (void)munmap(start, bytes);
}

void pim_pages_forbid(void *start, size_t bytes)
{
    (void)mprotect(start, bytes, PROT_NONE);
}

#endif
