#include "system.h"

#include "paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utime.h>

#ifdef PIM_MACOS
#include <mach-o/dyld.h>
#endif

#define NEW_FILE_MODE 0666
#define HOST_NAME_BYTES 64

#ifdef PIM_WINDOWS

#define OPEN_FLAGS (O_BINARY | O_NOINHERIT)
#define PATH_SEPARATOR ";"

char *pim_real_path(const char *path)
{
    return access(path, F_OK) == 0 ? _fullpath(NULL, path, 0) : NULL;
}

/* Windows's stat gives every file the inode number 0, so the full paths are compared instead. */
bool pim_same_file(const char *path, const char *other)
{
    char *first = pim_real_path(path);
    char *second = pim_real_path(other);
    bool same = first != NULL && second != NULL && _stricmp(first, second) == 0;
    free(first);
    free(second);
    return same;
}

char *pim_own_executable(void)
{
    char path[MAX_PATH];
    DWORD length = GetModuleFileNameA(NULL, path, sizeof path);
    return length != 0 && length < sizeof path ? pim_real_path(path) : NULL;
}

bool pim_replace_file(const char *from, const char *to)
{
    if (MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING)) {
        return true;
    }
    errno = GetLastError() == ERROR_ACCESS_DENIED ? EACCES : ENOENT;
    return false;
}

static void get_host_name(char name[HOST_NAME_BYTES])
{
    (void)GetComputerNameA(name, &(DWORD){HOST_NAME_BYTES});
}

#else

#define OPEN_FLAGS O_CLOEXEC
#define PATH_SEPARATOR ":"

char *pim_real_path(const char *path)
{
    return realpath(path, NULL);
}

bool pim_same_file(const char *path, const char *other)
{
    struct stat first;
    struct stat second;
    return stat(path, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

char *pim_own_executable(void)
{
#ifdef PIM_MACOS
    char path[PATH_MAX];
    return _NSGetExecutablePath(path, &(uint32_t){sizeof path}) == 0 ? pim_real_path(path) : NULL;
#else
    return pim_real_path("/proc/self/exe");
#endif
}

bool pim_replace_file(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

static void get_host_name(char name[HOST_NAME_BYTES])
{
    (void)gethostname(name, HOST_NAME_BYTES - 1);
}

#endif

bool pim_path_info(const char *path, pim_path_info_t *info)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return false;
    }
    *info = (pim_path_info_t){.is_folder = S_ISDIR(status.st_mode),
                              .is_regular = S_ISREG(status.st_mode),
                              .bytes = (uint64_t)status.st_size,
                              .changed = status.st_mtime};
    return true;
}

bool pim_can_read(const char *path)
{
    return access(path, R_OK) == 0;
}

static bool is_program(const char *path)
{
    pim_path_info_t info;
    return pim_path_info(path, &info) && info.is_regular && access(path, X_OK) == 0;
}

char *pim_find_program(const char *name)
{
    if (strchr(name, '/') != NULL) {
        return is_program(name) ? pim_format("%s", name) : NULL;
    }
    for (const char *rest = getenv("PATH"); rest != NULL && *rest != '\0';) {
        size_t length = strcspn(rest, PATH_SEPARATOR);
        char *path = pim_format("%.*s%s/%s", (int)length, rest, length == 0 ? "." : "", name);
        if (is_program(path)) {
            return path;
        }
        free(path);
        rest += length + (rest[length] != '\0');
    }
    return NULL;
}

char *pim_temporary_name(const char *path)
{
    static unsigned given;
    char host[HOST_NAME_BYTES] = "";
    get_host_name(host);
    return pim_format("%s.%s-%ld-%u.tmp", path, host, (long)getpid(),
                      __atomic_fetch_add(&given, 1, __ATOMIC_RELAXED));
}

FILE *pim_create_file(const char *path)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | OPEN_FLAGS, NEW_FILE_MODE);
    FILE *file = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (descriptor >= 0 && file == NULL) {
        (void)close(descriptor);
    }
    return file;
}

bool pim_touch_file(const char *path)
{
    return utime(path, NULL) == 0;
}

char *pim_read_stream(FILE *stream, size_t *bytes)
{
    char *text = NULL;
    size_t used = 0;
    for (size_t room = BUFSIZ;; room *= 2) {
        text = pim_regrow(text, room, 1);
        used += fread(text + used, 1, room - used, stream);
        if (used < room) {
            break;
        }
    }
    if (ferror(stream)) {
        free(text);
        return NULL;
    }
    text[used] = '\0';
    if (bytes != NULL) {
        *bytes = used;
    }
    return text;
}

char *pim_read_file(const char *path, size_t *bytes)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return NULL;
    }
    char *text = pim_read_stream(file, bytes);
    int cause = errno;
    (void)fclose(file);
    errno = cause;
    return text;
}

bool pim_is_terminal(FILE *stream)
{
    return isatty(fileno(stream)) != 0;
}
