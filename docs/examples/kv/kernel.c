/* One DPU's share of the store: a hash table in which each entry is a block just large enough for
 * its value. The table and the heap stay from one launch to the next. Each bucket belongs to one
 * tasklet, so the table needs no lock. */
#include "kv.h"

#include <barrier.h>
#include <defs.h>
#include <mram.h>
#include <pim_malloc.h>
#include <stdbool.h>

#define BUCKET_BITS 10u

/* The start of an entry's block. The bytes of the value follow it. */
typedef struct entry {
    __dma_aligned __mram_ptr struct entry *next;
    uint32_t key;
    uint32_t length;
} entry_t;

__host uint32_t request_count;
__mram_noinit kv_request_t requests[KV_BATCH];

BARRIER_INIT(together, NR_TASKLETS);
static bool started;
static __mram_ptr entry_t *buckets[1u << BUCKET_BITS];
static __dma_aligned uint8_t buffers[NR_TASKLETS][KV_MAX_VALUE_BYTES];

/* Fibonacci hashing: the factor is 2^32 divided by the golden ratio. */
static uint32_t bucket_of(uint32_t key)
{
    return key * 0x9e3779b1u >> (32 - BUCKET_BITS);
}

static void copy_value(__mram_ptr const void *from, __mram_ptr void *to, uint32_t length)
{
    uint32_t bytes = (length + 7) & ~7u; /* DMA moves multiples of 8 bytes */
    if (bytes != 0) {
        mram_read(from, buffers[me()], bytes);
        mram_write(buffers[me()], to, bytes);
    }
}

static uint32_t serve(kv_head_t *head, __mram_ptr uint8_t *value)
{
    __mram_ptr entry_t **bucket = &buckets[bucket_of(head->key)];
    __mram_ptr entry_t *previous = NULL;
    __mram_ptr entry_t *found = *bucket;
    while (found != NULL && found->key != head->key) {
        previous = found;
        found = found->next;
    }
    if (found == NULL && head->operation != KV_PUT) {
        return KV_ABSENT;
    }
    if (head->operation == KV_GET) {
        head->length = found->length;
        copy_value(found + 1, value, head->length);
        return KV_OK;
    }

    __mram_ptr entry_t *rest = found != NULL ? found->next : NULL;
    if (head->operation == KV_DELETE) {
        pim_free(found);
    } else {
        __mram_ptr entry_t *entry = pim_realloc(found, sizeof *entry + head->length);
        if (entry == NULL) {
            return KV_FULL; /* the old value stays */
        }
        mram_write(&(entry_t){rest, head->key, head->length}, entry, sizeof *entry);
        copy_value(value, entry + 1, head->length);
        rest = entry;
    }
    if (previous != NULL) {
        previous->next = rest;
    } else {
        *bucket = rest;
    }
    return KV_OK;
}

int main(void)
{
    if (me() == 0 && !started) {
        started = true;
        if (pim_init(NULL) != PIM_OK) {
            halt();
        }
    }
    barrier_wait(&together);
    for (uint32_t index = 0; index < request_count; index++) {
        __dma_aligned kv_head_t head;
        mram_read(&requests[index].head, &head, sizeof head);
        if (bucket_of(head.key) % NR_TASKLETS == me()) {
            head.status = serve(&head, requests[index].value);
            mram_write(&head, &requests[index].head, sizeof head);
        }
    }
    return 0;
}
