/* What the host does to a checked DPU: its transfers, and the blocks of its own heap. */
#include "state.h"

#include <string.h>

#define BLOCK_ALIGNMENT 8u

/* A pointer arrives from the host as a plain number. */
static void guess_pointers(check_t *check, uint32_t address, const uint8_t *bytes, uint32_t length)
{
    for (uint32_t done = 0; done + SHADOW_BYTES <= length; done += SHADOW_BYTES) {
        uint32_t value;
        memcpy(&value, bytes + done, sizeof value);
        bool could_be = value != 0 && value % BLOCK_ALIGNMENT == 0 && in_mram(value);
        tag_t tag = could_be ? guess_block(check, value) : TAG_NONE;
        if (tag != TAG_NONE) {
            pim_shadow_set(check, address + done, (shadow_t){0, tag});
        }
    }
}

/* The host may hold a pointer for as long as it likes, so its block is no leak. */
static void keep_blocks_seen(check_t *check, uint32_t address, uint32_t length)
{
    for (uint32_t done = 0; done < length; done += SHADOW_BYTES) {
        keep_block(check, tag_of(pim_shadow_get(check, address + done)));
    }
}

static void note_transfer(check_t *check, bool to_dpu, const uint8_t *bytes, uint32_t length)
{
    uintptr_t in_bank = (uintptr_t)bytes - (uintptr_t)check->dpu->bank.bytes;
    uint32_t address = in_bank < PIM_BANK_BYTES
                           ? (uint32_t)in_bank
                           : PIM_ABI_WRAM_BASE + (uint32_t)(bytes - check->dpu->wram);
    bool has_blocks = check->blocks.count != 0;
    if (!to_dpu) {
        keep_blocks_seen(check, address, has_blocks ? length : 0);
        return;
    }
    pim_shadow_fill(check, address, length, true);
    if (length == PIM_BANK_BYTES) { /* an image or a checkpoint brings a heap of its own */
        pim_blocks_end_pools(check, HEAP_BLOCK, 0, PIM_BANK_BYTES, (event_t){0});
        pim_blocks_end_pools(check, SLAB_NODE, 0, PIM_BANK_BYTES, (event_t){0});
    }
    guess_pointers(check, address, bytes, has_blocks ? length : 0);
}

void pim_check_transfer(pim_dpu_t *dpu, bool to_dpu, const uint8_t *bytes, size_t length)
{
    check_t *check = dpu->hook_state;
    if (check == NULL || length == 0) {
        return;
    }
    pim_os_lock(&check->lock);
    if (check->launch == NULL) {
        note_transfer(check, to_dpu, bytes, (uint32_t)length);
    } else if (to_dpu) {
        __atomic_store_n(&check->disturbed, true, __ATOMIC_RELAXED);
    }
    pim_os_unlock(&check->lock);
}

/* Each host block is a pool of its own, so that a range of them can be forgotten. */
static void take_news(check_t *check, host_news_t news)
{
    event_t on_host = {.deed = DID_ON_HOST};
    tag_t tag = block_at(check, news.address);
    if (news.news == PIM_BLOCK_ALLOCATED) {
        object_t block = {.start = news.address,
                          .bytes = news.bytes,
                          .kind = HOST_BLOCK,
                          .pool = news.address,
                          .allocated = on_host};
        (void)pim_blocks_enter(check, block);
    } else if (news.news == PIM_BLOCKS_FORGOTTEN) {
        pim_blocks_end_pools(check, HOST_BLOCK, news.address, news.bytes, (event_t){0});
    } else if (tag != TAG_NONE) {
        pim_blocks_end_nested(check, tag, on_host);
        pim_blocks_release_one(check, tag, on_host);
        pim_blocks_retire(check, tag);
    }
}

void pim_check_catch_up(check_t *check)
{
    for (size_t index = 0; index < check->waiting_count; index++) {
        take_news(check, check->waiting_news[index]);
    }
    check->waiting_count = 0;
}

void pim_check_host_block(pim_dpu_t *dpu, pim_block_news_t news, uint32_t address, uint32_t bytes)
{
    check_t *check = dpu->hook_state;
    if (check == NULL) {
        return;
    }
    pim_os_lock(&check->lock);
    check->waiting_news =
        pim_room_for_one(check->waiting_news, check->waiting_count, sizeof *check->waiting_news);
    check->waiting_news[check->waiting_count++] = (host_news_t){news, address, bytes};
    if (check->launch == NULL) {
        pim_check_catch_up(check);
    }
    pim_os_unlock(&check->lock);
}
