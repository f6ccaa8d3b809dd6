/* What pim-emu shows when it is given no command. */
#ifndef PIM_CLI_WELCOME_H
#define PIM_CLI_WELCOME_H

#include "platform/error.h"

bool pim_welcome(pim_error_t *error);

#endif
