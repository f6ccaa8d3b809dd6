/* What --help prints. */
#ifndef PIM_CLI_HELP_H
#define PIM_CLI_HELP_H

#include "cli.h"

/* `commands` ends with NULL. */
void pim_print_overview(const pim_command_t *const *commands);
void pim_print_command_help(const pim_command_t *command);

#endif
