#include "allocators.h"

#include <pim_malloc.h>

uint32_t pim_allocators_field(const check_t *check, uint32_t pointer, uint32_t index)
{
    uint32_t word = 0;
    const uint8_t *place =
        wram_at(check->dpu, wram_address(check, pointer) + index * SHADOW_BYTES, sizeof word);
    if (place != NULL && pointer != 0) {
        memcpy(&word, place, sizeof word);
    }
    return word;
}

shadow_t pim_allocators_hand_out(check_t *check, object_t block, uint32_t written)
{
    if (block.start == 0) {
        block.state = NEVER_MADE;
    } else if ((uint64_t)block.start + block.bytes <= PIM_BANK_BYTES) {
        uint32_t whole = block.bytes + (0 - block.bytes) % SHADOW_BYTES;
        if (written < block.bytes) {
            pim_shadow_fill(check, block.start + written, whole - written, false);
        }
        pim_race_forget(check, block.start, block.bytes);
    } else {
        return SHADOW_CLEAN;
    }
    return (shadow_t){0, pim_blocks_enter(check, block)};
}

void pim_allocators_report_free(check_t *check, finding_kind_t kind, const char *function,
                                event_t event, uint32_t address, const object_t *object,
                                uint32_t status)
{
    finding_t finding = {.kind = kind,
                         .event = event,
                         .address = address,
                         .culprit = address,
                         .call = function,
                         .number = status};
    if (object != NULL && object->state != FORGOTTEN) {
        finding.object = *object;
    }
    pim_journal_find(check, &finding);
}

bool pim_allocators_report_double_free(check_t *check, const char *function, event_t event,
                                       uint32_t address, tag_t tag)
{
    const object_t *block = block_of(check, tag);
    if (tag < TAG_SLOTS || (tag & TAG_GUESSED) != 0 || address == 0 ||
        (block != NULL && (block->state != FREED || block->start != address))) {
        return false;
    }
    pim_allocators_report_free(check, FOUND_DOUBLE_FREE, function, event, address, block, PIM_OK);
    return true;
}

tag_t pim_allocators_release(check_t *check, object_kind_t kind, event_t event, uint32_t address)
{
    tag_t tag = block_at(check, address);
    if (tag == TAG_NONE || block_of(check, tag)->kind != kind) {
        return TAG_NONE;
    }
    pim_blocks_release_one(check, tag, event);
    return tag;
}

void pim_allocators_wipe(check_t *check, tag_t tag)
{
    const object_t *block = block_of(check, tag);
    pim_shadow_fill(check, block->start, block->bytes, false);
}
