/* What the checker works out once for each program. It outlives the loaded program, since a block
 * may be reported long after the program that allocated it is gone. */
#ifndef PIM_TIMED_CHECK_KNOWN_H
#define PIM_TIMED_CHECK_KNOWN_H

#include "model.h"
#include "timed/program.h"

#include <libelf.h>

#define REG_FP 8u /* in a function of the stand-in that has a frame pointer */

/* How a read polls a flag. One that does is ordered after the write that it sees. */
typedef enum {
    POLL_NONE,
    POLL_GLANCES, /* between pieces of work, or inside a call. Other accesses may still race */
    POLL_WAITS    /* from then on, no access to the word races */
} poll_t;

/* Of one instruction. */
typedef struct {
    tag_t tag;                     /* of the address that it makes, if that is a symbol's */
    poll_t poll;                   /* of a read, or of a call that reads */
    const struct watched *watched; /* the function that starts here, if it is a watched one */
} note_t;

/* A variable on the stack. */
typedef struct {
    uint32_t function; /* its first instruction */
    bool from_entry; /* the offset is from the stack pointer at the call, not the function's own */
    uint32_t offset;
    uint32_t bytes;
    const char *name;
} local_t;

typedef struct known {
    pim_program_t *program; /* a copy of its own */
    bool is_standin;        /* values are followed only through the stand-in's instructions */
    bool hides_heap;        /* the heap's calls are inline, so its blocks cannot be known */
    note_t *notes;
    object_t *variables;
    size_t variable_count;
    local_t *locals;
    size_t local_count;
    uint32_t host_variables_end;
    uint32_t mram_heap; /* DPU_MRAM_HEAP_POINTER */
    uint32_t wram_heap;
    struct known *next;
} known_t;

/* known.c. The notes' `watched` are left to the caller. */
known_t *pim_known_study(const pim_program_t *program);
void pim_known_free(known_t *known);

/* The variable that holds an address, or NULL. */
const object_t *pim_known_variable(const known_t *known, uint32_t address);

/* polls.c: fills in the notes' `poll`. */
void pim_known_find_polls(known_t *known);

/* locals.c: fills in `locals` from the debugging information, if the file has that. */
void pim_known_find_locals(known_t *known, Elf *elf);

#endif
