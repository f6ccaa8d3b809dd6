#include "sources.h"

#include "platform/error.h"
#include "toolchain_config.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const pim_design_t pim_designs[] = {PIM_DESIGNS, {NULL, NULL}};

const char *pim_source_root = PIM_SOURCE_ROOT;
const char *pim_host_library = PIM_BUILT_HOST_LIBRARY;
const char *pim_cache_folder = PIM_BUILD_FOLDER "/cache";

const pim_design_t *pim_design_named(const char *name)
{
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        if (strcmp(design->name, name) == 0) {
            return design;
        }
    }
    return NULL;
}

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value != NULL && *value != '\0' ? value : NULL;
}

/* Resolves a path that is given from the prefix, if it exists. */
static bool installed(const char *program, const char *path, char found[PATH_MAX])
{
    int folder = (int)(strrchr(program, '/') - program);
    char *guess = *path == '/' ? pim_format("%s", path)
                               : pim_format("%.*s/" PIM_BIN_TO_PREFIX "%s", folder, program, path);
    bool exists = realpath(guess, found) != NULL;
    free(guess);
    return exists;
}

static const char *users_cache(void)
{
    static char folder[PATH_MAX];
    const char *own = variable("XDG_CACHE_HOME");
    const char *parent = own != NULL ? own : variable("HOME");
    return parent != NULL && snprintf(folder, sizeof folder, "%s%s/pim-emu", parent,
                                      own != NULL ? "" : "/.cache") < (int)sizeof folder
               ? folder
               : NULL;
}

const char *pim_find_installation(void)
{
    static char program[PATH_MAX];
    static char root[PATH_MAX];
    static char library[PATH_MAX];
    bool known = realpath("/proc/self/exe", program) != NULL;
    if (known && installed(program, PIM_INSTALLED_SOURCES, root) &&
        installed(program, PIM_INSTALLED_HOST_LIBRARY, library)) {
        pim_source_root = root;
        pim_host_library = library;
        pim_cache_folder = users_cache();
    }
    if (variable("PIM_CACHE_DIR") != NULL) {
        pim_cache_folder = variable("PIM_CACHE_DIR");
    }
    return known ? program : NULL;
}
