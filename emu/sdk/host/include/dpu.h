/* UPMEM's host API, over the timed engine. docs/host-api.md lists what differs from the SDK.
 *
 * A call that touches a rank first waits for that rank's asynchronous launch. If that faulted, the
 * call does nothing and gives DPU_ERR_DPU_FAULT. A transfer that is refused moves no byte. */
#ifndef PIM_DPU_H
#define PIM_DPU_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum dpu_error_t {
    DPU_OK,
    DPU_ERR_INTERNAL,
    DPU_ERR_SYSTEM,
    DPU_ERR_ALLOCATION,
    DPU_ERR_INVALID_DPU_SET,
    DPU_ERR_INVALID_WRAM_ACCESS,   /* an offset or length that is no multiple of 4 */
    DPU_ERR_INVALID_IRAM_ACCESS,   /* the symbol is code */
    DPU_ERR_INVALID_MRAM_ACCESS,   /* an offset or length that is no multiple of 8 */
    DPU_ERR_INVALID_SYMBOL_ACCESS, /* past the symbol's end */
    DPU_ERR_MRAM_BUSY,             /* never given: a transfer waits for its rank */
    DPU_ERR_NO_PROGRAM_LOADED,
    DPU_ERR_INVALID_MEMORY_TRANSFER,
    DPU_ERR_INVALID_LAUNCH_POLICY,
    DPU_ERR_DPU_FAULT,
    DPU_ERR_ELF_INVALID_FILE,
    DPU_ERR_ELF_NO_SUCH_FILE,
    DPU_ERR_UNKNOWN_SYMBOL,
    DPU_ERR_TOO_MANY_TASKLETS
} dpu_error_t;

typedef enum { DPU_ASYNCHRONOUS, DPU_SYNCHRONOUS } dpu_launch_policy_t;
typedef enum { DPU_XFER_TO_DPU, DPU_XFER_FROM_DPU } dpu_xfer_t;
typedef enum {
    DPU_XFER_DEFAULT = 0,
    DPU_XFER_NO_RESET = 1, /* keep the prepared buffers */
    DPU_XFER_ASYNC = 2     /* accepted; the call still returns when the bytes have moved */
} dpu_xfer_flags_t;

struct dpu_t;
struct dpu_program_t;

/* Neighbouring DPUs of one allocation. */
struct dpu_set_t {
    struct dpu_t *dpu; /* the first */
    uint32_t pim_count;
};

struct dpu_symbol_t {
    uint32_t address;
    uint32_t size;
};

#define DPU_ALLOCATE_ALL UINT_MAX
#define DPU_MRAM_HEAP_POINTER_NAME "__sys_used_mram_end"

/* The caller frees the text. */
char *dpu_error_to_string(dpu_error_t status);

/* ---- Sets. `profile` is ignored. ---- */

dpu_error_t dpu_alloc(uint32_t count, const char *profile, struct dpu_set_t *set);
dpu_error_t dpu_alloc_ranks(uint32_t count, const char *profile, struct dpu_set_t *set);
dpu_error_t dpu_free(struct dpu_set_t set);
dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *count);
dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *count);

/* ---- Programs ---- */

/* `program` may be NULL. It lives until none of the DPUs has it loaded. */
dpu_error_t dpu_load(struct dpu_set_t set, const char *path, struct dpu_program_t **program);
dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                           struct dpu_symbol_t *symbol);

/* The cause of a fault goes to standard error. */
dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy);
dpu_error_t dpu_sync(struct dpu_set_t set);

/* Does not wait. */
dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault);

/* What one DPU printed in its last launch. */
dpu_error_t dpu_log_read(struct dpu_set_t set, FILE *stream);

/* ---- Transfers ---- */

dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *symbol, uint32_t offset, const void *from,
                        size_t length);
dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *symbol, uint32_t offset,
                             const void *from, size_t length, dpu_xfer_flags_t flags);
dpu_error_t dpu_copy_from(struct dpu_set_t set, const char *symbol, uint32_t offset, void *to,
                          size_t length);
dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                               const void *from, size_t length);
dpu_error_t dpu_copy_from_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol, uint32_t offset,
                                 void *to, size_t length);

/* dpu_push_xfer leaves out the DPUs whose buffer is NULL. */
dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer);
dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *symbol,
                          uint32_t offset, size_t length, dpu_xfer_flags_t flags);
dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                 struct dpu_symbol_t symbol, uint32_t offset, size_t length,
                                 dpu_xfer_flags_t flags);

/* ---- Macros, and what they need ---- */

void pim_dpu_complain(dpu_error_t status, const char *file, int line, const char *call);

#define DPU_CHECK(call, on_error)                                                                  \
    do {                                                                                           \
        dpu_error_t pim_status_ = (call);                                                          \
        if (pim_status_ != DPU_OK) {                                                               \
            pim_dpu_complain(pim_status_, __FILE__, __LINE__, #call);                              \
            on_error; /* NOLINT: a statement */                                                    \
        }                                                                                          \
    } while (0)
#define DPU_ASSERT(call) DPU_CHECK(call, exit(EXIT_FAILURE))

/* The set's DPU or rank number `index`; past the last, an empty set. */
struct dpu_set_t pim_dpu_part(struct dpu_set_t set, uint32_t index, bool by_rank);

struct pim_dpu_cursor {
    struct dpu_set_t set;
    uint32_t index;
};

#define PIM_EACH(by_rank, whole, part, step)                                                       \
    for (struct pim_dpu_cursor pim_at_ = {(whole), 0};                                             \
         (step), ((part) = pim_dpu_part(pim_at_.set, pim_at_.index, by_rank)).pim_count != 0;      \
         pim_at_.index++)
#define PIM_EACH_PLAIN(by_rank, whole, part) PIM_EACH(by_rank, whole, part, (void)0)
#define PIM_EACH_COUNTED(by_rank, whole, part, counter)                                            \
    PIM_EACH(by_rank, whole, part, (void)((counter) = (__typeof__(counter))pim_at_.index))
#define PIM_FOURTH(a, b, c, d, ...) d

/* (set, part) or (set, part, counter) */
#define DPU_FOREACH(...)                                                                           \
    PIM_FOURTH(__VA_ARGS__, PIM_EACH_COUNTED, PIM_EACH_PLAIN, )(false, __VA_ARGS__)
#define DPU_RANK_FOREACH(...)                                                                      \
    PIM_FOURTH(__VA_ARGS__, PIM_EACH_COUNTED, PIM_EACH_PLAIN, )(true, __VA_ARGS__)

#ifdef __cplusplus
}
#endif

#endif
