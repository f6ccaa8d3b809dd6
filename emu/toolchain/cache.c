#include "cache.h"

#include "passes_digest.h"
#include "platform/thread.h"
#include "sources.h"
#include "text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)
#define HASH_DIGITS 16u
#define DAY_SECONDS (INT64_C(24) * 60 * 60)
#define KEPT_SECONDS (14 * DAY_SECONDS)

static const char source_folders[] = "include src emu/device emu/native emu/platform emu/sdk/dpu";
static const char compilers_variables[] =
    "CPATH C_INCLUDE_PATH COMPILER_PATH GCC_EXEC_PREFIX CCC_OVERRIDE_OPTIONS SDKROOT "
    "MACOSX_DEPLOYMENT_TARGET DPU_ARCH_VERSION";

static uint64_t common_hash; /* of what every name depends on */
static bool usable;

static uint64_t mix(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        hash = (hash ^ ((const uint8_t *)bytes)[index]) * FNV_PRIME;
    }
    return hash;
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    return mix(hash, text, strlen(text) + 1);
}

static uint64_t mix_file(uint64_t hash, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file != NULL) {
        char chunk[BUFSIZ];
        for (size_t count; (count = fread(chunk, 1, sizeof chunk, file)) != 0;) {
            hash = mix(hash, chunk, count);
        }
        (void)fclose(file);
    }
    return mix_text(hash, path);
}

static void open_cache(void)
{
    pim_error_t ignored; /* a build then does without */
    usable = pim_cache_folder != NULL && pim_make_folder(pim_cache_folder, &ignored);
    char *root = pim_format("%s/", pim_source_root);
    pim_words_t names = {0};
    pim_words_t files = {0};
    pim_words_split(&names, root, source_folders);
    for (size_t index = 0; usable && index < names.count; index++) {
        usable = pim_list_files_below(names.items[index], &files);
    }
    common_hash = mix_text(FNV_BASIS, PIM_PASSES_DIGEST);
    for (size_t index = 0; index < files.count; index++) {
        common_hash = mix_file(common_hash, files.items[index]);
    }
    pim_words_free(&names);
    pim_words_split(&names, "", compilers_variables);
    for (size_t index = 0; index < names.count; index++) {
        const char *value = getenv(names.items[index]);
        common_hash = mix_text(common_hash, value != NULL ? value : "");
    }
    pim_words_free(&names);
    pim_words_free(&files);
    free(root);
}

static uint64_t mix_program(uint64_t hash, const char *name)
{
    char *path = pim_find_program(name);
    pim_path_info_t info;
    if (path != NULL && pim_path_info(path, &info)) {
        hash = mix_text(hash, path);
        hash = mix(hash, &info.bytes, sizeof info.bytes);
        hash = mix(hash, &info.changed, sizeof info.changed);
    }
    free(path);
    return hash;
}

/* The words before the first flag are programs, as in "ccache gcc". */
static char *name_for(const pim_words_t *command, const char *source, const char *ending)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, open_cache);
    if (!usable) {
        return NULL;
    }
    uint64_t hash = mix_text(common_hash, source);
    for (size_t index = 0; index < command->count && *command->items[index] != '-'; index++) {
        hash = mix_program(hash, command->items[index]);
    }
    for (size_t index = 0; index < command->count; index++) {
        hash = mix_text(hash, command->items[index]);
    }
    return pim_format("%s/%016" PRIx64 "%s", pim_cache_folder, hash, ending);
}

char *pim_cached_object(const pim_words_t *compiler, const char *source)
{
    return name_for(compiler, source, ".o");
}

static bool is_older(const char *path, int64_t seconds)
{
    pim_path_info_t info;
    return pim_path_info(path, &info) && (int64_t)time(NULL) - info.changed > seconds;
}

/* The user may have named a folder that holds other files too. */
static bool is_ours(const char *name)
{
    return strspn(name, "0123456789abcdef") == HASH_DIGITS &&
           pim_among(name + HASH_DIGITS, ".o .o.* .answer .answer.*");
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
    if (is_older(path, DAY_SECONDS)) {
        (void)pim_touch_file(path);
    }
    if (pim_can_read(path) && !is_older(path, KEPT_SECONDS)) {
        return true;
    }
    pim_os_once(&once, prune);
    return false;
}

static void store_text(const char *path, const char *text)
{
    char *draft = pim_temporary_name(path);
    FILE *file = pim_create_file(draft);
    if (file != NULL) {
        bool written = fputs(text, file) >= 0;
        if (fclose(file) != 0 || !written || !pim_replace_file(draft, path)) {
            (void)remove(draft);
        }
    }
    free(draft);
}

char *pim_cached_answer(const pim_words_t *command)
{
    pim_error_t ignored;
    char *path = name_for(command, "", ".answer");
    char *answer = path != NULL && pim_cache_has(path) ? pim_read_file(path, NULL) : NULL;
    if (answer == NULL) {
        if (!pim_spawn_quietly(command, &answer, &ignored)) {
            *answer = '\0';
        } else if (path != NULL) {
            store_text(path, answer);
        }
    }
    free(path);
    return answer;
}
