/* A detached or suspended heap with bytes changed and its checksum repaired is refused, or is sound
 * and usable. */
#include "input.h"
#include "support/seal.h"

#include <pim_emu.h>

#define HEAP_BYTES (128u << 10)
#define BLOCKS 24u

static void allocate_and_free_some(void)
{
    for (uint32_t index = 0; index < BLOCKS; index++) {
        void *block = pim_malloc(24u << index % 9);
        EXPECT(index % 4 != 0 || pim_free(block) == PIM_OK);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pim_emu_t *dpu;
    if (dpu == NULL) {
        dpu = pim_emu_create(NULL);
    }
    pim_emu_reload(dpu, 2);
    EXPECT(pim_init(&(pim_config_t){.size = HEAP_BYTES}) == PIM_OK);
    allocate_and_free_some();
    input_t input = {data, size};
    EXPECT((take(&input, 1) % 2 == 0 ? pim_detach() : pim_suspend()) == PIM_OK);

    uint8_t *metadata = pim_emu_mram(dpu);
    pim_header_t *header = (pim_header_t *)metadata;
    uint32_t bytes = header->metadata_bytes;
    while (input.size != 0) {
        uint64_t at = take(&input, 2) % bytes;
        metadata[at] = (uint8_t)take(&input, 1);
    }
    if (header->metadata_bytes <= HEAP_BYTES) {
        seal(header);
    }
    uint64_t writes = pim_emu_counters(dpu).dma_writes;
    if (pim_recover(NULL) != PIM_OK) { /* which is pim_attach, unless the state was changed */
        EXPECT(pim_emu_counters(dpu).dma_writes == writes);
        return 0;
    }
    EXPECT(pim_check() == PIM_OK);
    allocate_and_free_some();
    pim_trim_all();
    EXPECT(pim_check() == PIM_OK);
    return 0;
}
