/* The phrases that both engines' reports of a misused block are made of. Each adds to `text`. */
#ifndef PIM_DEVICE_WORDING_H
#define PIM_DEVICE_WORDING_H

#include "platform/error.h"

#include <stdint.h>

#define PIM_HEAP_OVERFLOW "heap overflow"
#define PIM_USE_AFTER_FREE "use after free"

/* These begin a report. An `access` is a phrase such as "DMA write", and a `memory` is "MRAM" or
 * "WRAM". */
void pim_word_access(pim_error_t *text, const char *title, const char *access, uint32_t bytes,
                     const char *memory, uint32_t address);
void pim_word_double_free(pim_error_t *text, const char *call, uint32_t block, uint32_t bytes);
void pim_word_invalid_free(pim_error_t *text, const char *call, uint32_t address);

/* Begins the report of a leak. The caller adds where the blocks were allocated. */
void pim_word_leak(pim_error_t *text, uint32_t bytes, uint32_t blocks, uint32_t first);

/* These continue a report: where an address lies in relation to a block or a variable, and who
 * allocated or freed that. */
void pim_word_position(pim_error_t *text, uint32_t address, uint32_t start, uint32_t bytes,
                       const char *noun);
void pim_word_history(pim_error_t *text, const char *verb, uint32_t tasklet);

#endif
