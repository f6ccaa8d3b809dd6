/* Allocating and freeing through the thread cache: hit, miss and bypass. */
#include "thread_cache.h"

PIM_HAL_STATE thread_cache_t pim_cache;

static uint32_t list_lock(uint32_t owner)
{
    return owner % LIST_LOCKS;
}

static void set_link(uint32_t page, bool forward, uint16_t target)
{
    record_head_t head;
    pim_hal_read(record_address(page), &head, sizeof head);
    *(forward ? &head.next : &head.previous) = target;
    pim_hal_write(&head, record_address(page), sizeof head);
}

void pim_cache_list(uint32_t page, record_t *record)
{
    list_t *list = list_of(record);
    record->head.next = (uint16_t)list->head;
    if (list->head != 0) {
        set_link(list->head, false, (uint16_t)page);
    }
    list->head = page;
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
    pim_hal_lock(TREE_LOCK);
    uint32_t page = pim_buddy_take(PIM_PAGE_SHIFT) >> PIM_PAGE_SHIFT;
    if (page != 0) {
        write_record(page, record);
    }
    pim_hal_unlock(TREE_LOCK);
    list_of(record)->head = page;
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
    pim_hal_lock(list_lock(owner));
    if (list->head != 0) {
        read_record(list->head, &record);
    } else {
        grow(owner, class_index, &record);
    }
    bool found = list->head != 0;
    if (found) {
        pim_hal_store(&list->bits, take_listed(&record, true, &list->first));
    }
    pim_hal_unlock(list_lock(owner));
    return found;
}

static uint32_t lowest_slot(uint32_t class_index, uint32_t first, uint32_t bits)
{
    return first + slot_offset(class_index, pim_hal_popcount(~bits & (bits - 1)));
}

/* When the tree is empty: a free slot from any tasklet's list, or 0. */
static PIM_HAL_NOINLINE uint32_t borrow(uint32_t class_index)
{
    uint32_t block = 0;
    for (uint32_t owner = 0; block == 0 && owner < pim_cache.tasklets; owner++) {
        const list_t *list = &pim_cache.lists_of[owner][class_index];
        pim_hal_lock(list_lock(owner));
        if (list->head != 0) {
            record_t record;
            uint32_t first;
            read_record(list->head, &record);
            uint32_t bit = take_listed(&record, false, &first);
            block = lowest_slot(class_index, first, bit);
        }
        pim_hal_unlock(list_lock(owner));
    }
    return block;
}

static inline uint32_t allocate(uint32_t size)
{
    if (size > pim_cache.limit) {
        return pim_buddy_allocate(size);
    }
    uint32_t class_index = pim_cache.class_of[(size - 1) >> PIM_GRAIN_SHIFT];
    list_t *list = &pim_cache.lists_of[pim_hal_tasklet()][class_index];
    uint32_t bits = pim_hal_load(&list->bits);
    if (bits == 0) {
        if (!pim_cache_refill(pim_hal_tasklet(), class_index)) {
            return borrow(class_index);
        }
        bits = pim_hal_load(&list->bits);
    }
    pim_hal_store(&list->bits, bits & (bits - 1));
    return lowest_slot(class_index, list->first, bits);
}

__mram_ptr void *pim_malloc(size_t size)
{
    if (size - 1 >= pim_buddy.bytes) {
        return NULL;
    }
    for (bool trimmed = false;; trimmed = true) {
        uint32_t block = allocate((uint32_t)size);
        if (block != 0 || trimmed) {
            return pim_hal_pointer(block);
        }
        pim_trim();
    }
}

/* Marks slots of one word as free. A page with every slot free goes back to the tree. */
static void give_slots(uint32_t page, record_t *record, uint32_t word, uint32_t bits)
{
    static const record_t no_record;
    uint32_t listed = record->head.free_slots;
    record->head.free_slots = (uint16_t)(listed + pim_hal_popcount(bits));
    record->bits[word] |= bits;
    if (record->head.free_slots != pim_cache.slots[record->head.class_number - 1]) {
        if (listed == 0) {
            pim_cache_list(page, record);
        }
        write_record(page, record);
        return;
    }
    if (listed != 0) {
        unlist(page, record);
    }
    pim_hal_lock(TREE_LOCK);
    write_record(page, &no_record);
    pim_buddy_give(pim_buddy_find(page << PIM_PAGE_SHIFT));
    pim_hal_unlock(TREE_LOCK);
}

/* Reads a page's record, and leaves held the lock that it gives: the owner's list lock, or
 * TREE_LOCK if no cache has the page. */
static uint32_t lock_page(uint32_t page, record_t *record)
{
    for (uint32_t held = PIM_HAL_LOCKS;;) {
        read_record(page, record);
        uint32_t due = record->head.class_number != 0 ? list_lock(record->head.owner) : TREE_LOCK;
        if (due == held) {
            return held;
        }
        if (held != PIM_HAL_LOCKS) {
            pim_hal_unlock(held);
        }
        pim_hal_lock(held = due);
    }
}

/* Only a custom size class needs a division. */
static uint32_t slot_holding(uint32_t class_index, uint32_t address)
{
    uint32_t bytes = pim_cache.slot_bytes[class_index];
    uint32_t offset = address % PIM_PAGE_BYTES;
    return (bytes & (bytes - 1)) == 0 ? offset >> shift_for(bytes) : offset / bytes;
}

static pim_status_t judge_slot(uint32_t address, const record_t *record, uint32_t slot)
{
    uint32_t class_index = record->head.class_number - 1u;
    if (slot >= pim_cache.slots[class_index] ||
        slot_offset(class_index, slot) != address % PIM_PAGE_BYTES) {
        return PIM_ERR_INVALID_POINTER;
    }
    return slot_is_live(address >> PIM_PAGE_SHIFT, record, slot) ? PIM_OK : PIM_ERR_DOUBLE_FREE;
}

/* Judges an address that the tree covers. Of a live block gives the size, and may free it. */
static pim_status_t examine(uint32_t address, bool release, uint32_t *size)
{
    record_t record;
    pim_status_t status;
    uint32_t page = address >> PIM_PAGE_SHIFT;
    uint32_t lock = lock_page(page, &record);
    if (lock == TREE_LOCK) {
        buddy_block_t found = pim_buddy_find(address);
        status = buddy_judge(found, address);
        *size = 1u << found.shift;
        if (status == PIM_OK && release) {
            pim_buddy_give(found);
        }
    } else {
        uint32_t slot = slot_holding(record.head.class_number - 1u, address);
        status = judge_slot(address, &record, slot);
        *size = pim_cache.slot_bytes[record.head.class_number - 1];
        if (status == PIM_OK && release) {
            give_slots(page, &record, slot / WORD_BITS, 1u << (slot % WORD_BITS));
        }
    }
    pim_hal_unlock(lock);
    return status;
}

pim_status_t pim_free(__mram_ptr void *block)
{
    uint32_t size;
    uint32_t address = pim_hal_offset(block);
    return buddy_covers(address) ? examine(address, true, &size) : buddy_judge_outsider(block);
}

size_t pim_usable_size(__mram_ptr const void *block)
{
    uint32_t size;
    uint32_t address = pim_hal_offset(block);
    return buddy_covers(address) && examine(address, false, &size) == PIM_OK ? size : 0;
}

static void drain(uint32_t owner)
{
    for (uint32_t class_index = 0; class_index < pim_cache.classes; class_index++) {
        list_t *list = &pim_cache.lists_of[owner][class_index];
        uint32_t bits = pim_hal_load(&list->bits);
        if (bits != 0) {
            record_t record;
            uint32_t page = list->first >> PIM_PAGE_SHIFT;
            pim_hal_lock(list_lock(owner));
            read_record(page, &record);
            pim_hal_store(&list->bits, 0);
            give_slots(page, &record, slot_holding(class_index, list->first) / WORD_BITS, bits);
            pim_hal_unlock(list_lock(owner));
        }
    }
}

void pim_trim(void)
{
    if (pim_has_heap()) {
        drain(pim_hal_tasklet());
    }
}

void pim_trim_all(void)
{
    for (uint32_t owner = 0; pim_has_heap() && owner < pim_cache.tasklets; owner++) {
        drain(owner);
    }
}
