/* Races, a word at a time.
 *
 * Two writes race at once. A read that races matters only if its value is used, so it makes the
 * value doubtful. If the write comes second, it is too late for that: the write becomes a suspect,
 * and a replay of the launch, which knows what is coming, casts the doubt on the read. So a cell
 * need only say that some read may be unordered, and the replay decides. */
#include "state.h"

#include <stdlib.h>
#include <string.h>

#define TASKLET_BITS ((1u << PIM_TIMED_TASKLETS) - 1)

/* The flags in a cell's `readers`. */
#define POLLED (1u << 24)   /* the word is a flag that a loop waits for */
#define AGREED (1u << 25)   /* a second tasklet stored the same value, so any read would get it */
#define IN_PARTS (1u << 26) /* its writes are in the page's byte_writes */

#define BYTE_BITS 0xffu
#define SUSPECTS_AN_INSTRUCTION 4096u

static cell_t *cell_of(const touch_t *touch)
{
    return &touch->page->cells[word_in_page(touch->address)];
}

static stamp_t *byte_writes_of(const touch_t *touch)
{
    return &touch->page->byte_writes[touch->address % PAGE_BYTES];
}

/* Gives the touched bits whose last write is not ordered before now, and one such write. */
static inline uint32_t unordered_bits(const touch_t *touch, event_t *rival)
{
    const cell_t *cell = cell_of(touch);
    if ((cell->readers & IN_PARTS) == 0) {
        *rival = cell->write.event;
        return is_ordered(touch->actor, &cell->write) ? 0 : touch->bits;
    }
    uint32_t bits = 0;
    for (uint32_t byte = 0; byte < SHADOW_BYTES; byte++) {
        const stamp_t *write = &byte_writes_of(touch)[byte];
        if ((touch->bits >> 8 * byte & 1) != 0 && !is_ordered(touch->actor, write)) {
            bits |= BYTE_BITS << 8 * byte;
            *rival = write->event;
        }
    }
    return bits;
}

static inline bool has_unordered_reader(const actor_t *actor, const cell_t *cell)
{
    uint32_t others = cell->readers & TASKLET_BITS & ~(1u << actor->tasklet->id);
    while (others != 0 && cell->last_read < actor->clock.of[__builtin_ctz(others)]) {
        others &= others - 1;
    }
    return others != 0;
}

/* ---- Suspects ---- */

static uint32_t keep_clock(suspects_t *suspects, const vector_clock_t *clock)
{
    size_t count = suspects->clock_count;
    if (count == 0 || memcmp(&suspects->clocks[count - 1], clock, sizeof *clock) != 0) {
        suspects->clocks = pim_room_for_one(suspects->clocks, count, sizeof *clock);
        suspects->clocks[suspects->clock_count++] = *clock;
    }
    return (uint32_t)suspects->clock_count - 1;
}

static void add_suspect(check_t *check, const touch_t *touch, event_t event)
{
    suspects_t *suspects = check->suspects;
    uint32_t *count = pim_map_at(&suspects->counts, event.pc, 0);
    if (*count == SUSPECTS_AN_INSTRUCTION) {
        return;
    }
    ++*count;
    *pim_map_at(&suspects->pages, page_number(touch->address), 0) = 1;
    suspects->items = pim_room_for_one(suspects->items, suspects->count, sizeof *suspects->items);
    suspects->items[suspects->count++] = (suspect_t){
        .event = event,
        .bits = touch->bits,
        .serial = check->launch->writes,
        .after = cell_of(touch)->write.time,
        .clock = keep_clock(suspects, &touch->actor->clock),
    };
    uint32_t *last = pim_map_at(&suspects->last, touch->address, 0);
    if (*last != 0) {
        suspects->items[*last - 1].next = (uint32_t)suspects->count;
    } else {
        *pim_map_at(&suspects->first, touch->address, 0) = (uint32_t)suspects->count;
    }
    *last = (uint32_t)suspects->count;
}

/* In a replay: gives the touched bits that one of the word's next suspects will race with. */
static uint32_t foresee(check_t *check, const touch_t *touch, event_t *rival)
{
    suspects_t *suspects = check->suspects;
    const launch_t *launch = check->launch;
    uint32_t id = touch->actor->tasklet->id;
    uint32_t number = pim_map_get(&suspects->first, touch->address, 0);
    while (number != 0 && suspects->items[number - 1].serial <= launch->writes) {
        number = suspects->items[number - 1].next;
        *pim_map_at(&suspects->first, touch->address, 0) = number;
    }
    for (uint32_t tried = 0; number != 0 && tried < SHADOW_BYTES; tried++) {
        const suspect_t *suspect = &suspects->items[number - 1];
        if ((suspect->bits & touch->bits) != 0 && suspect->event.tasklet != id &&
            launch->time >= suspect->after &&
            launch->time >= suspects->clocks[suspect->clock].of[id]) {
            *rival = suspect->event;
            return suspect->bits & touch->bits;
        }
        number = suspect->next;
    }
    return 0;
}

void pim_race_free_suspects(suspects_t *suspects)
{
    free(suspects->items);
    free(suspects->clocks);
    pim_map_free(&suspects->first);
    pim_map_free(&suspects->last);
    pim_map_free(&suspects->counts);
    pim_map_free(&suspects->pages);
    free(suspects);
}

/* ---- Accesses ---- */

uint32_t pim_race_read(check_t *check, const touch_t *touch, poll_t poll, event_t *rival)
{
    cell_t *cell = cell_of(touch);
    actor_t *actor = touch->actor;
    uint32_t racing = unordered_bits(touch, rival);
    if (poll == POLL_WAITS && (cell->readers & POLLED) == 0) {
        cell->readers |= POLLED;
        pim_journal_excuse_flag(check->journal, touch->address);
    }
    if (poll != POLL_NONE || (cell->readers & POLLED) != 0) {
        if (racing != 0) {
            pim_order_pass(check->launch, &check->launch->actors[rival->tasklet], actor);
        }
        return 0;
    }
    if (!has_unordered_reader(actor, cell)) {
        cell->readers &= ~TASKLET_BITS;
    }
    cell->readers |= 1u << actor->tasklet->id;
    cell->last_read = check->launch->time;
    if (racing != 0 && (cell->readers & AGREED) == 0) {
        return racing;
    }
    return touch->page->has_suspects ? foresee(check, touch, rival) : 0;
}

static void write_part(const touch_t *touch, stamp_t write)
{
    cell_t *cell = cell_of(touch);
    if (touch->page->byte_writes == NULL) {
        touch->page->byte_writes = pim_zalloc(PAGE_BYTES, sizeof write);
    }
    for (uint32_t byte = 0; byte < SHADOW_BYTES; byte++) {
        if ((touch->bits >> 8 * byte & 1) != 0) {
            byte_writes_of(touch)[byte] = write;
        } else if ((cell->readers & IN_PARTS) == 0) {
            byte_writes_of(touch)[byte] = cell->write;
        }
    }
    cell->readers |= IN_PARTS;
}

bool pim_race_write(check_t *check, const touch_t *touch, event_t event, event_t *rival)
{
    cell_t *cell = cell_of(touch);
    bool is_flag = (cell->readers & POLLED) != 0;
    bool races = !is_flag && unordered_bits(touch, rival) != 0;
    check->launch->writes++;
    if (!is_flag && has_unordered_reader(touch->actor, cell) && !check->is_replay) {
        add_suspect(check, touch, event);
    }
    stamp_t write = {check->launch->time, event};
    if (touch->bits == ALL_BITS) {
        cell->write = write;
        cell->readers &= POLLED;
    } else {
        write_part(touch, write);
    }
    return races;
}

void pim_race_agree(const touch_t *touch)
{
    event_t rival;
    if (unordered_bits(touch, &rival) != 0) {
        cell_of(touch)->readers |= AGREED;
    }
}

bool pim_race_rewrite(const touch_t *touch, event_t *rival)
{
    touch_t rest = {touch->actor, touch->page, touch->address, ~touch->bits};
    touch_t other_half = {touch->actor, touch->page, touch->address ^ SHADOW_BYTES, ALL_BITS};
    return unordered_bits(&rest, rival) != 0 || unordered_bits(&other_half, rival) != 0;
}

void pim_race_forget(check_t *check, uint32_t address, uint32_t bytes)
{
    cell_t fresh = {.write.time = ++check->launch->time};
    for (uint32_t end = address + bytes; address < end;) {
        const page_t *page = check->pages[page_number(address)];
        if (page == NULL || page->open == NULL) {
            address += PAGE_BYTES - address % PAGE_BYTES;
        } else {
            page->open->cells[word_in_page(address)] = fresh;
            address += SHADOW_BYTES;
        }
    }
}
