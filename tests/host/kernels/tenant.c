/* Makes a heap in one block of the host's heap and a slab in another, and uses both up. */
#include <mram.h>
#include <pim_slab.h>

#define BYTES 512u

__host __mram_ptr void *rooms[2];
__host uint32_t room_bytes;
__host uint32_t blocks;
__host uint32_t nodes;

PIM_SLAB_DEFINE(slab, BYTES);

int main(void)
{
    if (pim_init(&(pim_config_t){.base = rooms[0], .size = room_bytes}) != PIM_OK ||
        pim_slab_init(&slab, rooms[1], room_bytes) != PIM_OK) {
        return 1;
    }
    while (pim_calloc(1, BYTES) != NULL) {
        blocks++;
    }
    while (pim_slab_calloc(&slab) != NULL) {
        nodes++;
    }
    return 0;
}
