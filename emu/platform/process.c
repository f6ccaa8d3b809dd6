#include "process.h"

#include "parallel.h"

#include <errno.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define OPEN_FOLDERS 16

extern char **environ;

void pim_words_take(pim_words_t *words, char *word)
{
    words->items = pim_regrow(words->items, words->count + 2, sizeof *words->items);
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

void pim_words_split(pim_words_t *words, const char *prefix, const char *list)
{
    for (list += strspn(list, " "); *list != '\0'; list += strspn(list, " ")) {
        size_t length = strcspn(list, " ");
        pim_words_add(words, "%s%.*s", prefix, (int)length, list);
        list += length;
    }
}

pim_words_t pim_words_between_commas(const char *list)
{
    pim_words_t words = {0};
    for (bool more = list != NULL; more; list++) {
        size_t length = strcspn(list, ",");
        pim_words_add(&words, "%.*s", (int)length, list);
        list += length;
        more = *list != '\0';
    }
    return words;
}

void pim_words_append(pim_words_t *words, const pim_words_t *more)
{
    for (size_t index = 0; index < more->count; index++) {
        pim_words_add(words, "%s", more->items[index]);
    }
}

void pim_words_free(pim_words_t *words)
{
    for (size_t index = 0; index < words->count; index++) {
        free(words->items[index]);
    }
    free(words->items);
    *words = (pim_words_t){0};
}

static bool await_child(pid_t child, const char *name, pim_error_t *error)
{
    int status;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            return pim_fail(error, "cannot wait for %s: %s", name, strerror(errno));
        }
    }
    if (WIFSIGNALED(status)) {
        return pim_fail(error, "%s was stopped by signal %d", name, WTERMSIG(status));
    }
    return WEXITSTATUS(status) == 0 || pim_fail(error, "%s failed", name);
}

bool pim_spawn_all(const pim_words_t *commands, size_t count, pim_error_t *error)
{
    size_t width = pim_cores();
    pid_t *children = pim_zalloc(count, sizeof *children);
    size_t started = 0;
    size_t ended = 0;
    bool ok = true;
    while (ended < started || (ok && started < count)) {
        if (ok && started < count && started - ended < width) {
            char **words = commands[started].items;
            int cause = posix_spawnp(&children[started], words[0], NULL, NULL, words, environ);
            ok = cause == 0 || pim_fail(error, "cannot run %s: %s", words[0], strerror(cause));
            started += ok;
        } else {
            ok &= await_child(children[ended], commands[ended].items[0], error);
            ended++;
        }
    }
    free(children);
    return ok;
}

bool pim_spawn(const pim_words_t *command, pim_error_t *error)
{
    return pim_spawn_all(command, 1, error);
}

bool pim_make_folder(const char *path, pim_error_t *error)
{
    char *partial = pim_format("%s/", path);
    bool ok = true;
    for (char *slash = partial + 1; ok && (slash = strchr(slash, '/')) != NULL; *slash++ = '/') {
        *slash = '\0';
        ok = mkdir(partial, S_IRWXU | S_IRWXG | S_IRWXO) == 0 || errno == EEXIST;
    }
    ok = (ok && access(partial, W_OK) == 0) ||
         pim_fail(error, "cannot write to the folder %s: %s", path, strerror(errno));
    free(partial);
    return ok;
}

char *pim_scratch_create(pim_error_t *error)
{
    const char *parent = getenv("TMPDIR");
    char *folder =
        pim_format("%s/pim-emu-XXXXXX", parent != NULL && *parent != '\0' ? parent : "/tmp");
    if (mkdtemp(folder) == NULL) {
        pim_set_error(error, "cannot create %s: %s", folder, strerror(errno));
        free(folder);
        return NULL;
    }
    return folder;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    (void)remove(path);
    return 0;
}

void pim_scratch_remove(char *folder)
{
    (void)nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    free(folder);
}
