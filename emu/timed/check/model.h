/* The checker's words.
 *
 *   object   a variable or a block
 *   tag      which object a pointer came from. It follows the pointer through registers and memory,
 *            so a jump into a live neighbour or a use after reuse shows without any red zone
 *   shadow   what is known of a register or of 4 bytes of memory: its tag, or its doubtful bits
 *   doubt    a bit is doubtful if nobody wrote it, if it was read from outside its object, or if
 *            its read raced. That is reported only when the value is used, since compilers hoist
 *            loads and DMAs read too much
 *   finding  a mistake. One that waits for a doubtful value to be used is the value's *cause*
 *
 * Addresses follow the map of standin_abi.h. */
#ifndef PIM_TIMED_CHECK_MODEL_H
#define PIM_TIMED_CHECK_MODEL_H

#include "device/bank.h"
#include "device/standin_abi.h"

#define SHADOW_BYTES 4u
#define ALL_BITS UINT32_MAX

static inline bool in_mram(uint32_t address)
{
    return address < PIM_BANK_BYTES;
}

/* A block's tag has its slot in the low bits, and above them the slot's generation, from 1. With
 * generation 0, it is one of the values below or a variable's number plus TAG_VARIABLES. */
typedef uint32_t tag_t;

enum {
    TAG_NONE,
    TAG_MIXED, /* worked out from pointers, and no longer of one object */
    TAG_INERT, /* only in memory: the loader or an allocator wrote it, so it reaches no block */
    TAG_VARIABLES
};

#define TAG_SLOTS (1u << 23)
#define TAG_GENERATIONS 256u
#define TAG_GUESSED (1u << 31) /* added for a plain number that equals the start of a block */

typedef struct {
    uint32_t doubts; /* a bit for each doubtful bit */
    uint32_t tag;    /* with doubts, the number of their cause instead; 0 until they are read */
} shadow_t;

#define SHADOW_CLEAN ((shadow_t){0, TAG_NONE})
#define SHADOW_UNWRITTEN ((shadow_t){ALL_BITS, 0})

static inline tag_t tag_of(shadow_t shadow)
{
    return shadow.doubts == 0 ? shadow.tag : TAG_NONE;
}

typedef enum {
    DID_NOTHING,
    DID_LOAD,
    DID_STORE,
    DID_DMA_READ,
    DID_DMA_WRITE,
    DID_CALL,
    DID_ON_HOST,
    /* The uses of a value. The first three are decisions. */
    DID_BRANCH_ON,
    DID_ADDRESS_BY,
    DID_PASS_ON, /* to a DMA or an allocator */
    DID_KEEP,    /* in a global variable */
    DID_KEEP_FOR_HOST,
    DID_KEEP_IN_MRAM,
    DID_SHOW /* by printf, or as the tasklet's status */
} deed_t;

/* Who did what, and where in the code. */
typedef struct {
    uint32_t context; /* the calls that led there */
    uint16_t pc;
    uint8_t tasklet;
    uint8_t deed;
} event_t;

typedef enum {
    NO_OBJECT,
    VARIABLE,
    WRAM_BLOCK, /* from mem_alloc */
    HEAP_BLOCK,
    SLAB_NODE,
    HOST_BLOCK
} object_kind_t;

/* A block that was never made stands for the NULL of an allocation that failed. */
typedef enum { LIVE, FREED, FORGOTTEN, NEVER_MADE } object_state_t;

typedef struct {
    uint32_t start;
    uint32_t bytes;
    uint8_t kind;
    uint8_t state;
    uint8_t generation;
    bool kept;     /* something that the checker cannot follow may reach it, so it is no leak */
    uint32_t pool; /* the base of its heap or slab */
    event_t allocated;
    event_t freed;
    const char *name; /* of a variable */
} object_t;

typedef enum {
    FOUND_OVERFLOW,
    FOUND_STRAY_READ, /* wholly outside its object */
    FOUND_OVERREAD,   /* partly outside */
    FOUND_USE_AFTER_FREE,
    FOUND_NULL_USE,
    FOUND_DOUBLE_FREE,
    FOUND_INVALID_FREE,
    FOUND_LEAK,
    FOUND_UNWRITTEN,
    FOUND_RACE,
    FOUND_SHARED_WORD,
    FOUND_UNORDERED_RESET, /* this one and the next are about calls, and have no address */
    FOUND_CROWDED_CALL
} finding_kind_t;

/* An event that plays no part is DID_NOTHING, and an object NO_OBJECT. */
typedef struct {
    finding_kind_t kind;
    event_t event;
    uint32_t address;
    uint32_t bytes;
    uint32_t culprit; /* the first byte that is wrong */
    object_t object;
    event_t rival;    /* what the event is not ordered with */
    event_t use;      /* of the doubtful value */
    const char *call; /* the function that was misused */
    uint32_t number;  /* a refused free's status, or a leak's count of blocks */
} finding_t;

#endif
