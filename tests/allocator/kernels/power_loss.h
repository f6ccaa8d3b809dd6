/* What power_loss.c and its test share. */
#ifndef PIM_TESTS_POWER_LOSS_H
#define PIM_TESTS_POWER_LOSS_H

#include <stdint.h>

#define POWER_TASKLETS 3u
#define POWER_CELLS 6u /* for each tasklet */
#define POWER_HEAP_AT (2u << 20)
#define POWER_HEAP_BYTES (480u << 10) /* enough for an arena for each tasklet */
#define POWER_USED_BYTES (176u << 10) /* the part that the blocks keep to */

enum { POWER_PREPARE, POWER_WORK, POWER_PASS_ON, POWER_GO_ON };

/* A block is live while its cell names it. Its first and last word then hold its address. */
typedef struct {
    uint32_t block;
    uint32_t size;
} power_cell_t;

#endif
