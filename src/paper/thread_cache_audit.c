/* The thread cache as a whole: setting it up, checking it, walking it and taking it over. */
#include "thread_cache.h"

const uint32_t pim_front_leaf_shift = PIM_PAGE_SHIFT;
const uint32_t pim_front_bytes_a_page = sizeof(record_t);

static uint32_t first_page(void)
{
    return pim_buddy.start >> PIM_PAGE_SHIFT;
}

static bool page_in_heap(uint32_t page)
{
    return buddy_covers(page << PIM_PAGE_SHIFT);
}

PIM_HAL_SMALL void pim_front_configure(void)
{
    uint32_t count = 0;
    for (uint16_t size; (size = pim_heap.size_classes[count]) != 0; count++) {
        pim_buddy.class_limit = size;
        pim_cache.slot_bytes[count] = size > MIN_SLOT_BYTES ? size : MIN_SLOT_BYTES;
        pim_cache.slots[count] = (uint16_t)(PIM_PAGE_BYTES / pim_cache.slot_bytes[count]);
    }
    pim_cache.classes = count;
    pim_cache.tasklets = pim_hal_program_tasklets();
    pim_cache.records =
        pim_buddy.nodes_end - (pim_heap.base >> PIM_PAGE_SHIFT) * pim_front_bytes_a_page;
    pim_size_classes_index(pim_cache.class_of, sizeof pim_cache.class_of);
    for (uint32_t owner = 0; owner < PIM_HAL_TASKLETS; owner++) {
        pim_cache_doors[owner] = (pim_door_t){PIM_AWAY, PIM_AWAY};
        pim_cache.lists_of[owner] = pim_cache.lists[owner];
        for (uint32_t class_index = 0; class_index < count; class_index++) {
            uint32_t grains = pim_cache.slot_bytes[class_index] >> PIM_GRAIN_SHIFT;
            pim_cache.lists[owner][class_index] = (list_t){0, 0, 0, (uint16_t)(grains - 1)};
        }
    }
}

/* A page for each list, from at most half of the heap. */
PIM_HAL_SMALL void pim_front_prefill(void)
{
    for (uint32_t owner = 0; owner < pim_cache.tasklets; owner++) {
        for (uint32_t class_index = 0; class_index < pim_cache.classes; class_index++) {
            if (pim_buddy.used_bytes + PIM_PAGE_BYTES <= pim_buddy.bytes / 2) {
                (void)pim_cache_refill(owner, class_index);
            }
        }
    }
}

/* Whether the record is a cache's, and could be one of this heap's. The owner is not judged. */
static PIM_HAL_SMALL bool record_possible(uint32_t page, const record_t *record)
{
    if (record->head.class_number - 1u >= pim_cache.classes) {
        return false;
    }
    uint32_t slots = pim_cache.slots[record->head.class_number - 1];
    uint32_t count = 0;
    for (uint32_t word = 0; word < MAX_SLOTS / WORD_BITS; word++) {
        if ((record->bits[word] & ~slots_in_word(slots, word)) != 0) {
            return false;
        }
        count += pim_hal_popcount(record->bits[word]);
    }
    buddy_block_t block = pim_buddy_survey(page << PIM_PAGE_SHIFT);
    return count == record->head.free_slots && count < slots && block.state == NODE_USED &&
           block.shift == PIM_PAGE_SHIFT;
}

static PIM_HAL_SMALL bool read_owned(uint32_t page, record_t *record)
{
    if (!page_in_heap(page)) {
        return false;
    }
    read_record(page, record);
    return record_possible(page, record) && record->head.owner < pim_cache.tasklets;
}

/* Takes the list's length from `listed`, which also ends a cycle. */
static bool list_sound(const list_t *list, uint32_t class_index, uint32_t *listed)
{
    record_t record;
    uint32_t previous = 0;
    for (uint32_t page = list->head; page != 0; page = record.head.next) {
        if (!read_owned(page, &record) || list_of(&record) != list || *listed == 0 ||
            record.head.free_slots == 0 || (previous != 0 && record.head.previous != previous)) {
            return false;
        }
        previous = page;
        --*listed;
    }
    uint32_t word = list->first % PIM_PAGE_BYTES / pim_cache.slot_bytes[class_index] / WORD_BITS;
    return list->bits == 0 || (read_owned(list->first >> PIM_PAGE_SHIFT, &record) &&
                               list_of(&record) == list && (record.bits[word] & list->bits) == 0);
}

/* Whether every cache's record is possible, with an owner below `owners`. Counts the listed. */
static PIM_HAL_SMALL bool records_possible(uint32_t owners, uint32_t *listed)
{
    for (uint32_t page = first_page(); page_in_heap(page); page++) {
        record_t record;
        read_record(page, &record);
        if (record.head.class_number != 0) {
            if (!record_possible(page, &record) || record.head.owner >= owners) {
                return false;
            }
            *listed += record.head.free_slots != 0;
        }
    }
    return true;
}

PIM_HAL_SMALL bool pim_front_sound(void)
{
    uint32_t listed = 0;
    bool sound = records_possible(pim_cache.tasklets, &listed);
    for (uint32_t owner = 0; owner < pim_cache.tasklets; owner++) {
        for (uint32_t class_index = 0; sound && class_index < pim_cache.classes; class_index++) {
            sound = list_sound(&pim_cache.lists[owner][class_index], class_index, &listed);
        }
    }
    return sound && listed == 0;
}

bool pim_front_adoptable(void)
{
    uint32_t listed = 0;
    return records_possible(UINT32_MAX, &listed);
}

/* The lists are rebuilt from the records, for whatever tasklet count this program has. */
PIM_HAL_SMALL void pim_front_adopt(void)
{
    for (uint32_t page = first_page(); page_in_heap(page); page++) {
        record_t record;
        read_record(page, &record);
        if (record.head.class_number != 0) {
            record.head.owner = (uint8_t)(record.head.owner % pim_cache.tasklets);
            if (record.head.free_slots != 0) {
                pim_cache_list(page, &record);
            }
            write_record(page, &record);
        }
    }
}

PIM_HAL_SMALL int pim_front_walk(uint32_t address, uint32_t bytes, pim_visitor_t visit,
                                 void *context)
{
    record_t record;
    uint32_t page = address >> PIM_PAGE_SHIFT;
    if (!read_owned(page, &record)) {
        return visit(pim_hal_pointer(address), bytes, context);
    }
    uint32_t class_index = record.head.class_number - 1u;
    for (uint32_t slot = 0; slot < pim_cache.slots[class_index]; slot++) {
        if (slot_is_live(page, &record, slot) &&
            visit(pim_hal_pointer(address + slot_offset(class_index, slot)),
                  pim_cache.slot_bytes[class_index], context) != 0) {
            return 1;
        }
    }
    return 0;
}
