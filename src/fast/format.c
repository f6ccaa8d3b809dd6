/* Laying out an empty heap.
 *
 *   | header | descriptors | annexes | padding | pages |
 *
 * Both tables start at the page that holds the header, so a block's page always has an entry
 * before it for pim_fast_lock_span to read. */
#include "hints.h"
#include "span.h"

#define BATCH_SHARE_SHIFT 7u /* a batch is at most 1/128 of the heap, and one page more */

/* With fewer free pages than this for each tasklet, tasklets share their spans before they make new
 * ones. Otherwise a page for each tasklet and class could leave none for the last class. */
#define SCARCE_PAGES 8u

PIM_HAL_STATE fast_t pim_fast;

const uint32_t pim_design_id = PIM_DESIGN_FAST;
const pim_prefill_t pim_design_prefill_default = PIM_PREFILL_OFF;

/* Powers of two, the sizes that DPU programs are known to ask for (24, 56, 136, 288), and in the
 * gaps sizes that leave little of a page over. Each class in use costs every tasklet a page. */
const uint16_t pim_design_size_classes[] = {16,  24,  32,  56,  64,  96,   128,  136,  160, 192,
                                            256, 288, 408, 512, 680, 1024, 1360, 2048, 0};

static uint32_t table_entries(uint32_t base, uint32_t size)
{
    return ((base + size) >> PIM_PAGE_SHIFT) - (base >> PIM_PAGE_SHIFT);
}

uint32_t pim_design_metadata_bytes(uint32_t base, uint32_t size)
{
    uint32_t bytes = (uint32_t)sizeof(pim_header_t) +
                     table_entries(base, size) * (DESCRIPTOR_BYTES + ANNEX_BYTES);
    return pages_for(base + bytes) < (base + size) >> PIM_PAGE_SHIFT ? bytes : 0;
}

void pim_design_close(void)
{
    pim_hal_poke(&fast()->table_limit, 0);
    pim_hal_poke(&fast()->usable_bytes, 0);
    fast()->refusal = 0;
    fast()->tasklets = 0;
}

/* Gives `kind` to the requests of up to `size` bytes that have none yet. */
static PIM_HAL_SMALL void add_kind(uint32_t kind, uint32_t size, uint32_t pages)
{
    uint32_t bytes = size > MIN_SLOT_BYTES ? size : MIN_SLOT_BYTES;
    uint32_t shift = lowest_bit(bytes);
    uint32_t odd = bytes >> shift;
    uint32_t inverse = 3 * odd ^ 2; /* right in 5 bits; a step of Newton's method doubles that */
    shape_t *shape = &kind_data(kind)->shape;
    uint32_t grains = bytes >> PIM_GRAIN_SHIFT;
    uint32_t all_grains = grains;
    for (; all_grains + grains <= pages * PAGE_GRAINS; all_grains += grains) {
        shape->last_slot++; /* a division would link more code than this whole function */
    }
    shape->slot_grains = (uint16_t)grains;
    shape->all_grains = (uint16_t)all_grains;
    shape->pages = (uint8_t)pages;
    shape->shift = (uint8_t)shift;
    shape->inverse = (uint8_t)pim_hal_mul8(inverse, 2 - pim_hal_mul8(odd, inverse));
    uint32_t entry = pim_min(size >> PIM_GRAIN_SHIFT, PAGE_GRAINS);
    while (entry != 0 && fast()->kind_of[--entry] == KIND_NONE) {
        fast()->kind_of[entry] = (uint8_t)kind;
    }
}

/* The powers of two above the last class become classes too, in the header as far as it may go. */
static void add_kinds(void)
{
    uint32_t size = 0;
    for (uint32_t index = 0; size < PIM_MAX_CLASS_BYTES; index++) {
        PIM_HAL_ASSERT(index < MAX_CLASSES);
        uint32_t listed = pim_heap.size_classes[index];
        size = listed != 0 ? listed : 1u << (WORD_BITS - pim_hal_clz(size));
        if (index < PIM_MAX_SIZE_CLASSES) {
            pim_heap.size_classes[index] = (uint16_t)size;
        }
        add_kind(KIND_FIRST_CLASS + index, size, 1);
    }
    add_kind(KIND_TWO_THIRDS, TWO_THIRDS_BYTES, 2);
    add_kind(KIND_PAGE, PIM_PAGE_BYTES, 1);
    add_kind(KIND_PAGE_AND_A_HALF, MAX_SLOT_BYTES, 3);
}

/* An assignment would need memset, which a freestanding program may lack. */
static PIM_HAL_SMALL void clear(void *variable, size_t bytes)
{
    for (uint8_t *byte = variable; bytes != 0; bytes--) {
        *byte++ = 0;
    }
}

PIM_HAL_SMALL void pim_fast_configure(void)
{
    clear(fast(), sizeof(fast_t));
    clear(pool(), sizeof(pool_t));
    uint32_t table_page = pim_heap.base >> PIM_PAGE_SHIFT;
    uint32_t first = pages_for(pim_heap.base + pim_heap.metadata_bytes);
    uint32_t end = (pim_heap.base + pim_heap.size) >> PIM_PAGE_SHIFT;
    fast()->start = first << PIM_PAGE_SHIFT;
    fast()->pages = end - first;
    fast()->descriptors = pim_heap_metadata() - table_page * DESCRIPTOR_BYTES;
    fast()->annexes = descriptor_address(end) - table_page * ANNEX_BYTES;
    fast()->tasklets = (uint8_t)pim_hal_program_tasklets();
    pool()->left_pages = pool()->fewest_pages = (uint16_t)(end - first);
    set_hint(NO_WORD, MAX_HINT);
    fast()->max_batch_reach = (uint8_t)pim_min((end - first) >> BATCH_SHARE_SHIFT, WORD_BITS - 1);
    for (uint32_t id = 0, guard = 0; id < PIM_HAL_TASKLETS; id++) {
        arena_t *arena = arena_of(id);
        arena->id = (uint8_t)id;
        arena->guard = (uint8_t)guard;
        arena->home_word = arena->recent_word = (uint16_t)(first / WORD_BITS);
        guard = guard + 1 != PIM_LATCH_GUARDS ? guard + 1 : 0;
    }
    add_kinds();
}

PIM_HAL_SMALL void pim_design_format(void)
{
    pim_fast_configure();
    /* While the pool's bitmap is empty, it is 2 KB of zeros to write from. */
    pim_heap_fill(pim_heap_metadata(), pim_heap.metadata_bytes - (uint32_t)sizeof pim_heap,
                  pool()->words, PIM_HAL_DMA_MAX_BYTES);
    pim_fast_pool_add(first_page(), end_page());
}

/* Gives each run a span of one page, from at most half of the heap. */
PIM_HAL_SMALL void pim_design_prefill(void)
{
    request_t request = {0, 0};
    uint32_t index = 0;
    while (pool()->left_pages > (fast()->pages + 1) / 2 && request.taker != fast()->tasklets) {
        (void)pim_fast_refill(arena_of(request.taker), KIND_FIRST_CLASS + index, &request);
        kind_data(KIND_FIRST_CLASS + index)->bins[request.taker].next =
            0; /* keeps the first slot */
        if (pim_heap.size_classes[++index] == 0) {
            index = 0;
            request.taker++;
        }
    }
}

void pim_design_open(void)
{
    fast()->scarce_pages = (uint8_t)(SCARCE_PAGES * fast()->tasklets);
    /* In this order, a fault in between leaves no block that could not be freed. */
    pim_hal_store(&fast()->usable_bytes, fast()->pages << PIM_PAGE_SHIFT);
    pim_hal_store(&fast()->table_limit, PIM_PAGE_BYTES);
    pim_hal_store(&fast()->refusal, PIM_ERR_FOREIGN_POINTER);
}
