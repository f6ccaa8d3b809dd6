/* The native engine: a DPU in host memory, for your own tests and fuzzers.
 *
 *     pim_emu_t *dpu = pim_emu_create(NULL);
 *     pim_init(NULL);                                  the calling thread is tasklet 0
 *     pim_emu_launch_t launch = {.tasklets = 16, .schedule = PIM_EMU_SEEDED, .seed = 7};
 *     if (pim_emu_launch(dpu, kernel, context, &launch) != PIM_EMU_OK)
 *         puts(pim_emu_fault(dpu));
 *     pim_emu_destroy(dpu);
 *
 * An MRAM pointer is a host pointer into the bank, so a test may dereference it. The allocator's
 * variables belong to the process: any number of DPUs may exist, but only one at a time has a heap.
 *
 * A broken rule (a bad DMA, a deadlock) ends the launch. Outside a launch there is nothing to end,
 * so it is printed and the process aborts. Leave a tasklet by returning, never by longjmp: keep
 * CMocka's assertions outside the launch. If a tasklet crashes, its number and line are printed
 * before the test framework, the sanitizer or the system gets the signal. */
#ifndef PIM_EMU_H
#define PIM_EMU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PIM_EMU_MRAM_BYTES (64u << 20)
#define PIM_EMU_MAX_TASKLETS 24u
#define PIM_EMU_MUTEXES 56u
#define PIM_EMU_NO_TASKLET 31u /* its bit is set in no mask of tasklets */

typedef struct pim_emu pim_emu_t;

/* ---- A DPU ---- */

/* A member that is left as zero gets its default. */
typedef struct {
    uint32_t tasklets;            /* the program's NR_TASKLETS; 0: PIM_EMU_MAX_TASKLETS */
    uint32_t heap_start;          /* the offset of DPU_MRAM_HEAP_POINTER */
    uint32_t junk_bytes;          /* MRAM starts with this much junk from offset 0, then zeros */
    uint32_t buddy_cache_entries; /* 0: 16 */
    bool check_blocks;            /* fault on overflow, use after free and bad frees of blocks */
} pim_emu_config_t;

/* A new DPU, or NULL if the host has no memory or the configuration is impossible. `config` may be
 * NULL. The calling thread acts as its tasklet 0 from now on. Untouched MRAM costs nothing. */
pim_emu_t *pim_emu_create(const pim_emu_config_t *config);

/* Frees the DPU, and drops the heap if this DPU has it. The calling thread goes back to the DPU
 * that it used before, if any. Call it on the thread that created the DPU. NULL is ignored. */
void pim_emu_destroy(pim_emu_t *dpu);

/* Does what loading another program does: the heap is dropped, locks are freed, and MRAM stays. The
 * new program has this many tasklets, or with 0 as many as before. */
void pim_emu_reload(pim_emu_t *dpu, uint32_t tasklets);

/* Outside launches, the calling thread is this tasklet of this DPU from now on. */
void pim_emu_act_as(pim_emu_t *dpu, uint32_t tasklet);

/* ---- Launching ---- */

typedef enum {
    PIM_EMU_THREADS = 0, /* a host thread each, running freely */
    PIM_EMU_SEEDED,      /* one at a time; the same seed gives the same interleaving */
    PIM_EMU_CHOSEN       /* one at a time, as `choose` says */
} pim_emu_schedule_t;

/* Gives the tasklet to run next, one whose bit is set in `runnable`. It is asked before each lock,
 * unlock, DMA, shared load or store of the allocator and pim_emu_yield, and when a tasklet blocks
 * or ends, but only if two or more can run. `last` ran last, or is PIM_EMU_NO_TASKLET at the start;
 * choosing another while its bit is set is a preemption. */
typedef uint32_t (*pim_emu_chooser_t)(uint32_t runnable, uint32_t last, void *context);

typedef struct {
    uint32_t tasklets; /* up to the program's; 0: 1 */
    pim_emu_schedule_t schedule;
    uint64_t seed;
    pim_emu_chooser_t choose;
    void *choose_context;
    uint64_t step_limit; /* scheduling points that one tasklet may pass; 0: no limit */
} pim_emu_launch_t;

typedef enum {
    PIM_EMU_OK = 0,
    PIM_EMU_FAILED,    /* a tasklet returned non-zero */
    PIM_EMU_FAULT,     /* a rule was broken, or the launch was impossible */
    PIM_EMU_DEADLOCK,  /* every tasklet that is left waits for another */
    PIM_EMU_STEP_LIMIT /* probably an endless loop */
} pim_emu_result_t;

typedef int (*pim_emu_kernel_t)(uint32_t tasklet, void *context);

/* Runs `kernel` on every tasklet and waits for them. `launch` may be NULL. Locks start free; MRAM
 * and the heap carry over from one launch to the next. */
pim_emu_result_t pim_emu_launch(pim_emu_t *dpu, pim_emu_kernel_t kernel, void *context,
                                const pim_emu_launch_t *launch);

/* Why the last launch was not PIM_EMU_OK, in one or more lines; "" if it was. */
const char *pim_emu_fault(const pim_emu_t *dpu);

/* ---- Inside a tasklet ---- */

/* The number of the calling tasklet. In gdb, read the variable pim_emu_me instead, as in
 * `break f if pim_emu_me == 2`: a call in a condition can crash gdb when tasklets are threads. */
uint32_t pim_emu_tasklet(void);

/* DMA under the hardware's rules: 8-aligned addresses, a multiple of 8 from 8 to 2,048 bytes. */
void pim_emu_mram_read(const void *from_mram, void *to, uint32_t bytes);
void pim_emu_mram_write(const void *from, void *to_mram, uint32_t bytes);

/* Mutexes 0 to PIM_EMU_MUTEXES - 1, apart from the allocator's own. */
void pim_emu_lock(uint32_t mutex);
void pim_emu_unlock(uint32_t mutex);

/* Waits for every tasklet of the launch. */
void pim_emu_barrier(void);

/* Lets other tasklets run, if they run one at a time. A loop that polls memory must call it. */
void pim_emu_yield(void);

/* ---- MRAM, between launches ---- */

/* The bank's PIM_EMU_MRAM_BYTES bytes. The MRAM pointer for an offset is this plus the offset. */
uint8_t *pim_emu_mram(pim_emu_t *dpu);

/* Overwrites a range, cut off at the end of the bank, with junk that depends only on `seed`. */
void pim_emu_fill_junk(pim_emu_t *dpu, uint32_t offset, uint32_t bytes, uint64_t seed);

/* An image is the raw bank from offset 0. If it is shorter than the bank, the rest is zero. Loading
 * one also does a pim_emu_reload. On failure these give false, and pim_emu_fault says why. */
bool pim_emu_save_image(pim_emu_t *dpu, const char *path);
bool pim_emu_load_image(pim_emu_t *dpu, const char *path);

/* ---- Counting and failing ---- */

/* Totals since pim_emu_create. Dereferencing an MRAM pointer is not counted. */
typedef struct {
    uint64_t dma_reads;
    uint64_t dma_read_bytes;
    uint64_t dma_writes;
    uint64_t dma_write_bytes;
    uint64_t locks;        /* how many times a lock was taken */
    uint64_t lock_waits;   /* of those, the ones that were not free at once */
    uint64_t cache_hits;   /* in the buddy cache */
    uint64_t cache_misses; /* likewise */
    uint64_t allocations;  /* of non-zero size, from the heap or a slab */
} pim_emu_counters_t;

pim_emu_counters_t pim_emu_counters(const pim_emu_t *dpu);

/* The nth allocation from now, counting from 1, gives NULL and changes nothing. 0 cancels. */
void pim_emu_fail_allocation(pim_emu_t *dpu, uint32_t nth);

#ifdef __cplusplus
}
#endif

#endif
