/* The functions whose own accesses are not checked: the allocators', and the runtime's. */
#include "allocators.h"

#define RUNTIME(pattern, arguments)                                                                \
    {                                                                                              \
        pattern, TRUSTED, arguments, NULL, NULL, false, false, LEAVES_HEAP_ALONE                   \
    }
#define ARITHMETIC(pattern, arguments)                                                             \
    {                                                                                              \
        pattern, TRUSTED, arguments, NULL, NULL, true, false, LEAVES_HEAP_ALONE                    \
    }

static const watched_t runtime_calls[] = {
    /* The blocks of buddy_alloc and fsb_get are not followed, so their locks must order reuse. */
    RUNTIME("barrier_wait", 1),
    RUNTIME("sem_take", 1),
    RUNTIME("sem_give", 1),
    RUNTIME("handshake_notify", 0),
    RUNTIME("handshake_wait_for", 1),
    RUNTIME("buddy_init", 1),
    RUNTIME("buddy_reset", 0),
    RUNTIME("buddy_alloc", 1),
    RUNTIME("buddy_realloc", 2),
    RUNTIME("buddy_free", 1),
    RUNTIME("fsb_alloc", 2),
    RUNTIME("fsb_get", 1),
    RUNTIME("fsb_free", 2),

    /* What the compiler calls for an operator. Its branches are not the program's decisions. */
    ARITHMETIC("__extendsfdf2", 1),
    ARITHMETIC("__truncdfsf2", 2),
    ARITHMETIC("__fix*sf*i", 1),
    ARITHMETIC("__fix*df*i", 2),
    ARITHMETIC("__float*si*f", 1),
    ARITHMETIC("__float*di*f", 2),
    ARITHMETIC("__*sf2", 2),
    ARITHMETIC("__*sf3", 2),
    ARITHMETIC("__*df2", 4),
    ARITHMETIC("__*df3", 4),
    ARITHMETIC("__*sh*di3", 3),
    ARITHMETIC("__*di3", 4),
    {.pattern = NULL},
};

const watched_t *pim_watched_function(const char *name)
{
    static const watched_t *const tables[] = {pim_heap_calls, pim_slab_calls, pim_mem_alloc_calls,
                                              runtime_calls};
    for (size_t index = 0; index < sizeof tables / sizeof tables[0]; index++) {
        for (const watched_t *row = tables[index]; row->pattern != NULL; row++) {
            if (pim_matches(row->pattern, name)) {
                return row;
            }
        }
    }
    return NULL;
}
