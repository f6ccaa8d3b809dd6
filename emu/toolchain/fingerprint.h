/* A number that changes whenever what a compiler makes could. */
#ifndef PIM_TOOLCHAIN_FINGERPRINT_H
#define PIM_TOOLCHAIN_FINGERPRINT_H

#include "platform/words.h"

#include <stdint.h>

/* It covers the command, the files of the programs in it, the variables that compilers read, our
 * passes, every source of ours that a kernel is built with, and `input`. False if those sources
 * cannot be listed. */
bool pim_fingerprint(const pim_words_t *command, const char *input, uint64_t *fingerprint);

#endif
