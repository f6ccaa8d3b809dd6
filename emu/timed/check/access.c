/* Loads, stores and DMAs: their bounds, their races, and the shadows that they move. */
#include "device/dma.h"
#include "state.h"

/* How far past its block a pointer that was only guessed is still taken to be the block's. */
#define NEAR_BYTES 2048u

/* One side of an access, while its words are gone through. */
typedef struct {
    check_t *check;
    actor_t *actor;
    event_t event;
    uint32_t address;
    uint32_t bytes;
    const object_t *object; /* NULL if it is not known */
    poll_t poll;
    bool is_half;
    bool reported;  /* so what else is wrong with it is no news */
    bool overreads; /* then only the bytes from `low` to `high` are the object's */
    uint32_t low, high;
    uint32_t outside_cause, unwritten_cause; /* 0 until they are needed */
} side_t;

static finding_t finding_of(const side_t *side, finding_kind_t kind, uint32_t culprit)
{
    finding_t finding = {.kind = kind,
                         .event = side->event,
                         .address = side->address,
                         .bytes = side->bytes,
                         .culprit = culprit};
    if (side->is_half) {
        finding.address -= side->address % PIM_DMA_WORD_BYTES;
        finding.bytes = PIM_DMA_WORD_BYTES;
    }
    if (side->object != NULL) {
        finding.object = *side->object;
    }
    return finding;
}

static void report(side_t *side, finding_kind_t kind, uint32_t culprit, event_t rival)
{
    if (!side->reported) {
        finding_t finding = finding_of(side, kind, culprit);
        finding.rival = rival;
        pim_journal_find(side->check, &finding);
    }
    side->reported = true;
}

static uint32_t cause(const side_t *side, finding_kind_t kind, uint32_t culprit, event_t rival)
{
    finding_t finding = finding_of(side, kind, culprit);
    finding.rival = rival;
    return pim_journal_cause(side->check, &finding);
}

#define NO_RIVAL ((event_t){0})

/* ---- Bounds ---- */

static bool is_dma(const side_t *side)
{
    return side->event.deed == DID_DMA_READ || side->event.deed == DID_DMA_WRITE;
}

/* A DMA may round out to whole words. Reading more is allowed too, as long as the bytes are not
 * used; but no compiler makes a load that misses an MRAM block altogether. */
static void judge_overrun(side_t *side, bool writes)
{
    const object_t *object = side->object;
    uint32_t end = object->start + object->bytes;
    uint32_t low = object->start - object->start % PIM_DMA_WORD_BYTES;
    uint32_t high = end + (0 - end) % PIM_DMA_WORD_BYTES;
    bool in_words = side->address >= low && side->address + side->bytes <= high;
    if (in_words && is_dma(side)) {
        return;
    }
    if (writes ||
        (!is_dma(side) && object->kind >= HEAP_BLOCK && side->address - low >= end - low)) {
        bool starts_inside = side->address - object->start < object->bytes;
        report(side, FOUND_OVERFLOW, starts_inside ? end : side->address, NO_RIVAL);
        return;
    }
    side->overreads = true;
    side->low = is_dma(side) ? low : object->start;
    side->high = is_dma(side) ? high : end;
}

static void judge_object(side_t *side, tag_t tag, bool writes)
{
    const object_t *object = side->object;
    uint32_t offset = side->address - object->start;
    bool is_doubtful = (tag & TAG_GUESSED) != 0 || object->state == NEVER_MADE;
    uint64_t reach = (uint64_t)object->bytes + (object->state != FREED ? NEAR_BYTES : 0);
    if (object->state == FORGOTTEN || in_mram(side->address) != in_mram(object->start) ||
        (is_doubtful && offset >= reach)) {
        side->object = NULL;
    } else if (object->state == NEVER_MADE) {
        report(side, FOUND_NULL_USE, side->address, NO_RIVAL);
    } else if (object->state == FREED) {
        report(side, FOUND_USE_AFTER_FREE, side->address, NO_RIVAL);
    } else if ((uint64_t)offset + side->bytes > object->bytes) {
        judge_overrun(side, writes);
    }
}

/* Whether the access is inside a live object, or of none that is known. */
static inline bool is_in_bounds(const check_t *check, const access_t *access)
{
    const object_t *object = object_of(check, access->tag);
    if (object == NULL) {
        return access->tag < TAG_SLOTS;
    }
    return (uint64_t)(access->address - object->start) + access->bytes <= object->bytes &&
           object->state == LIVE;
}

static void judge(side_t *side, tag_t tag, bool writes)
{
    if (side->object != NULL) {
        judge_object(side, tag, writes);
    } else if (tag >= TAG_SLOTS && tag < TAG_GUESSED && in_mram(side->address)) {
        report(side, FOUND_USE_AFTER_FREE, side->address, NO_RIVAL);
    }
}

static inline side_t begin(check_t *check, actor_t *actor, deed_t deed, const access_t *access)
{
    return (side_t){.check = check,
                    .actor = actor,
                    .event = event_now(actor, deed),
                    .address = access->address,
                    .bytes = access->bytes,
                    .object = object_of(check, access->tag),
                    .poll = access->poll,
                    .is_half = access->is_half};
}

/* ---- Words ---- */

static uint32_t outside_bits(const side_t *side, uint32_t word)
{
    uint32_t bits = 0;
    for (uint32_t byte = 0; byte < SHADOW_BYTES; byte++) {
        if (word + byte < side->low || word + byte >= side->high) {
            bits |= (uint32_t)UINT8_MAX << 8 * byte;
        }
    }
    return bits;
}

static uint32_t outside_cause(side_t *side)
{
    if (side->outside_cause == 0) {
        bool starts_inside = side->address >= side->low && side->address < side->high;
        bool overlaps = side->address < side->high && side->address + side->bytes > side->low;
        uint32_t end = side->object->start + side->object->bytes;
        side->outside_cause = cause(side, overlaps ? FOUND_OVERREAD : FOUND_STRAY_READ,
                                    starts_inside ? end : side->address, NO_RIVAL);
    }
    return side->outside_cause;
}

/* Gives the shadow of a word that has been read, once something is wrong with it. */
static shadow_t cast_doubt(side_t *side, const touch_t *touch, shadow_t stored, uint32_t racing,
                           event_t rival)
{
    uint32_t doubts = stored.doubts & touch->bits;
    uint32_t outside = side->overreads ? outside_bits(side, touch->address) & touch->bits : 0;
    uint32_t culprit = touch->address > side->address ? touch->address : side->address;
    if (side->reported) {
        return SHADOW_CLEAN;
    }
    if (outside != 0) {
        return (shadow_t){doubts | outside, outside_cause(side)};
    }
    if (racing != 0) {
        return (shadow_t){racing, cause(side, FOUND_RACE, culprit, rival)};
    }
    if (doubts == 0) {
        return (shadow_t){0, tag_of(stored)};
    }
    if (stored.tag == 0 && side->unwritten_cause == 0) {
        side->unwritten_cause = cause(side, FOUND_UNWRITTEN, culprit, NO_RIVAL);
    }
    return (shadow_t){doubts, stored.tag != 0 ? stored.tag : side->unwritten_cause};
}

static shadow_t read_word(side_t *side, uint32_t address, uint32_t bits)
{
    page_t *page = open_page(side->check, address);
    touch_t touch = {side->actor, page->open, address, bits};
    shadow_t stored = page->shadows[word_in_page(address)];
    event_t rival = NO_RIVAL;
    uint32_t racing = pim_race_read(side->check, &touch, side->poll, &rival);
    bool is_sound = (stored.doubts | racing) == 0 && !side->overreads;
    return is_sound ? stored : cast_doubt(side, &touch, stored, racing, rival);
}

/* The short way, for a word in bounds that is private and not in doubt. False for any other. */
static inline bool read_quickly(check_t *check, const actor_t *actor, uint32_t address,
                                shadow_t *shadow)
{
    const page_t *page = open_page(check, address);
    *shadow = page->shadows[word_in_page(address)];
    return shadow->doubts == 0 && read_privately(check->launch, actor, page->open, address);
}

static inline void put_shadow(shadow_t *stored, uint32_t bits, shadow_t shadow)
{
    uint32_t old_doubts = stored->doubts & ~bits;
    uint32_t new_doubts = shadow.doubts & bits;
    if (bits == ALL_BITS || new_doubts != 0) {
        *stored = (shadow_t){old_doubts | new_doubts, shadow.tag};
    } else {
        *stored = (shadow_t){old_doubts, old_doubts != 0 ? stored->tag : TAG_NONE};
    }
}

/* `value` and `shadow` are in their places in the word. Gives whether the word changes. */
static bool write_word(side_t *side, uint32_t address, uint32_t bits, uint32_t value,
                       shadow_t shadow)
{
    page_t *page = open_page(side->check, address);
    touch_t touch = {side->actor, page->open, address, bits};
    put_shadow(&page->shadows[word_in_page(address)], bits, shadow);
    if (((word_at(side->check->dpu, address) ^ value) & bits) == 0) {
        pim_race_agree(&touch);
        return false;
    }
    event_t rival;
    if (pim_race_write(side->check, &touch, side->event, &rival)) {
        report(side, FOUND_RACE, address > side->address ? address : side->address, rival);
    }
    return true;
}

/* The short way, for a whole word in bounds that is private. False for any other. */
static inline bool write_quickly(check_t *check, const actor_t *actor, event_t event,
                                 uint32_t address, uint32_t value, shadow_t shadow)
{
    page_t *page = open_page(check, address);
    page->shadows[word_in_page(address)] = shadow;
    return word_at(check->dpu, address) != value
               ? write_privately(check->launch, actor, page->open, address, event)
               : is_private(actor, &page->open->cells[word_in_page(address)]);
}

/* ---- Loads and stores ---- */

static uint32_t shift_of(uint32_t address)
{
    return address % SHADOW_BYTES * 8;
}

static uint32_t bits_of(uint32_t address, uint32_t bytes)
{
    return ALL_BITS >> (32 - 8 * bytes) << shift_of(address);
}

static uint32_t word_of(uint32_t address)
{
    return address - address % SHADOW_BYTES;
}

OUT_OF_LINE shadow_t load_slowly(check_t *check, actor_t *actor, const access_t *access)
{
    side_t side = begin(check, actor, DID_LOAD, access);
    judge(&side, access->tag, false);
    return read_word(&side, word_of(access->address), bits_of(access->address, access->bytes));
}

shadow_t pim_access_load(check_t *check, actor_t *actor, const access_t *access)
{
    uint32_t address = access->address;
    shadow_t shadow;
    if (access->poll != POLL_NONE || !is_in_bounds(check, access) ||
        !read_quickly(check, actor, address, &shadow)) {
        shadow = load_slowly(check, actor, access);
    }
    if (shadow.doubts == 0 && (access->bytes != SHADOW_BYTES || shadow.tag == TAG_INERT)) {
        keep_block(check, shadow.tag); /* a pointer that is read in pieces cannot be followed */
        return SHADOW_CLEAN;
    }
    return (shadow_t){shadow.doubts >> shift_of(address), shadow.tag};
}

/* The stacks and mem_alloc's blocks are scratch, where a value is only on its way. */
static bool keeps_doubts(check_t *check, const actor_t *actor, uint32_t address, shadow_t shadow)
{
    if (in_mram(address)) {
        return !pim_journal_use(check, actor, shadow, DID_KEEP_IN_MRAM);
    }
    bool for_host = address < check->known->host_variables_end;
    return address - PIM_ABI_WRAM_BASE >= check->known->program->variable_bytes ||
           !pim_journal_use(check, actor, shadow, for_host ? DID_KEEP_FOR_HOST : DID_KEEP);
}

OUT_OF_LINE void store_slowly(check_t *check, actor_t *actor, const access_t *access,
                              uint32_t value, shadow_t shadow)
{
    side_t side = begin(check, actor, DID_STORE, access);
    judge(&side, access->tag, true);
    uint32_t address = access->address;
    uint32_t bits = bits_of(address, access->bytes);
    if (shadow.doubts != 0) {
        shadow.doubts = shadow.doubts << shift_of(address) & bits;
        if (shadow.doubts == 0 || !keeps_doubts(check, actor, address, shadow)) {
            shadow = SHADOW_CLEAN;
        }
    }
    bool changes = write_word(&side, word_of(address), bits, value << shift_of(address), shadow);
    if (changes && in_mram(address) && !access->is_half) {
        touch_t touch = {actor, open_page(check, address)->open, word_of(address), bits};
        event_t rival;
        if (pim_race_rewrite(&touch, &rival)) {
            report(&side, FOUND_SHARED_WORD, address, rival);
        }
    }
}

void pim_access_store(check_t *check, actor_t *actor, const access_t *access, uint32_t value,
                      shadow_t shadow)
{
    bool is_plain = access->bytes == SHADOW_BYTES && shadow.doubts == 0 &&
                    (access->is_half || !in_mram(access->address)) && is_in_bounds(check, access);
    if (!is_plain ||
        !write_quickly(check, actor, event_now(actor, DID_STORE), access->address, value, shadow)) {
        store_slowly(check, actor, access, value, shadow);
    }
}

void pim_access_trusted_store(check_t *check, uint32_t address, uint32_t bytes)
{
    put_shadow(&open_page(check, address)->shadows[word_in_page(address)], bits_of(address, bytes),
               (shadow_t){0, TAG_INERT});
}

/* ---- DMA ---- */

/* Pointers into the stack carry no tag, so a DMA's buffer there is known by its address. Variables
 * of different scopes may share a place, and then the longest counts. */
static bool find_local(const check_t *check, const actor_t *actor, uint32_t address,
                       object_t *found)
{
    uint32_t bottom = actor->tasklet->reg[check->known->program->isa->stack_pointer];
    size_t depth = actor->depth;
    while (depth != 0 && address >= actor->frames[depth - 1].stack_pointer) {
        bottom = actor->frames[--depth].stack_pointer;
    }
    *found = (object_t){.kind = NO_OBJECT};
    for (size_t index = 0; depth != 0 && address >= bottom && index < check->known->local_count;
         index++) {
        const local_t *local = &check->known->locals[index];
        const frame_t *frame = &actor->frames[depth - 1];
        uint32_t start = (local->from_entry ? frame->stack_pointer : bottom) + local->offset;
        if (local->function == frame->call.function && address - start < local->bytes &&
            start + local->bytes > found->start + found->bytes) {
            *found = (object_t){
                .start = start, .bytes = local->bytes, .kind = VARIABLE, .name = local->name};
        }
    }
    return found->kind != NO_OBJECT;
}

/* An allocator's DMA moves shadows too, since pim_realloc copies the user's data. */
static void move_shadows(check_t *check, uint32_t from, uint32_t to, uint32_t bytes)
{
    for (uint32_t done = 0; done < bytes; done += SHADOW_BYTES) {
        open_page(check, to + done)->shadows[word_in_page(to + done)] =
            open_page(check, from + done)->shadows[word_in_page(from + done)];
    }
}

static void move_words(side_t *from, side_t *to)
{
    check_t *check = from->check;
    const actor_t *actor = from->actor;
    bool is_plain = from->poll == POLL_NONE && !from->overreads;
    for (uint32_t done = 0; done < from->bytes; done += SHADOW_BYTES) {
        shadow_t shadow;
        if (!is_plain || !read_quickly(check, actor, from->address + done, &shadow)) {
            shadow = read_word(from, from->address + done, ALL_BITS);
        }
        if (shadow.doubts != 0 && in_mram(to->address) &&
            pim_journal_use(check, actor, shadow, DID_KEEP_IN_MRAM)) {
            shadow = SHADOW_CLEAN;
        }
        uint32_t value = word_at(check->dpu, from->address + done);
        if (!write_quickly(check, actor, to->event, to->address + done, value, shadow)) {
            (void)write_word(to, to->address + done, ALL_BITS, value, shadow);
        }
    }
}

void pim_access_dma(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t mram, uint32_t wram,
                    uint32_t bytes, bool write)
{
    check_t *check = dpu->hook_state;
    actor_t *actor = actor_of(check, tasklet);
    bool follows_values = check->known->is_standin;
    if (actor->trust != CHECKED) {
        move_shadows(check, write ? wram : mram, write ? mram : wram, follows_values ? bytes : 0);
        return;
    }
    deed_t deed = write ? DID_DMA_WRITE : DID_DMA_READ;
    poll_t poll = poll_now(check, actor);
    side_t in_bank =
        begin(check, actor, deed, &(access_t){mram, bytes, actor->dma_mram, poll, false});
    side_t buffer =
        begin(check, actor, deed, &(access_t){wram, bytes, actor->dma_wram, POLL_NONE, false});
    object_t local;
    if (buffer.object == NULL && find_local(check, actor, wram, &local)) {
        buffer.object = &local;
    }
    judge(&in_bank, actor->dma_mram, write);
    judge(&buffer, actor->dma_wram, !write);
    if (follows_values) {
        move_words(write ? &buffer : &in_bank, write ? &in_bank : &buffer);
    }
}
