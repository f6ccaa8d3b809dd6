/* A DPU's MRAM, and images of it. */
#ifndef PIM_DEVICE_BANK_H
#define PIM_DEVICE_BANK_H

#include <stdbool.h>
#include <stdint.h>

#define PIM_BANK_BYTES (64u << 20)

typedef struct {
    uint8_t *bytes; /* PIM_BANK_BYTES long; an aligned offset gives an aligned pointer */
} pim_bank_t;

/* A bank of zeros, whose pages cost memory only once touched. False if the host has no room. */
bool pim_bank_open(pim_bank_t *bank);

/* A bank whose `bytes` is NULL is left alone. */
void pim_bank_close(pim_bank_t *bank);

/* An image is the raw bank from offset 0. Saving writes a sparse file, and replaces `path` only
 * when it is complete. Loading takes what a short image leaves out as zero; if it fails, the bank
 * is as it was. Both give NULL, or the cause of the failure. */
const char *pim_bank_save(const pim_bank_t *bank, const char *path);
const char *pim_bank_load(pim_bank_t *bank, const char *path);

#endif
