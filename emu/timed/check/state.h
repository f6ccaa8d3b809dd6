/* The checker's state for one DPU, and the files that share it. Each file uses only those that are
 * named before it here. model.h explains the words. */
#ifndef PIM_TIMED_CHECK_STATE_H
#define PIM_TIMED_CHECK_STATE_H

#include "check.h"
#include "known.h"
#include "platform/thread.h"
#include "timed/machine.h"
#include "tools.h"

#include <string.h>

#define PAGE_BYTES 4096u
#define PAGE_WORDS (PAGE_BYTES / SHADOW_BYTES)
#define MRAM_PAGES (PIM_BANK_BYTES / PAGE_BYTES)
#define WRAM_PAGES 18u /* with the slack of the stacks */
#define CALL_ARGUMENTS 4u

/* For the rarer part of a step that every instruction takes, so that the usual part stays short. */
#define OUT_OF_LINE static __attribute__((noinline))

/* ---- Order ---- */

/* A launch has one logical time, which advances whenever a tasklet lets others go on. Entry t of a
 * tasklet's clock says that all which tasklet t did before that time is ordered before it. */
typedef struct {
    uint32_t of[PIM_TIMED_TASKLETS];
} vector_clock_t;

typedef struct {
    uint32_t time;
    event_t event;
} stamp_t;

/* The accesses to 4 bytes that a later one may race with. */
typedef struct {
    stamp_t write; /* the last that changed them */
    uint32_t last_read;
    uint32_t readers; /* a bit for each tasklet, and above those the flags of races.c */
} cell_t;

/* A write that may have raced with an earlier read. */
typedef struct {
    event_t event;
    uint32_t bits;   /* of its word */
    uint32_t serial; /* among the launch's writes */
    uint32_t after;  /* the time of the write or the allocation before it */
    uint32_t clock;  /* the writer's, in `clocks` */
    uint32_t next;   /* the next suspect of its word, plus 1 */
} suspect_t;

typedef struct {
    suspect_t *items;
    size_t count;
    vector_clock_t *clocks;
    size_t clock_count;
    pim_map_t first, last; /* by address: a suspect plus 1 */
    pim_map_t counts;      /* by instruction */
    pim_map_t pages;       /* by number: 1 for those with suspects */
} suspects_t;

/* ---- Memory ---- */

/* What a page has only during a launch that uses it. */
typedef struct open_page {
    cell_t cells[PAGE_WORDS];
    stamp_t *byte_writes; /* for words that were written in parts; NULL until one is */
    uint8_t at_launch[PAGE_BYTES];
    uint32_t address;
    bool has_suspects; /* in a replay */
    struct open_page *next;
} open_page_t;

typedef struct {
    shadow_t *shadows; /* NULL if the page is all clean or all unwritten */
    bool written;      /* which of those */
    open_page_t *open;
} page_t;

typedef struct {
    object_t *slots;
    size_t count;
    uint32_t *retired; /* a queue of slots; the longer one waits, the longer its story is known */
    size_t retired_in, retired_out;
    pim_map_t by_start; /* the tags of live blocks */
} blocks_t;

typedef struct {
    uint32_t base; /* in MRAM */
    uint32_t node_bytes;
    uint32_t state; /* these two are in WRAM */
    uint32_t slots;
    uint32_t slots_bytes;
} slab_t;

/* ---- Tasklets ---- */

typedef enum {
    CHECKED,
    TRUSTED,  /* its accesses are not checked, but its locks order those of its callers */
    ALLOCATOR /* nor do its locks order anything, or every pim_malloc would hide races */
} trust_t;

typedef struct check check_t;

typedef struct {
    const struct watched *watched; /* NULL for a call of any other function */
    uint32_t function;             /* its first instruction */
    event_t event;
    uint32_t arguments[CALL_ARGUMENTS];
    shadow_t shadows[CALL_ARGUMENTS];
    tag_t released; /* the block that it is freeing */
    bool reported;
    uint32_t result;
    shadow_t result_shadow;
} call_t;

typedef struct {
    call_t call;
    uint32_t stack_pointer; /* these three are the caller's */
    trust_t trust;
    poll_t poll;
} frame_t;

typedef struct {
    shadow_t reg[TASKLET_REGISTERS];
    const tasklet_t *tasklet;
    trust_t trust;
    poll_t poll; /* POLL_GLANCES inside a call that polls */
    uint32_t context;
    vector_clock_t clock;
    bool slept_at_release;        /* it has done nothing since its clock last advanced */
    tag_t dma_mram, dma_wram;     /* of the DMA that it is about to start */
    stamp_t mem_alloc, mem_reset; /* its last calls of those */
    tag_t growing;                /* its last block from mem_alloc_nolock */
    uint32_t growing_since;       /* its own time then, which the release of a lock advances */
    frame_t *frames;
    size_t depth, room;
} actor_t;

typedef struct {
    actor_t actors[PIM_TIMED_TASKLETS];
    actor_t *waker; /* whose instruction may wake another */
    vector_clock_t bit_clocks[ATOMIC_BITS];
    uint32_t time;
    uint32_t writes;
    open_page_t *open_pages;
    pim_cam_t cam; /* as it was at the start */
} launch_t;

/* ---- The whole ---- */

/* One call in a chain of calls. A chain starts with one that is DID_NOTHING. */
typedef struct {
    event_t call;
    const known_t *known;
} context_t;

/* What a DPU shares with its replays. */
typedef struct {
    context_t *contexts;
    size_t context_count;
    pim_map_t context_numbers;
    finding_t *causes;
    size_t cause_count;
    pim_map_t cause_numbers;
    finding_t *findings; /* that are yet to be reported */
    size_t finding_count;
    pim_map_t found;
    bool wram_heap_spoiled; /* after an unordered mem_reset, all else there is its consequence */
    pim_finding_observer_t *observe;
    void *observer_context;
} journal_t;

typedef struct {
    pim_block_news_t news;
    uint32_t address, bytes;
} host_news_t;

struct check {
    pim_checker_t *checker;
    pim_dpu_t *dpu;
    uint32_t number;
    const known_t *known; /* NULL while no program is loaded */
    journal_t *journal;
    page_t **pages;
    blocks_t blocks;
    uint32_t heap; /* the base of the heap in use */
    slab_t *slabs;
    size_t slab_count;
    suspects_t *suspects; /* a launch gathers them, and its replay looks for their reads */
    bool is_replay;

    /* A host's thread may come at any time. It leaves all else alone while there is a launch. */
    pim_os_mutex_t lock;
    launch_t *launch;
    bool disturbed; /* the host has written memory during a launch of this program; atomic */
    host_news_t *waiting_news;
    size_t waiting_count;

    check_t *next, **link; /* in the checker's list, under its lock */
};

static inline actor_t *actor_of(const check_t *check, const tasklet_t *tasklet)
{
    return &check->launch->actors[tasklet->id];
}

static inline event_t event_now(const actor_t *actor, deed_t deed)
{
    return (event_t){actor->context, (uint16_t)actor->tasklet->pc, (uint8_t)actor->tasklet->id,
                     (uint8_t)deed};
}

/* How the read that the tasklet is about to make polls. */
static inline poll_t poll_now(const check_t *check, const actor_t *actor)
{
    poll_t own = check->known->notes[actor->tasklet->pc].poll;
    return own != POLL_NONE ? own : actor->poll;
}

/* ---- journal.c ---- */

/* The start of every chain in a program, and a chain made longer by a call. */
uint32_t pim_journal_root(journal_t *journal, const known_t *known);
uint32_t pim_journal_call(journal_t *journal, event_t call, size_t depth);

void pim_journal_find(check_t *check, const finding_t *finding);

/* Takes back the unreported races between stores to a word, which has turned out to be a flag. */
void pim_journal_excuse_flag(journal_t *journal, uint32_t address);

/* Gives the number of a cause. It replaces the last one from the same place in the code. */
uint32_t pim_journal_cause(check_t *check, const finding_t *cause);

/* A value with doubts is used. Gives whether that is a finding, which settles the doubts. */
bool pim_journal_use(check_t *check, const actor_t *actor, shadow_t value, deed_t use);

void pim_journal_free(journal_t *journal);

/* ---- shadow.c ---- */

static inline uint32_t page_number(uint32_t address)
{
    return in_mram(address) ? address / PAGE_BYTES
                            : MRAM_PAGES + (address - PIM_ABI_WRAM_BASE) / PAGE_BYTES;
}

static inline uint32_t word_in_page(uint32_t address)
{
    return address % PAGE_BYTES / SHADOW_BYTES;
}

/* The memory itself, at an address that is known to be good. */
static inline uint8_t *memory_at(pim_dpu_t *dpu, uint32_t address)
{
    return in_mram(address) ? dpu->bank.bytes + address : dpu->wram + (address - PIM_ABI_WRAM_BASE);
}

static inline uint32_t word_at(pim_dpu_t *dpu, uint32_t address)
{
    uint32_t word;
    memcpy(&word, memory_at(dpu, address), sizeof word);
    return word;
}

/* WRAM's last page is short. */
static inline size_t page_length(const pim_dpu_t *dpu, uint32_t start)
{
    size_t left = in_mram(start) ? PAGE_BYTES : sizeof dpu->wram - (start - PIM_ABI_WRAM_BASE);
    return left < PAGE_BYTES ? left : PAGE_BYTES;
}

/* The page of an address, with `shadows` and `open`. Call it before the launch changes the page. */
page_t *pim_shadow_open(check_t *check, uint32_t address);

static inline page_t *open_page(check_t *check, uint32_t address)
{
    page_t *page = check->pages[page_number(address)];
    return page != NULL && page->open != NULL ? page : pim_shadow_open(check, address);
}

/* Ends the launch's use of all pages, and gives the list of what they had for it. */
open_page_t *pim_shadow_close(check_t *check);

shadow_t pim_shadow_get(const check_t *check, uint32_t address);
void pim_shadow_set(check_t *check, uint32_t address, shadow_t shadow);

/* Makes a range clean or unwritten. A word that it has only a part of is made clean, or left. */
void pim_shadow_fill(check_t *check, uint32_t address, uint32_t bytes, bool written);

/* Takes the tags of variables out of MRAM, since they mean nothing to the next program. */
void pim_shadow_forget_variables(check_t *check);

void pim_shadow_free(check_t *check);

/* ---- order.c ---- */

static inline bool is_ordered(const actor_t *actor, const stamp_t *stamp)
{
    return stamp->event.deed == DID_NOTHING || stamp->event.tasklet == actor->tasklet->id ||
           stamp->time < actor->clock.of[stamp->event.tasklet];
}

/* All that `from` has done is ordered before what `to` does from now on. */
void pim_order_pass(launch_t *launch, actor_t *from, actor_t *to);

/* These three are hooks. */
void pim_order_acquire(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit);
void pim_order_release(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t bit);
void pim_order_wake(pim_dpu_t *dpu, const tasklet_t *sleeper);

/* ---- races.c ---- */

/* An access to `bits` of the word at `address`, whose page is open. */
typedef struct {
    actor_t *actor;
    open_page_t *page;
    uint32_t address;
    uint32_t bits;
} touch_t;

/* Most words are used by one tasklet at a time. These two record a read, or a change of the whole
 * word, if no other tasklet is involved; otherwise they give false, and the calls below are due. */
static inline bool is_private(const actor_t *actor, const cell_t *cell)
{
    return (cell->readers & ~(1u << actor->tasklet->id)) == 0 && is_ordered(actor, &cell->write);
}

static inline bool read_privately(const launch_t *launch, const actor_t *actor, open_page_t *page,
                                  uint32_t address)
{
    cell_t *cell = &page->cells[word_in_page(address)];
    if (!is_private(actor, cell) || page->has_suspects) {
        return false;
    }
    cell->readers = 1u << actor->tasklet->id;
    cell->last_read = launch->time;
    return true;
}

static inline bool write_privately(launch_t *launch, const actor_t *actor, open_page_t *page,
                                   uint32_t address, event_t event)
{
    cell_t *cell = &page->cells[word_in_page(address)];
    if (!is_private(actor, cell)) {
        return false;
    }
    launch->writes++;
    *cell = (cell_t){.write = {launch->time, event}};
    return true;
}

/* Gives the bits that race with a write, and if there are any, that write. */
uint32_t pim_race_read(check_t *check, const touch_t *touch, poll_t poll, event_t *rival);

/* Gives whether the write races with an earlier one, and then that one. */
bool pim_race_write(check_t *check, const touch_t *touch, event_t event, event_t *rival);

/* For a write of what is there already, which races with nothing. */
void pim_race_agree(const touch_t *touch);

/* The same as pim_race_write, for the other bytes of an MRAM word that a narrow store rewrites. */
bool pim_race_rewrite(const touch_t *touch, event_t *rival);

/* The range has a new owner, whose accesses race with none before. */
void pim_race_forget(check_t *check, uint32_t address, uint32_t bytes);

void pim_race_free_suspects(suspects_t *suspects);

/* ---- blocks.c ---- */

/* NULL for any other tag, and for that of a block whose slot has been used again. */
static inline object_t *block_of(const check_t *check, tag_t tag)
{
    uint32_t generation = tag / TAG_SLOTS % TAG_GENERATIONS;
    object_t *block = generation != 0 ? &check->blocks.slots[tag % TAG_SLOTS] : NULL;
    return block != NULL && block->generation == generation ? block : NULL;
}

static inline const object_t *object_of(const check_t *check, tag_t tag)
{
    bool is_variable = tag >= TAG_VARIABLES && tag < TAG_SLOTS;
    return is_variable ? &check->known->variables[tag - TAG_VARIABLES] : block_of(check, tag);
}

/* The tag of the live block that starts at an address, or TAG_NONE. */
static inline tag_t block_at(const check_t *check, uint32_t address)
{
    return pim_map_get(&check->blocks.by_start, address, 0);
}

static inline tag_t guess_block(const check_t *check, uint32_t address)
{
    tag_t tag = block_at(check, address);
    return tag != TAG_NONE ? tag | TAG_GUESSED : TAG_NONE;
}

/* The tag's block, if it has one, may be reached in a way that we cannot see, so it is no leak. */
static inline void keep_block(const check_t *check, tag_t tag)
{
    object_t *block = block_of(check, tag);
    if (block != NULL) {
        block->kept = true;
    }
}

tag_t pim_blocks_enter(check_t *check, object_t block);

/* Freeing takes two steps, since another tasklet may get the address before the call returns, and
 * the call may yet fail. After the first, the block is either revived or retired. */
void pim_blocks_release_one(check_t *check, tag_t tag, event_t event);
void pim_blocks_revive(check_t *check, tag_t tag);
void pim_blocks_retire(check_t *check, tag_t tag);

/* Frees the blocks of one kind whose pools have their bases in a range. If `event` is DID_NOTHING
 * they are forgotten instead. */
void pim_blocks_end_pools(check_t *check, object_kind_t kind, uint32_t base, uint32_t bytes,
                          event_t event);

/* Frees the blocks of the heap and the slabs that were made inside a block. */
void pim_blocks_end_nested(check_t *check, tag_t tag, event_t event);

/* None of the present blocks of a pool, or of any with ALL_POOLS, is a leak. */
#define ALL_POOLS UINT32_MAX
void pim_blocks_keep(check_t *check, uint32_t pool);

void pim_blocks_free_table(blocks_t *blocks);

/* ---- access.c ---- */

typedef struct {
    uint32_t address; /* aligned, and in WRAM or MRAM */
    uint32_t bytes;
    tag_t tag;
    poll_t poll;
    bool is_half; /* of an access of 8 bytes */
} access_t;

shadow_t pim_access_load(check_t *check, actor_t *actor, const access_t *access);
void pim_access_store(check_t *check, actor_t *actor, const access_t *access, uint32_t value,
                      shadow_t shadow);

/* For code that is not checked. */
void pim_access_trusted_store(check_t *check, uint32_t address, uint32_t bytes);

/* A hook. */
void pim_access_dma(pim_dpu_t *dpu, const tasklet_t *tasklet, uint32_t mram, uint32_t wram,
                    uint32_t bytes, bool write);

/* ---- watched.c, and the files of allocators.h: what the watched calls do ---- */

typedef void call_handler_t(check_t *check, call_t *call);

/* A call that REPLACES the heap's state must not run beside one that USES it. */
typedef enum { LEAVES_HEAP_ALONE, USES_HEAP, REPLACES_HEAP } heap_use_t;

typedef struct watched {
    const char *pattern; /* of its name */
    trust_t trust;
    uint32_t arguments; /* the registers that it reads, as far as doubts about them matter */
    call_handler_t *enter, *leave;
    bool computes; /* doubts about the arguments are no use of them, but pass to the result */
    bool visits;   /* its first argument is the user's function, which it calls with each block */
    heap_use_t heap_use;
} watched_t;

/* NULL for a function that is the user's own. */
const watched_t *pim_watched_function(const char *name);

/* A visitor is given a block and its usable size. Gives the block's shadow. */
shadow_t pim_heap_calls_visit(check_t *check, uint32_t address, uint32_t bytes);

/* A slab's inline calls are known by their data: taking a node is a load from the slots of its
 * caches, and freeing one a store. This gives the slab that has a slot at the address, or NULL. */
static inline const slab_t *slab_with_slot(const check_t *check, uint32_t address)
{
    for (size_t index = 0; index < check->slab_count; index++) {
        if (address - check->slabs[index].slots < check->slabs[index].slots_bytes) {
            return &check->slabs[index];
        }
    }
    return NULL;
}

shadow_t pim_slab_calls_take_node(check_t *check, const slab_t *slab, event_t event, uint32_t node);
void pim_slab_calls_put_node(check_t *check, const slab_t *slab, event_t event, uint32_t node,
                             shadow_t pointer);

/* ---- calls.c ---- */

/* The tasklet is about to call, or to jump to, an instruction. */
void pim_calls_enter(check_t *check, actor_t *actor, uint32_t target);
void pim_calls_jump(check_t *check, actor_t *actor, uint32_t target);

/* ---- standin.c and upmem.c: the hooks for an instruction ---- */

void pim_check_standin(pim_dpu_t *dpu, const tasklet_t *tasklet);
void pim_check_upmem(pim_dpu_t *dpu, const tasklet_t *tasklet);

/* ---- leaks.c ---- */

void pim_leaks_find(check_t *check);

/* ---- host.c ---- */

/* With the lock, between launches: takes in what the host has told of its blocks meanwhile. */
void pim_check_catch_up(check_t *check);

/* ---- checker.c ---- */

/* Both take the checker's lock. */
const known_t *pim_checker_know(pim_checker_t *checker, const pim_program_t *program);
void pim_checker_enlist(check_t *check, bool listed);

#endif
