/* A shadow model of a heap. It makes allocator calls, and judges each against its own record of
 * which bytes are in use and what they hold. It needs no CMocka, so fuzzers use it too.
 *
 * Blocks are kept in slots that all tasklets share, so most frees are remote. Every function gives
 * NULL, or the first promise that the allocator broke. */
#ifndef PIM_TESTS_MODEL_H
#define PIM_TESTS_MODEL_H

#include <pim_emu.h>
#include <pim_malloc.h>

#define MODEL_SLOTS 1024u
#define MODEL_MAX_HEAP_BYTES (2u << 20)

typedef struct {
    uint8_t *block; /* NULL: none */
    uint32_t usable;
    uint8_t fill; /* of every usable byte */
    bool busy;    /* a tasklet is working on it */
} model_slot_t;

typedef struct {
    const uint8_t *mram;
    pim_config_t config;
    uint32_t slot_count;
    const char *broken;
    model_slot_t slots[MODEL_SLOTS];
    bool in_use[MODEL_MAX_HEAP_BYTES / 8 + 1]; /* for each word of the heap */
} model_t;

/* For the empty heap that `config`, with a base and a size, has just made. */
void model_start(model_t *model, pim_emu_t *dpu, const pim_config_t *config, uint32_t slot_count);

/* From any tasklet: one operation, which 40 bits of `choice` pick. */
const char *model_step(model_t *model, uint64_t choice);

/* Exclusive. Compares pim_check, pim_walk and every block's contents with the record. */
const char *model_audit(model_t *model);

/* Exclusive. Frees every block; all memory must then go back to the pool. */
const char *model_finish(model_t *model);

/* After a launch that was stopped anywhere: pim_recover must keep every live block. Frees the
 * blocks that it kept besides, and adds their bytes to `stranded`. */
const char *model_recover(model_t *model, uint32_t *stranded);

#endif
