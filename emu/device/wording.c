#include "wording.h"

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

void pim_word_access(pim_error_t *text, const char *title, const char *access, uint32_t bytes,
                     const char *memory, uint32_t address)
{
    pim_add_error(text, "%s: %s of %u byte%s at %s 0x%08x", title, access, bytes, plural(bytes),
                  memory, address);
}

void pim_word_double_free(pim_error_t *text, const char *call, uint32_t block, uint32_t bytes)
{
    pim_add_error(text, "double free: %s of the %u-byte block at MRAM 0x%08x", call, bytes, block);
}

void pim_word_invalid_free(pim_error_t *text, const char *call, uint32_t address)
{
    pim_add_error(text, "invalid free: %s of MRAM 0x%08x", call, address);
}

void pim_word_leak(pim_error_t *text, uint32_t bytes, uint32_t blocks, uint32_t first)
{
    pim_add_error(text, "leak: %u bytes in %u block%s, the first at MRAM 0x%08x, allocated", bytes,
                  blocks, plural(blocks), first);
}

void pim_word_position(pim_error_t *text, uint32_t address, uint32_t start, uint32_t bytes,
                       const char *noun)
{
    const char *where = "into";
    uint32_t distance = address - start;
    if (address < start) {
        where = "before";
        distance = start - address;
    } else if (distance >= bytes) {
        where = "past the end of";
        distance -= bytes;
    }
    pim_add_error(text, "\n  0x%08x is %u bytes %s the %u-byte %s at 0x%08x", address, distance,
                  where, bytes, noun, start);
}

void pim_word_history(pim_error_t *text, const char *verb, uint32_t tasklet)
{
    pim_add_error(text, "\n  %s by tasklet %u", verb, tasklet);
}
