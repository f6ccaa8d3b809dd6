/* The debugger's state, and the files that share it. Each uses only those named before it here.
 *
 * The engine calls a hook before every instruction, and the debugger stops by not returning from it
 * until gdb says to go on. The tasklet of that instruction is the *issuing* one.
 *
 * gdb sometimes resumes one thread *alone*, for instance to step it over a breakpoint that it has
 * lifted. The engine cannot make the others wait without changing the timing, so they run too. gdb
 * must not hear of them meanwhile. A breakpoint that one of them reaches during a single step is
 * therefore *held*, with a copy of its registers, until gdb resumes all threads again. */
#ifndef PIM_TIMED_DEBUG_STATE_H
#define PIM_TIMED_DEBUG_STATE_H

#include "debug.h"
#include "platform/channel.h"
#include "platform/thread.h"
#include "timed/machine.h"

#define PACKET_BYTES 4096u

/* As gdb's protocol numbers them, whatever the host does. */
typedef enum {
    SIGNAL_NONE = 0,
    SIGNAL_INTERRUPT = 2,
    SIGNAL_TRAP = 5,
    SIGNAL_ABORT = 6,
    SIGNAL_STOP = 17
} gdb_signal_t;

/* How gdb has told the DPU to go on. */
typedef struct {
    enum {
        CONTINUE,
        STEP,      /* until `tasklet` has executed one instruction */
        STEP_RANGE /* until it is about to execute one outside the addresses from `low` to `high` */
    } kind;
    uint32_t tasklet;
    bool alone;
    uint32_t low, high; /* `high` is outside */
    uint32_t from;      /* the instruction that `tasklet` was at */
    bool has_issued;    /* `tasklet` has, since then */
    bool is_done;       /* the step was of a held tasklet, so nothing is left to execute */
} resumption_t;

typedef struct {
    uint32_t address;
    uint32_t bytes;
    uint8_t *seen; /* a copy of the memory */
} watchpoint_t;

typedef struct {
    bool *breaks_at; /* for each instruction */
    watchpoint_t *watched;
    size_t watched_count;
} points_t;

typedef struct {
    uint32_t last_pc; /* the instruction that it issued last */
    tasklet_t *held;  /* as it was at each held breakpoint; gdb sees the first */
    size_t held_count;
} thread_t;

struct pim_debugger {
    pim_debug_mode_t mode;
    pim_words_t command; /* gdb and the user's arguments */
    pim_hooks_t hooks;
    const pim_hooks_t *others; /* the checker's hooks, or idle ones */
    pim_dpu_t *dpu;
    bool has_dpu; /* atomic */

    /* gdb's process. The lock is held while talking with it, since a host program may end on
     * another thread. */
    pim_os_mutex_t lock;
    enum { NOT_STARTED, CONNECTED, QUIT, FAILED } gdb;
    pim_error_t failure;
    pim_channel_t *channel;
    char *folder;        /* has the socket, and the files of the programs */
    uint32_t programs;   /* how many gdb has been given */
    char *program_bytes; /* the file of the last one */
    size_t program_size;
    bool acknowledges; /* each packet, until gdb says that it need not */

    /* The launch. */
    bool is_followed; /* gdb knows its program, and is still there */
    bool killed;
    bool program_is_new; /* gdb is yet to be told that it has changed */
    resumption_t resumption;
    points_t points;
    thread_t threads[PIM_TIMED_TASKLETS];
    bool may_have_held; /* false: no thread is held */
    uint32_t last_issuer;
    uint32_t instructions; /* counts to the next look for Ctrl-C */
    size_t echoed_bytes;   /* of the log */

    /* The stop. */
    pim_dpu_t *shown; /* `dpu`, or the checker's copy of it in a replay */
    uint32_t selected;
    char *stop_reply;
};

static inline uint32_t address_of_instruction(uint32_t pc)
{
    return PIM_ABI_IRAM_BASE + pc * PIM_INSTRUCTION_BYTES;
}

/* gdb keeps thread number 0 for itself. */
static inline uint32_t thread_of(uint32_t tasklet)
{
    return tasklet + 1;
}

/* ---- packets.c: the framing of gdb's remote protocol ---- */

/* Waits for a packet and gives its text. False if gdb has hung up. */
bool pim_packet_receive(pim_debugger_t *debugger, char text[PACKET_BYTES]);
void pim_packet_send(pim_debugger_t *debugger, const char *text);

/* Whether gdb wants the running DPU to stop, because of Ctrl-C or because it has hung up. */
bool pim_packet_interrupts(pim_debugger_t *debugger);

/* Two digits for each byte. The caller frees the text. */
char *pim_hex_encode(const void *bytes, size_t count);

/* False unless the text is exactly `count` bytes. */
bool pim_hex_decode(const char *text, uint8_t *bytes, size_t count);

/* Reads a hexadecimal number, and steps over it and the separator after it. */
uint32_t pim_hex_take(const char **text);

/* ---- gdb.c: finding and starting gdb ---- */

/* Adds the command that runs a gdb for RISC-V with the user's arguments. */
bool pim_gdb_find(pim_words_t *command, const pim_words_t *arguments, pim_error_t *error);

/* Writes the DPU's program into a file for gdb, and starts gdb if that is the first. */
bool pim_gdb_give_program(pim_debugger_t *debugger, pim_error_t *error);

/* The path of the last such file, for the caller to free. */
char *pim_gdb_program_path(const pim_debugger_t *debugger);

/* Hangs up, and waits until gdb quits. */
void pim_gdb_part(pim_debugger_t *debugger);

/* ---- points.c: breakpoints and watchpoints ---- */

/* Removes them all, and makes room for a program of so many instructions. */
void pim_points_reset(points_t *points, uint32_t instructions);
void pim_points_free(points_t *points);

/* These give false for an address that the DPU does not have. */
bool pim_points_break(points_t *points, const pim_dpu_t *dpu, uint32_t address, bool on);
bool pim_points_watch(points_t *points, pim_dpu_t *dpu, uint32_t address, uint32_t bytes, bool on);

/* A watchpoint whose memory has changed since the last call, or NULL. */
const watchpoint_t *pim_points_changed(points_t *points, pim_dpu_t *dpu);

/* ---- target.c: the stopped DPU, as gdb sees it ----
 * The caller frees the texts. A read gives NULL, and a write false, for what cannot be reached. */

#define TARGET_REGISTERS 34u

char *pim_target_description(void);
char *pim_target_threads(const pim_debugger_t *debugger);
uint32_t pim_target_register(const pim_debugger_t *debugger, uint32_t tasklet, uint32_t number);
bool pim_target_set_register(pim_debugger_t *debugger, uint32_t number, uint32_t value);
char *pim_target_read(const pim_debugger_t *debugger, uint32_t address, uint32_t bytes);
bool pim_target_write(pim_debugger_t *debugger, uint32_t address, uint32_t bytes, const char *hex);

/* ---- requests.c ---- */

typedef enum { STAYS, RESUMES, DETACHES, KILLS } wish_t;

/* Answers gdb until it has another wish than to stay. For RESUMES, `resumption` says how. */
wish_t pim_requests_serve(pim_debugger_t *debugger);

/* ---- stops.c: each call returns once gdb lets the DPU go on ---- */

void pim_stops_before_instruction(pim_debugger_t *debugger, const tasklet_t *issuing);
void pim_stops_after_launch(pim_debugger_t *debugger);
void pim_stops_at_fault(pim_debugger_t *debugger, const tasklet_t *tasklet);

/* An observer for the checker. `context` is the debugger. */
void pim_stops_at_finding(pim_dpu_t *dpu, uint32_t tasklet, void *context);

/* If gdb owns the run, prints what the kernel has logged since the last call. */
void pim_stops_echo_log(pim_debugger_t *debugger);

#endif
