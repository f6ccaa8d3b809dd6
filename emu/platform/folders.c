#include "system.h"

#include "paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef PIM_WINDOWS

#define SCRATCH_VARIABLE "TEMP"
#define DEFAULT_SCRATCH "."
#define make_one_folder(path) mkdir(path)
#define stat_of_link stat

static bool make_unique_folder(char *pattern)
{
    return _mktemp(pattern) != NULL && mkdir(pattern) == 0;
}

#else

#define SCRATCH_VARIABLE "TMPDIR"
#define DEFAULT_SCRATCH "/tmp"
#define make_one_folder(path) mkdir(path, S_IRWXU | S_IRWXG | S_IRWXO)
#define stat_of_link lstat

static bool make_unique_folder(char *pattern)
{
    return mkdtemp(pattern) != NULL;
}

#endif

bool pim_make_folder(const char *path, pim_error_t *error)
{
    char *partial = pim_format("%s/", path);
    bool ok = true;
    for (char *slash = strchr(partial + 1, '/'); ok && slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        ok = access(partial, F_OK) == 0 || make_one_folder(partial) == 0 || errno == EEXIST;
        *slash = '/';
    }
    ok = (ok && access(partial, W_OK) == 0) ||
         pim_fail(error, "cannot write to the folder %s: %s", path, strerror(errno));
    free(partial);
    return ok;
}

bool pim_enter_folder(const char *path)
{
    return chdir(path) == 0;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

bool pim_list_folder(const char *path, pim_words_t *names)
{
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return false;
    }
    size_t first = names->count;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            pim_words_add(names, "%s", entry->d_name);
        }
    }
    (void)closedir(folder);
    if (names->count > first) {
        qsort(names->items + first, names->count - first, sizeof *names->items, by_name);
    }
    return true;
}

/* A link to a folder does not count, so that a walk neither leaves its tree nor runs in a circle.
 */
static bool is_real_folder(const char *path)
{
    struct stat status;
    return stat_of_link(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Adds all that lies below a folder, each folder before its contents. */
static bool list_tree(const char *root, pim_words_t *folders, pim_words_t *files)
{
    bool ok = true;
    pim_words_add(folders, "%s", root);
    for (size_t next = 0; next < folders->count; next++) {
        pim_words_t names = {0};
        ok &= pim_list_folder(folders->items[next], &names);
        for (size_t index = 0; index < names.count; index++) {
            char *path = pim_format("%s/%s", folders->items[next], names.items[index]);
            pim_words_take(is_real_folder(path) ? folders : files, path);
        }
        pim_words_free(&names);
    }
    return ok;
}

bool pim_list_files_below(const char *path, pim_words_t *paths)
{
    pim_words_t folders = {0};
    bool ok = list_tree(path, &folders, paths);
    pim_words_free(&folders);
    return ok;
}

char *pim_scratch_create(pim_error_t *error)
{
    const char *parent = getenv(SCRATCH_VARIABLE);
    char *folder = pim_format("%s/pim-emu-XXXXXX",
                              parent != NULL && *parent != '\0' ? parent : DEFAULT_SCRATCH);
    if (!make_unique_folder(folder)) {
        pim_set_error(error, "cannot create %s: %s", folder, strerror(errno));
        free(folder);
        return NULL;
    }
    return folder;
}

void pim_scratch_remove(char *folder)
{
    pim_words_t folders = {0};
    pim_words_t files = {0};
    (void)list_tree(folder, &folders, &files);
    for (size_t index = 0; index < files.count; index++) {
        (void)unlink(files.items[index]);
    }
    for (size_t left = folders.count; left > 0; left--) {
        (void)rmdir(folders.items[left - 1]);
    }
    pim_words_free(&files);
    pim_words_free(&folders);
    free(folder);
}
