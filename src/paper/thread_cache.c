/* Allocating and freeing through the thread cache: hit, miss and bypass. */
#include "thread_cache.h"

/* In place of an owner, for a page that no cache has. */
#define THE_TREE PIM_HAL_TASKLETS

PIM_HAL_STATE thread_cache_t pim_cache;

static void set_link(uint32_t page, bool forward, uint16_t target)
{
    record_head_t head;
    pim_hal_read(record_address(page), &head, sizeof head);
    if (forward) {
        head.next = target;
    } else {
        head.previous = target;
    }
    pim_hal_write(&head, record_address(page), sizeof head);
}

void pim_cache_list(uint32_t page, record_t *record)
{
    list_t *list = list_of(record);
    record->head.next = list->head;
    if (list->head != 0) {
        set_link(list->head, false, (uint16_t)page);
    }
    list->head = (uint16_t)page;
}

static void unlist(uint32_t page, const record_t *record)
{
    list_t *list = list_of(record);
    if (list->head == page) {
        list->head = record->head.next;
        return;
    }
    set_link(record->head.previous, true, record->head.next);
    if (record->head.next != 0) {
        set_link(record->head.next, false, record->head.previous);
    }
}

/* Adds a page from the tree, if it has one, to an empty list. */
static void grow(uint32_t owner, uint32_t class_index, record_t *record)
{
    uint16_t slots = pim_cache.slots[class_index];
    record->head = (record_head_t){(uint8_t)(class_index + 1), (uint8_t)owner, slots, 0, 0};
    for (uint32_t word = 0; word < MAX_SLOTS / WORD_BITS; word++) {
        record->bits[word] = slots_in_word(slots, word);
    }
    buddy_lock();
    uint32_t page = pim_buddy_take(PIM_PAGE_SHIFT) >> PIM_PAGE_SHIFT;
    if (page != 0) {
        write_record(page, record);
    }
    buddy_unlock();
    list_of(record)->head = (uint16_t)page;
}

/* Takes the first word with free slots out of a list's first page, whose record is given; or only
 * that word's lowest slot. Gives the bits, and the address of bit 0. */
static uint32_t take_listed(record_t *record, bool whole_word, uint32_t *first)
{
    uint32_t page = list_of(record)->head;
    uint32_t word = 0;
    while (record->bits[word] == 0) {
        word++;
    }
    uint32_t bits = record->bits[word];
    uint32_t taken = whole_word ? bits : bits & (0 - bits);
    record->bits[word] ^= taken;
    record->head.free_slots = (uint16_t)(record->head.free_slots - pim_hal_popcount(taken));
    if (record->head.free_slots == 0) {
        unlist(page, record);
    }
    write_record(page, record);
    *first =
        (page << PIM_PAGE_SHIFT) + slot_offset(record->head.class_number - 1u, word * WORD_BITS);
    return taken;
}

PIM_HAL_NOINLINE bool pim_cache_refill(uint32_t owner, uint32_t class_index)
{
    record_t record;
    list_t *list = &pim_cache.lists_of[owner][class_index];
    if (list->head != 0) {
        read_record(list->head, &record);
    } else {
        grow(owner, class_index, &record);
    }
    if (list->head == 0) {
        return false;
    }
    pim_hal_store(&list->bits, take_listed(&record, true, &list->first));
    return true;
}

static inline uint32_t lowest_slot(const list_t *list, uint32_t first, uint32_t bits)
{
    uint32_t slot = pim_hal_popcount(~bits & (bits - 1));
    return first + ((pim_hal_mul8(slot, list->slot_grains) + slot) << PIM_GRAIN_SHIFT);
}

static inline uint32_t take_cached(list_t *list, uint32_t bits)
{
    pim_hal_store(&list->bits, bits & (bits - 1));
    return lowest_slot(list, list->first, bits);
}

/* When the tree is empty: a free slot from any tasklet's list, or 0. */
static PIM_HAL_SMALL uint32_t borrow(uint32_t class_index)
{
    uint32_t block = 0;
    for (uint32_t owner = 0; block == 0 && owner < pim_cache.tasklets; owner++) {
        pim_enter_as_guest(&pim_cache_doors[owner]);
        const list_t *list = &pim_cache.lists_of[owner][class_index];
        if (list->head != 0) {
            record_t record;
            uint32_t first;
            read_record(list->head, &record);
            uint32_t bit = take_listed(&record, false, &first);
            block = lowest_slot(list, first, bit);
        }
        pim_leave(&pim_cache_doors[owner]);
    }
    return block;
}

static inline uint32_t class_for(uint32_t size)
{
    return pim_cache.class_of[(size - 1) >> PIM_GRAIN_SHIFT];
}

/* For a class whose WRAM word is empty. */
static uint32_t allocate_slot(uint32_t class_index)
{
    uint32_t tasklet = pim_hal_tasklet();
    pim_enter(&pim_cache_doors[tasklet], tasklet);
    bool refilled = pim_cache_refill(tasklet, class_index);
    pim_leave(&pim_cache_doors[tasklet]);
    list_t *list = &pim_cache.lists_of[tasklet][class_index];
    return refilled ? take_cached(list, pim_hal_peek(&list->bits)) : borrow(class_index);
}

/* All but a hit. Out of line, so that a hit needs no stack frame. */
static PIM_HAL_NOINLINE __mram_ptr void *miss_or_bypass(size_t size)
{
    for (bool trimmed = false; size - 1 < pim_hal_peek(&pim_served.bytes); trimmed = true) {
        uint32_t block = size > pim_buddy.class_limit ? pim_buddy_allocate((uint32_t)size)
                                                      : allocate_slot(class_for((uint32_t)size));
        if (block != 0 || trimmed) {
            return pim_hal_pointer(block);
        }
        pim_trim();
    }
    return NULL;
}

__mram_ptr void *pim_malloc(size_t size)
{
    if (size - 1 < pim_hal_peek(&pim_served.class_limit)) {
        list_t *list = &pim_cache.lists_of[pim_hal_tasklet()][class_for((uint32_t)size)];
        uint32_t bits = pim_hal_peek(&list->bits);
        if (bits != 0) {
            return pim_hal_pointer(take_cached(list, bits));
        }
    }
    return miss_or_bypass(size);
}

static PIM_HAL_NOINLINE void give_page(uint32_t page, const record_t *record, bool listed)
{
    static const record_t no_record;
    if (listed) {
        unlist(page, record);
    }
    buddy_lock();
    write_record(page, &no_record);
    pim_buddy_give(pim_buddy_find(page << PIM_PAGE_SHIFT));
    buddy_unlock();
}

/* Marks slots of one word as free. A page with every slot free goes back to the tree. */
static inline void give_slots(uint32_t page, record_t *record, uint32_t word, uint32_t bits)
{
    uint32_t listed = record->head.free_slots;
    record->head.free_slots = (uint16_t)(listed + pim_hal_popcount(bits));
    record->bits[word] |= bits;
    if (record->head.free_slots == pim_cache.slots[record->head.class_number - 1]) {
        give_page(page, record, listed != 0);
        return;
    }
    if (listed == 0) {
        pim_cache_list(page, record);
    }
    write_record(page, record);
}

/* Only a custom size class needs a division. */
static inline uint32_t slot_holding(uint32_t class_index, uint32_t address)
{
    uint32_t bytes = pim_cache.slot_bytes[class_index];
    uint32_t offset = address % PIM_PAGE_BYTES;
    return (bytes & (bytes - 1)) == 0 ? offset >> shift_for(bytes) : offset / bytes;
}

static inline pim_status_t judge_slot(uint32_t address, const record_t *record, uint32_t slot)
{
    uint32_t class_index = record->head.class_number - 1u;
    if (slot >= pim_cache.slots[class_index] ||
        slot_offset(class_index, slot) != address % PIM_PAGE_BYTES) {
        return PIM_ERR_INVALID_POINTER;
    }
    return slot_is_live(address >> PIM_PAGE_SHIFT, record, slot) ? PIM_OK : PIM_ERR_DOUBLE_FREE;
}

static inline uint32_t holder_of(const record_t *record)
{
    return record->head.class_number != 0 ? record->head.owner : THE_TREE;
}

static inline void leave_holder(uint32_t holder)
{
    if (holder == THE_TREE) {
        buddy_unlock();
    } else {
        pim_leave(&pim_cache_doors[holder]);
    }
}

/* Enters whatever holds a page, and reads its record, which then cannot change. It tries the
 * caller's own cache first, so that a free of its own slot reads the record once. Gives an owner or
 * THE_TREE, to pass to leave_holder. */
static inline uint32_t enter_holder(uint32_t page, record_t *record)
{
    for (uint32_t holder = pim_hal_tasklet();; holder = holder_of(record)) {
        if (holder == THE_TREE) {
            buddy_lock();
        } else {
            pim_enter(&pim_cache_doors[holder], holder);
        }
        read_record(page, record);
        if (!PIM_HAL_RARELY(holder_of(record) != holder)) {
            return holder;
        }
        leave_holder(holder);
    }
}

/* With the tree locked. */
static PIM_HAL_NOINLINE pim_status_t free_block(uint32_t address)
{
    buddy_block_t found = pim_buddy_find(address);
    pim_status_t status = buddy_judge(found, address);
    if (status == PIM_OK) {
        pim_buddy_give(found);
    }
    return status;
}

static inline pim_status_t free_slot(uint32_t address, record_t *record)
{
    uint32_t slot = slot_holding(record->head.class_number - 1u, address);
    pim_status_t status = judge_slot(address, record, slot);
    if (status == PIM_OK) {
        give_slots(address >> PIM_PAGE_SHIFT, record, slot / WORD_BITS, 1u << (slot % WORD_BITS));
    }
    return status;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    record_t record;
    uint32_t address = pim_hal_offset(block);
    if (!buddy_serves(address)) {
        return pim_heap_judge_outsider(address);
    }
    uint32_t holder = enter_holder(address >> PIM_PAGE_SHIFT, &record);
    pim_status_t status = holder == THE_TREE ? free_block(address) : free_slot(address, &record);
    leave_holder(holder);
    return status;
}

size_t pim_usable_size(__mram_ptr const void *block)
{
    record_t record;
    uint32_t address = pim_hal_offset(block);
    if (!buddy_serves(address)) {
        return 0;
    }
    uint32_t holder = enter_holder(address >> PIM_PAGE_SHIFT, &record);
    uint32_t size;
    if (holder == THE_TREE) {
        buddy_block_t found = pim_buddy_find(address);
        size = buddy_judge(found, address) == PIM_OK ? 1u << found.shift : 0;
    } else {
        uint32_t class_index = record.head.class_number - 1u;
        bool live = judge_slot(address, &record, slot_holding(class_index, address)) == PIM_OK;
        size = live ? pim_cache.slot_bytes[class_index] : 0;
    }
    leave_holder(holder);
    return size;
}

static PIM_HAL_SMALL void drain(uint32_t owner)
{
    if (pim_hal_peek(&pim_served.bytes) == 0) {
        return;
    }
    pim_enter_as_guest(&pim_cache_doors[owner]);
    for (uint32_t class_index = 0; class_index < pim_cache.classes; class_index++) {
        list_t *list = &pim_cache.lists_of[owner][class_index];
        uint32_t bits = pim_hal_peek(&list->bits);
        if (bits != 0) {
            record_t record;
            uint32_t page = list->first >> PIM_PAGE_SHIFT;
            read_record(page, &record);
            pim_hal_store(&list->bits, 0);
            give_slots(page, &record, slot_holding(class_index, list->first) / WORD_BITS, bits);
        }
    }
    pim_leave(&pim_cache_doors[owner]);
}

void pim_trim(void)
{
    drain(pim_hal_tasklet());
}

void pim_trim_all(void)
{
    for (uint32_t owner = 0; owner < pim_cache.tasklets; owner++) {
        drain(owner);
    }
}
