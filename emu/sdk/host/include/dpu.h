/* UPMEM's host API, over the timed engine. docs/sdk.md introduces it, and lists what differs from
 * the SDK.
 *
 * Each rank has a queue of jobs. An asynchronous call adds to it and returns; any other call waits
 * for the queues of its ranks. When a job fails or a DPU faults, the jobs behind it are dropped,
 * and the next call that waits does nothing and gives that error. A transfer that is refused moves
 * no byte. */
#ifndef PIM_DPU_H
#define PIM_DPU_H

#include <dpu_bank_interface_pmc.h>
#include <dpu_checkpoint.h>
#include <dpu_error.h>
#include <dpu_fifo.h>
#include <dpu_macro_utils.h>
#include <dpu_types.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

/* On failure, these print the call and the error. `on_error` may read the error as `__error`. */
#define DPU_CHECK(call, on_error)                                                                  \
    do {                                                                                           \
        dpu_error_t __error = (call);                                                              \
        if (__error != DPU_OK) {                                                                   \
            pim_dpu_complain(__error, __FILE__, __LINE__, #call);                                  \
            on_error; /* NOLINT: a statement */                                                    \
        }                                                                                          \
    } while (0)
#define DPU_ASSERT(call) DPU_CHECK(call, exit(EXIT_FAILURE))

/* ---- Sets ---- */

#define DPU_ALLOCATE_ALL UINT_MAX

/* `profile` is NULL, or pairs of key=value between commas. */
dpu_error_t dpu_alloc(uint32_t count, const char *profile, struct dpu_set_t *set);
dpu_error_t dpu_alloc_ranks(uint32_t count, const char *profile, struct dpu_set_t *set);

/* Takes a whole allocation, and waits for its jobs. */
dpu_error_t dpu_free(struct dpu_set_t set);
dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *count);
dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *count);

/* Loop heads: (set, part) or (set, part, counter). */
#define DPU_FOREACH(...)                                                                           \
    PIM_EACH(struct dpu_set_dpu_iterator_t, pim_dpu_first_dpu, dpu_set_dpu_iterator_next,          \
             __VA_ARGS__)
#define DPU_RANK_FOREACH(...)                                                                      \
    PIM_EACH(struct dpu_set_rank_iterator_t, pim_dpu_first_rank, dpu_set_rank_iterator_next,       \
             __VA_ARGS__)

/* While `has_next`, `next` is the part number `count`. */
struct dpu_set_rank_iterator_t {
    struct dpu_set_t set;
    uint32_t count;
    bool has_next;
    struct dpu_set_t next;
};

struct dpu_set_dpu_iterator_t {
    struct dpu_set_rank_iterator_t rank_iterator;
    uint32_t count;
    bool has_next;
    struct dpu_set_t next;
};

struct dpu_set_rank_iterator_t pim_dpu_first_rank(struct dpu_set_t set);
struct dpu_set_rank_iterator_t dpu_set_rank_iterator_from(struct dpu_set_t *set);
void dpu_set_rank_iterator_next(struct dpu_set_rank_iterator_t *iterator);
struct dpu_set_dpu_iterator_t pim_dpu_first_dpu(struct dpu_set_t set);
struct dpu_set_dpu_iterator_t dpu_set_dpu_iterator_from(struct dpu_set_t *set);
void dpu_set_dpu_iterator_next(struct dpu_set_dpu_iterator_t *iterator);

/* Not in the SDK: the set's DPU or rank number `index`; past the last, a set that no call takes. */
struct dpu_set_t pim_dpu_part(struct dpu_set_t set, uint32_t index, bool by_rank);

/* ---- Programs ---- */

/* `program` may be NULL. It lives until none of the DPUs has it loaded. */
dpu_error_t dpu_load(struct dpu_set_t set, const char *path, struct dpu_program_t **program);
dpu_error_t dpu_load_from_memory(struct dpu_set_t set, uint8_t *file, size_t bytes,
                                 struct dpu_program_t **program);
dpu_error_t dpu_load_from_incbin(struct dpu_set_t set, struct dpu_incbin_t *incbin,
                                 struct dpu_program_t **program);
dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol);

/* At file scope: defines `struct dpu_incbin_t name` to hold a file as it is at compile time. The
 * assembler lays out the structure, since only it knows the size. */
/* clang-format off */
#define PIM_INCBIN_LABEL(name) _STR(__USER_LABEL_PREFIX__) #name
#define DPU_INCBIN(name, file)                                                                     \
    __asm__(".pushsection " PIM_INCBIN_SECTION "\n"                                                \
            ".p2align 3\n"                                                                         \
            ".globl " PIM_INCBIN_LABEL(name) "\n"                                                  \
            PIM_INCBIN_LABEL(name) ": .dc.a 1f, 2f - 1f, 2f\n"                                     \
            "1: .incbin \"" file "\"\n"                                                            \
            "2: .asciz \"" file "\"\n"                                                             \
            ".popsection\n");                                                                      \
    extern struct dpu_incbin_t name __asm__(PIM_INCBIN_LABEL(name)); /* NOLINT: a declaration */
/* clang-format on */
#ifdef __MACH__
#define PIM_INCBIN_SECTION "__DATA, __data"
#else
#define PIM_INCBIN_SECTION ".data"
#endif

/* ---- Launches and jobs ---- */

typedef enum _dpu_launch_policy_t { DPU_ASYNCHRONOUS, DPU_SYNCHRONOUS } dpu_launch_policy_t;

/* The cause of a fault goes to standard error. On hardware, and here when strict, that DPU then
 * gives DPU_ERR_DPU_FAULT at every launch until it is reset (dpu_config.h) and loaded again. */
dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy);

/* Waits for every job and callback of the set's ranks. */
dpu_error_t dpu_sync(struct dpu_set_t set);

/* Tells, without waiting, whether the set has nothing left to do, and whether a DPU is in fault. */
dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault);

/* What one DPU printed in its last launch, under a heading with its identifier. */
dpu_error_t dpu_log_read(struct dpu_set_t set, FILE *stream);

typedef enum _dpu_callback_flags_t {
    DPU_CALLBACK_DEFAULT = 0,
    DPU_CALLBACK_ASYNC = 1,
    DPU_CALLBACK_NONBLOCKING = 2, /* with ASYNC: later jobs do not wait for it to end */
    DPU_CALLBACK_SINGLE_CALL = 4, /* one call with the whole set, when every rank has come to it */
    DPU_CALLBACK_PARALLEL = 8     /* it does not wait for a launch to end */
} dpu_callback_flags_t;

/* Calls the function with each rank and its number in the set, on several threads at once. For one
 * DPU, or a single call, the number is UINT32_MAX. Unless the callback is non-blocking, the calls
 * that it makes on its rank and waits for go ahead of the queue. */
dpu_error_t dpu_callback(struct dpu_set_t set,
                         dpu_error_t (*callback)(struct dpu_set_t, uint32_t, void *),
                         void *argument, dpu_callback_flags_t flags);

/* ---- Transfers, each by a symbol's name or by the symbol itself ---- */

typedef enum _dpu_xfer_t { DPU_XFER_TO_DPU, DPU_XFER_FROM_DPU } dpu_xfer_t;

typedef enum _dpu_xfer_flags_t {
    DPU_XFER_DEFAULT = 0,
    DPU_XFER_NO_RESET = 1, /* keep the prepared buffers */
    DPU_XFER_ASYNC = 2,    /* the buffers are in use until the job has run */
    DPU_XFER_PARALLEL = 4  /* a push to or from WRAM that does not wait for a launch to end */
} dpu_xfer_flags_t;

/* The same bytes to every DPU. */
dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *symbol, uint32_t offset, const void *from,
                        size_t length);
dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                               const void *from, size_t length);
dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *symbol, uint32_t offset,
                             const void *from, size_t length, dpu_xfer_flags_t flags);
dpu_error_t dpu_broadcast_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                    uint32_t offset, const void *from, size_t length,
                                    dpu_xfer_flags_t flags);

/* From one DPU, as DPU_FOREACH gives it. */
dpu_error_t dpu_copy_from(struct dpu_set_t set, const char *symbol, uint32_t offset, void *to,
                          size_t length);
dpu_error_t dpu_copy_from_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                                 void *to, size_t length);

/* A buffer for each DPU. A push leaves out those whose buffer is NULL. A blocking callback has
 * buffers of its own, apart from those that the rest of the program prepares. */
dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer);
dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                          uint32_t offset, size_t length, dpu_xfer_flags_t flags);
dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags);

/* The same for a FIFO: one element to each DPU, or all that each has, in a buffer of the FIFO's
 * size. */
dpu_error_t dpu_fifo_prepare_xfer(struct dpu_set_t set, struct dpu_fifo_link_t *link, void *buffer);
dpu_error_t dpu_fifo_push_xfer(struct dpu_set_t set, struct dpu_fifo_link_t *link,
                               dpu_xfer_flags_t flags);

/* ---- Scatter-gather: a range of MRAM and any number of blocks on the host. The profile must have
 * sgXferEnable=true, and may raise sgXferMaxBlocksPerDpu from the number of DPUs. ---- */

typedef enum _dpu_sg_xfer_flags_t {
    DPU_SG_XFER_DEFAULT = 0,
    DPU_SG_XFER_ASYNC = 2,
    DPU_SG_XFER_DISABLE_LENGTH_CHECK = 4 /* cut the blocks to the length, or add zeros on the DPU */
} dpu_sg_xfer_flags_t;

struct sg_block_info {
    uint8_t *addr;
    uint32_t length;
};

/* Gives a DPU's block, or false after its last. */
typedef bool (*get_block_func_t)(struct sg_block_info *out, uint32_t dpu_index,
                                 uint32_t block_index, void *args);

/* `f` gets a copy of the `args_size` bytes at `args`. */
typedef struct get_block_t {
    get_block_func_t f;
    void *args;
    size_t args_size;
} get_block_t;

dpu_error_t dpu_push_sg_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                             uint32_t offset, size_t length, get_block_t *blocks,
                             dpu_sg_xfer_flags_t flags);
dpu_error_t dpu_push_sg_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                    struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                    get_block_t *blocks, dpu_sg_xfer_flags_t flags);

#ifdef __cplusplus
}
#endif

#endif
