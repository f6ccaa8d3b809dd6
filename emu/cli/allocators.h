/* --design, for the commands that also measure slabs. */
#ifndef PIM_CLI_ALLOCATORS_H
#define PIM_CLI_ALLOCATORS_H

#include "cli.h"

#include <stdlib.h>
#include <string.h>

/* As pim_parse_designs, but the list may also name "slab". `designs` starts out all NULL. */
static inline bool pim_parse_allocators(const char *list,
                                        const pim_design_t *designs[PIM_MAX_DESIGNS + 1],
                                        bool *slab, pim_error_t *error)
{
    pim_words_t names = pim_words_between_commas(list);
    char *others = NULL;
    *slab = false;
    for (size_t index = 0; index < names.count; index++) {
        if (strcmp(names.items[index], "slab") == 0) {
            *slab = true;
        } else {
            pim_text_add(&others, "%s%s", others != NULL ? "," : "", names.items[index]);
        }
    }
    bool ok = (*slab && others == NULL) || pim_parse_designs(*slab ? others : list, designs, error);
    free(others);
    pim_words_free(&names);
    return ok;
}

#endif
