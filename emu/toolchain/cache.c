#include "cache.h"

#include "fingerprint.h"
#include "platform/paths.h"
#include "platform/thread.h"
#include "sources.h"
#include "text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define HASH_DIGITS 16u
#define DAY_SECONDS (INT64_C(24) * 60 * 60)
#define KEPT_SECONDS (14 * DAY_SECONDS)

static const char *const endings[] = {
    [PIM_CACHED_OBJECT] = ".o", [PIM_CACHED_CODE] = ".code", [PIM_CACHED_ANSWER] = ".answer"};

static bool is_writable;

static void make_folder(void)
{
    pim_error_t ignored; /* without a cache, a build is only slower */
    is_writable = pim_cache_folder != NULL && pim_make_folder(pim_cache_folder, &ignored);
}

char *pim_cache_path(pim_cached_kind_t kind, const pim_words_t *command, const char *input)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, make_folder);
    uint64_t fingerprint;
    if (!is_writable || !pim_fingerprint(command, input, &fingerprint)) {
        return NULL;
    }
    return pim_format("%s/%016" PRIx64 "%s", pim_cache_folder, fingerprint, endings[kind]);
}

static bool is_older(const char *path, int64_t seconds)
{
    pim_path_info_t info;
    return pim_path_info(path, &info) && (int64_t)time(NULL) - info.changed > seconds;
}

/* The user may have named a folder that holds other files too. A name with more after its ending is
 * a draft that was left behind. */
static bool is_ours(const char *name)
{
    return strspn(name, "0123456789abcdef") == HASH_DIGITS &&
           pim_among(name + HASH_DIGITS, ".o .o.* .code .code.* .answer .answer.*");
}

static void prune(void)
{
    pim_words_t names = {0};
    (void)pim_list_folder(pim_cache_folder, &names);
    for (size_t index = 0; index < names.count; index++) {
        char *path = pim_format("%s/%s", pim_cache_folder, names.items[index]);
        if (is_ours(names.items[index]) && is_older(path, KEPT_SECONDS)) {
            (void)remove(path);
        }
        free(path);
    }
    pim_words_free(&names);
}

bool pim_cache_has(const char *path)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    if (path == NULL) {
        return false;
    }
    if (is_older(path, DAY_SECONDS)) {
        (void)pim_touch_file(path);
    }
    if (pim_can_read(path) && !is_older(path, KEPT_SECONDS)) {
        return true;
    }
    pim_os_once(&once, prune);
    return false;
}

void pim_cache_store(const char *path, const char *content, size_t bytes)
{
    char *draft = path != NULL ? pim_temporary_name(path) : NULL;
    FILE *file = draft != NULL ? pim_create_file(draft) : NULL;
    if (file != NULL) {
        bool written = fwrite(content, 1, bytes, file) == bytes;
        if (fclose(file) != 0 || !written || !pim_replace_file(draft, path)) {
            (void)remove(draft);
        }
    }
    free(draft);
}
