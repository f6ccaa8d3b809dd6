/* A bank whose address is known when the program is linked, so that DPU_MRAM_HEAP_POINTER can be a
 * constant as on a DPU. Only a program compiled with -DPIM_SDK_FIXED_BANK links this file. */
#include "native/engine.h"

#include <string.h>

#define CHUNK_BYTES 4096u

__attribute__((aligned(CHUNK_BYTES))) uint8_t pim_sdk_fixed_bank[PIM_BANK_BYTES];

static enum { NEW, LENT, USED } condition;

/* Skips the chunks that are already zero, so that untouched pages still take no memory. */
static void clear(void)
{
    static const uint8_t zeros[CHUNK_BYTES];
    for (uint32_t offset = 0; offset < PIM_BANK_BYTES; offset += CHUNK_BYTES) {
        if (memcmp(pim_sdk_fixed_bank + offset, zeros, CHUNK_BYTES) != 0) {
            memset(pim_sdk_fixed_bank + offset, 0, CHUNK_BYTES);
        }
    }
}

static bool lend(pim_bank_t *bank)
{
    if (condition == LENT) {
        bank->bytes = NULL;
        return false;
    }
    if (condition == USED) {
        clear();
    }
    condition = LENT;
    bank->bytes = pim_sdk_fixed_bank;
    return true;
}

static void take_back(pim_bank_t *bank)
{
    if (bank->bytes != NULL) {
        condition = USED;
        bank->bytes = NULL;
    }
}

__attribute__((constructor)) static void place_banks(void)
{
    pim_native_runtime.open_bank = lend;
    pim_native_runtime.close_bank = take_back;
}
