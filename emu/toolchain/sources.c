#include "sources.h"

#include "platform/paths.h"
#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

const pim_design_t pim_designs[] = {PIM_DESIGNS, {NULL, NULL, NULL}};

bool pim_is_installed;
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

/* Installed, the archives lie side by side. */
char *pim_native_library(const char *built)
{
    int folder = (int)(strrchr(pim_host_library, '/') - pim_host_library);
    char *path = pim_is_installed
                     ? pim_format("%.*s%s", folder, pim_host_library, strrchr(built, '/'))
                     : pim_format("%s", built);
    if (!pim_can_read(path)) {
        free(path);
        return NULL;
    }
    return path;
}

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value != NULL && *value != '\0' ? value : NULL;
}

/* Resolves a path that is given from the prefix. NULL if it does not exist. */
static char *installed(const char *program, const char *path)
{
    int folder = (int)(strrchr(program, '/') - program);
    char *guess = *path == '/' ? pim_format("%s", path)
                               : pim_format("%.*s/" PIM_BIN_TO_PREFIX "%s", folder, program, path);
    char *found = pim_real_path(guess);
    free(guess);
    return found;
}

static const char *users_cache(void)
{
    if (variable("XDG_CACHE_HOME") != NULL) {
        return pim_format("%s/pim-emu", variable("XDG_CACHE_HOME"));
    }
    return variable("HOME") != NULL ? pim_format("%s/.cache/pim-emu", variable("HOME")) : NULL;
}

static void look_beside(const char *program)
{
    char *root = installed(program, PIM_INSTALLED_SOURCES);
    char *library = installed(program, PIM_INSTALLED_HOST_LIBRARY);
    if (root == NULL || library == NULL) {
        free(root);
        free(library);
        return;
    }
    pim_is_installed = true;
    pim_source_root = root;
    pim_host_library = library;
    pim_cache_folder = users_cache();
}

const char *pim_find_installation(void)
{
    static char *program;
    if (program == NULL && (program = pim_own_executable()) != NULL) {
        look_beside(program);
    }
    if (variable("PIM_CACHE_DIR") != NULL) {
        pim_cache_folder = variable("PIM_CACHE_DIR");
    }
    return program;
}
