/* What ISO C lacks for files and folders. A function without a pim_error_t sets errno when it
 * fails. The caller frees every string that it is given. */
#ifndef PIM_PLATFORM_PATHS_H
#define PIM_PLATFORM_PATHS_H

#include "words.h"

#include <stdint.h>
#include <stdio.h>

/* ---- Files: paths.c ---- */

typedef struct {
    bool is_folder;
    bool is_regular; /* not a folder, a device or a pipe */
    uint64_t bytes;
    int64_t changed; /* seconds since 1970 */
} pim_path_info_t;

/* Follows links. False if there is nothing at `path`. */
bool pim_path_info(const char *path, pim_path_info_t *info);
bool pim_can_read(const char *path);

/* Whether both exist and are one file, under whatever names. */
bool pim_same_file(const char *path, const char *other);

/* The absolute path with all links resolved, or NULL if there is nothing at `path`. */
char *pim_real_path(const char *path);

/* The real path of the running program, or NULL. */
char *pim_own_executable(void);

/* The path of the program that a shell would run for this name, or NULL. A name with a slash is not
 * looked up in the PATH. */
char *pim_find_program(const char *name);

/* A name beside `path` that no other call gives, even on another machine that shares the folder.
 * Write there, and then replace `path`, so that nobody sees half a file. */
char *pim_temporary_name(const char *path);

/* Opens a new file for writing bytes. NULL if it exists. */
FILE *pim_create_file(const char *path);

/* As rename, but on every system a file at `to` is replaced. */
bool pim_replace_file(const char *from, const char *to);

/* Sets the time of the last change to now. */
bool pim_touch_file(const char *path);

/* Read the rest of a stream, or a whole file, and add a NUL. They give NULL on an error. The length
 * goes into `*bytes`, unless that is NULL. */
char *pim_read_stream(FILE *stream, size_t *bytes);
char *pim_read_file(const char *path, size_t *bytes);

bool pim_is_terminal(FILE *stream);

/* ---- Folders: folders.c ---- */

/* Makes a folder and those above it. False unless it can then be written to. */
bool pim_make_folder(const char *path, pim_error_t *error);

/* Makes the folder the working directory. */
bool pim_enter_folder(const char *path);

/* Adds the names in a folder, in strcmp's order and without "." and "..". */
bool pim_list_folder(const char *path, pim_words_t *names);

/* Adds the path of every file in or below a folder, always in the same order. */
bool pim_list_files_below(const char *path, pim_words_t *paths);

/* Creates a private temporary folder and gives its path, or NULL. Removing it deletes all that is
 * in it, and frees the path. */
char *pim_scratch_create(pim_error_t *error);
void pim_scratch_remove(char *folder);

#endif
