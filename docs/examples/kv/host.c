/* kv [DPUS [KERNEL]]: fills a key-value store that is spread over the DPUs, changes it, and reads
 * it all back. */
#include "kv.h"

#include <dpu.h>
#include <string.h>

#define KEYS_A_DPU 128u

typedef struct {
    struct dpu_set_t set;
    uint32_t dpus;
    uint32_t *counts; /* by DPU */
    kv_request_t (*batches)[KV_BATCH];
    uint32_t launches;
    uint32_t wrong;
} store_t;

/* Makes up a value from its key and its version, and gives its length. */
static uint32_t make_value(uint32_t key, uint32_t version, uint8_t *value)
{
    uint32_t length = (key * 97 + version * 389) % (KV_MAX_VALUE_BYTES + 1);
    for (uint32_t index = 0; index < length; index++) {
        value[index] = (uint8_t)(key + version + index * 31);
    }
    return length;
}

/* main puts version 0 of every key and version 1 of the even keys, and deletes every third key. */
static bool is_right(const kv_request_t *answer)
{
    const kv_head_t *head = &answer->head;
    if (head->operation != KV_GET || head->key % 3 == 0) {
        return head->status == (head->operation == KV_GET ? KV_ABSENT : KV_OK);
    }
    uint8_t value[KV_MAX_VALUE_BYTES];
    uint32_t length = make_value(head->key, head->key % 2 == 0, value);
    return head->status == KV_OK && head->length == length &&
           memcmp(answer->value, value, length) == 0;
}

/* `array` has `bytes` for each DPU. Moves each DPU's part to or from its variable `symbol`. */
static void transfer(store_t *store, dpu_xfer_t direction, const char *symbol, void *array,
                     size_t bytes)
{
    struct dpu_set_t dpu;
    size_t index;
    DPU_FOREACH (store->set, dpu, index) {
        DPU_ASSERT(dpu_prepare_xfer(dpu, (char *)array + index * bytes));
    }
    DPU_ASSERT(dpu_push_xfer(store->set, direction, symbol, 0, bytes, DPU_XFER_DEFAULT));
}

static void flush(store_t *store)
{
    transfer(store, DPU_XFER_TO_DPU, "request_count", store->counts, sizeof *store->counts);
    transfer(store, DPU_XFER_TO_DPU, "requests", store->batches, sizeof *store->batches);
    DPU_ASSERT(dpu_launch(store->set, DPU_SYNCHRONOUS));
    transfer(store, DPU_XFER_FROM_DPU, "requests", store->batches, sizeof *store->batches);
    store->launches++;
    for (uint32_t dpu = 0; dpu < store->dpus; dpu++) {
        for (uint32_t index = 0; index < store->counts[dpu]; index++) {
            store->wrong += !is_right(&store->batches[dpu][index]);
        }
        store->counts[dpu] = 0;
    }
}

static void submit(store_t *store, uint32_t operation, uint32_t key, uint32_t version)
{
    /* Keys are dealt out six at a time, so that each DPU gets some that are replaced and deleted.
     */
    uint32_t dpu = key / 6 % store->dpus;
    if (store->counts[dpu] == KV_BATCH) {
        flush(store);
    }
    kv_request_t *request = &store->batches[dpu][store->counts[dpu]++];
    request->head = (kv_head_t){operation, key, 0, KV_FULL};
    if (operation == KV_PUT) {
        request->head.length = make_value(key, version, request->value);
    }
}

int main(int count, char **arguments)
{
    store_t store = {0};
    DPU_ASSERT(
        dpu_alloc(count > 1 ? (uint32_t)strtoul(arguments[1], NULL, 10) : 4, NULL, &store.set));
    DPU_ASSERT(dpu_get_nr_dpus(store.set, &store.dpus));
    DPU_ASSERT(dpu_load(store.set, count > 2 ? arguments[2] : "kernel", NULL));
    store.counts = calloc(store.dpus, sizeof *store.counts);
    store.batches = calloc(store.dpus, sizeof *store.batches);
    if (store.counts == NULL || store.batches == NULL) {
        perror("kv");
        exit(EXIT_FAILURE);
    }

    uint32_t keys = KEYS_A_DPU * store.dpus;
    for (uint32_t key = 0; key < keys; key++) {
        submit(&store, KV_PUT, key, 0);
    }
    for (uint32_t key = 0; key < keys; key += 2) {
        submit(&store, KV_PUT, key, 1);
    }
    for (uint32_t key = 0; key < keys; key += 3) {
        submit(&store, KV_DELETE, key, 0);
    }
    for (uint32_t key = 0; key < keys; key++) {
        submit(&store, KV_GET, key, 0);
    }
    flush(&store);

    printf("%u keys on %u DPUs in %u launches: %u wrong answers\n", keys, store.dpus,
           store.launches, store.wrong);
    free(store.counts);
    free(store.batches);
    DPU_ASSERT(dpu_free(store.set));
    return store.wrong != 0;
}
