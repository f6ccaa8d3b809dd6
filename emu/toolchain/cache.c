#include "cache.h"

#include "sources.h"

#include <ftw.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)
#define OPEN_FOLDERS 8

static uint64_t sources_hash;
static bool usable;

static uint64_t mix(uint64_t hash, const void *bytes, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        hash = (hash ^ ((const uint8_t *)bytes)[index]) * FNV_PRIME;
    }
    return hash;
}

/* A sum, so that the order of a folder's entries does not matter. */
static int add_file(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)place;
    FILE *file = kind == FTW_F ? fopen(path, "rb") : NULL;
    if (file != NULL) {
        uint64_t hash = mix(FNV_BASIS, path, strlen(path));
        char chunk[BUFSIZ];
        for (size_t count; (count = fread(chunk, 1, sizeof chunk, file)) != 0;) {
            hash = mix(hash, chunk, count);
        }
        sources_hash += hash;
        (void)fclose(file);
    }
    return 0;
}

static void open_cache(void)
{
    static const char *const folders[] = {"include",    "src",          "emu/device",
                                          "emu/native", "emu/platform", "emu/sdk/dpu"};
    pim_error_t ignored; /* a build then does without */
    usable = pim_cache_folder != NULL && pim_make_folder(pim_cache_folder, &ignored);
    for (size_t index = 0; usable && index < sizeof folders / sizeof folders[0]; index++) {
        char *folder = pim_format("%s/%s", pim_source_root, folders[index]);
        usable = nftw(folder, add_file, OPEN_FOLDERS, 0) == 0;
        free(folder);
    }
}

static uint64_t mix_compiler(uint64_t hash, const char *name)
{
    struct stat status = {0};
    bool found = strchr(name, '/') != NULL && stat(name, &status) == 0;
    for (const char *rest = getenv("PATH"); !found && rest != NULL && *rest != '\0';) {
        size_t length = strcspn(rest, ":");
        char *path = pim_format("%.*s/%s", (int)length, rest, name);
        found = stat(path, &status) == 0;
        free(path);
        rest += length + (rest[length] == ':');
    }
    hash = mix(hash, &status.st_size, sizeof status.st_size);
    return mix(hash, &status.st_mtime, sizeof status.st_mtime);
}

char *pim_cache_path(const pim_words_t *command)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, open_cache);
    if (!usable) {
        return NULL;
    }
    uint64_t hash = mix_compiler(sources_hash, command->items[0]);
    for (size_t index = 0; index < command->count; index++) {
        hash = mix(hash, command->items[index], strlen(command->items[index]) + 1);
    }
    return pim_format("%s/%016" PRIx64 ".o", pim_cache_folder, hash);
}

char *pim_cache_draft(void)
{
    static unsigned drafts;
    char host[64] = "";
    (void)gethostname(host, sizeof host - 1); /* a cluster's nodes may share the folder */
    return pim_format("%s/%s-%ld-%u.draft", pim_cache_folder, host, (long)getpid(),
                      __atomic_fetch_add(&drafts, 1, __ATOMIC_RELAXED));
}
