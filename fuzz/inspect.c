/* Inspects any bytes as a dump of MRAM. Each heap in it is first given the right checksum, or the
 * fuzzer would never get past that check. */
#include "input.h"
#include "support/seal.h"

#include <pim_inspect.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *dump = malloc(size + 1);
    EXPECT(dump != NULL);
    memcpy(dump, data, size);
    for (size_t offset = 0; pim_find_heap(dump, size, &offset); offset++) {
        pim_header_t *header = (pim_header_t *)(dump + offset);
        if (size - offset >= sizeof *header && header->metadata_bytes <= (size - offset) / 4 * 4) {
            seal(header);
        }
        pim_inspection_t heap;
        pim_status_t status = pim_inspect(header, size - offset, &heap);
        EXPECT(status !=
               PIM_ERR_CORRUPT); /* pim_attach must already have refused an unsound heap */
        uint32_t by_size = 0;
        uint32_t by_page = 0;
        for (uint32_t index = 0; index < heap.size_count; index++) {
            by_size += heap.sizes[index].usable_size * heap.sizes[index].blocks;
        }
        for (uint32_t page = 0; page < heap.page_count; page++) {
            EXPECT(heap.page_live_bytes[page] <= PIM_PAGE_BYTES);
            by_page += heap.page_live_bytes[page];
        }
        EXPECT(by_size == heap.stats.live_bytes && by_page == by_size);
        pim_inspection_free(&heap);
    }
    free(dump);
    return 0;
}
