/* A shadow model of a slab. It makes the calls, and judges each against its own record of which
 * nodes are live and what they hold. It needs no CMocka, so the fuzzer uses it too.
 *
 * Nodes are kept in slots that all tasklets share, so most frees are remote. Tasklets must run one
 * at a time. Every function gives NULL, or the first promise that the slab broke. */
#ifndef PIM_TESTS_SLAB_MODEL_H
#define PIM_TESTS_SLAB_MODEL_H

#include <pim_emu.h>
#include <pim_slab.h>

#define SLAB_MODEL_NODES 2048u

/* What PIM_SLAB_DEFINE_WITH_CACHE makes, for sizes that a test chooses as it runs. Each call
 * replaces the slab of the one before. */
pim_slab_t *define_slab(uint32_t node_bytes, uint32_t cache);

typedef struct {
    uint32_t node_bytes;
    uint32_t cache;
    uint32_t nodes; /* that the range has room for; at most SLAB_MODEL_NODES */
    uint32_t spare; /* bytes after them, fewer than a node has */
    uint32_t base;  /* an offset */
    uint32_t tasklets;
} slab_shape_t;

typedef struct {
    uint8_t *node; /* NULL: none */
    uint8_t fill;  /* of every byte */
    bool busy;     /* a tasklet is working on it */
} slab_slot_t;

typedef struct {
    pim_emu_t *dpu;
    pim_slab_t *slab;
    slab_shape_t shape;
    uint32_t taken;                            /* nodes that are live, or in a call */
    uint32_t most_taken[PIM_EMU_MAX_TASKLETS]; /* since that tasklet's call began */
    slab_slot_t slots[SLAB_MODEL_NODES + 1];   /* one too many, so that the slab can run out */
    bool live[SLAB_MODEL_NODES];
} slab_model_t;

/* Loads a new program, and makes an empty slab over junk. */
const char *slab_model_start(slab_model_t *model, pim_emu_t *dpu, const slab_shape_t *shape);

/* From any tasklet: one operation, which 32 bits of `choice` pick. */
const char *slab_model_step(slab_model_t *model, uint32_t choice);

/* Between launches. Detaches, and attaches in a program with these tasklets and cache. */
const char *slab_model_cross(slab_model_t *model, uint32_t tasklets, uint32_t cache);

/* Between launches. Frees every node, with its contents whole. Then exactly the range's nodes, less
 * up to `may_be_lost`, can be allocated; and nothing outside the range was written. */
const char *slab_model_finish(slab_model_t *model, uint32_t may_be_lost);

#endif
