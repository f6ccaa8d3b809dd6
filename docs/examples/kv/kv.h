/* What the key-value store's host program and kernel exchange. */
#ifndef KV_H
#define KV_H

#include <stdint.h>

#define KV_BATCH 32u /* requests for one DPU in one launch */
#define KV_MAX_VALUE_BYTES 1008u

enum { KV_PUT, KV_GET, KV_DELETE };
enum { KV_OK, KV_ABSENT, KV_FULL };

typedef struct {
    uint32_t operation;
    uint32_t key;
    uint32_t length; /* given for a put; the answer to a get */
    uint32_t status;
} kv_head_t;

typedef struct {
    kv_head_t head;
    uint8_t value[KV_MAX_VALUE_BYTES];
} kv_request_t;

#endif
