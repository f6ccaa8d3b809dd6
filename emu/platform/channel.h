/* Talking with a child process, such as a debugger, over a Unix socket. */
#ifndef PIM_PLATFORM_CHANNEL_H
#define PIM_PLATFORM_CHANNEL_H

#include "words.h"

typedef struct pim_channel pim_channel_t;

/* Makes a socket at `path`, starts the command and waits until it connects. NULL if it ends first.
 * The child shares the terminal, and Ctrl-C is left to it until the channel is closed. */
pim_channel_t *pim_channel_open(const char *path, const pim_words_t *command, pim_error_t *error);

/* Hangs up and waits for the child. False unless it exits with 0. */
bool pim_channel_close(pim_channel_t *channel);

/* Waits for the next byte. EOF once the child has hung up. */
int pim_channel_get(pim_channel_t *channel);

/* Whether pim_channel_get would return at once. */
bool pim_channel_has_input(const pim_channel_t *channel);

/* What is sent after the child has hung up is dropped. */
void pim_channel_put(pim_channel_t *channel, const char *text);

#endif
