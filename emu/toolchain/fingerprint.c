#include "fingerprint.h"

#include "passes_digest.h"
#include "platform/paths.h"
#include "platform/thread.h"
#include "sources.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

/* `pim-emu env` puts folders below this one on C_INCLUDE_PATH. */
#define HOST_HEADERS "/pim-upmem/include"

static const char source_folders[] =
    "include src emu/bench/kernels emu/device emu/native emu/platform emu/sdk/dpu";
static const char compilers_variables[] = "CPATH C_INCLUDE_PATH COMPILER_PATH GCC_EXEC_PREFIX "
                                          "CCC_OVERRIDE_OPTIONS SDKROOT MACOSX_DEPLOYMENT_TARGET";

/* Of what every fingerprint covers. */
static uint64_t common_hash;
static bool has_common_hash;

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
    size_t bytes = 0;
    char *content = pim_read_file(path, &bytes);
    hash = content != NULL ? mix(hash, content, bytes) : hash;
    free(content);
    return mix_text(hash, path);
}

/* Our sources include none of the host's headers, so those folders are left out of a search path.
 * A shell that has run `pim-emu env` then finds what any other shell has compiled. */
static uint64_t mix_variable(uint64_t hash, const char *name)
{
    hash = mix_text(hash, name);
    for (const char *rest = getenv(name); rest != NULL && *rest != '\0';) {
        size_t length = strcspn(rest, ":");
        char *entry = pim_format("%.*s", (int)length, rest);
        hash = strstr(entry, HOST_HEADERS) == NULL ? mix_text(hash, entry) : hash;
        free(entry);
        rest += length + (rest[length] == ':');
    }
    return hash;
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

static void hash_what_is_common(void)
{
    char *root = pim_format("%s/", pim_source_root);
    pim_words_t names = {0};
    pim_words_t files = {0};
    pim_words_split(&names, root, source_folders);
    has_common_hash = true;
    for (size_t index = 0; has_common_hash && index < names.count; index++) {
        has_common_hash = pim_list_files_below(names.items[index], &files);
    }
    common_hash = mix_text(FNV_BASIS, PIM_PASSES_DIGEST);
    for (size_t index = 0; index < files.count; index++) {
        common_hash = mix_file(common_hash, files.items[index]);
    }
    pim_words_free(&names);
    pim_words_split(&names, "", compilers_variables);
    for (size_t index = 0; index < names.count; index++) {
        common_hash = mix_variable(common_hash, names.items[index]);
    }
    pim_words_free(&names);
    pim_words_free(&files);
    free(root);
}

bool pim_fingerprint(const pim_words_t *command, const char *input, uint64_t *fingerprint)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, hash_what_is_common);
    uint64_t hash = mix_text(common_hash, input);
    /* The words before the first flag are programs, as in "ccache gcc". */
    for (size_t index = 0; index < command->count && *command->items[index] != '-'; index++) {
        hash = mix_program(hash, command->items[index]);
    }
    for (size_t index = 0; index < command->count; index++) {
        hash = mix_text(hash, command->items[index]);
    }
    *fingerprint = hash;
    return has_common_hash;
}
