#include "bank.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHUNK_BYTES 4096u
#define NEW_FILE_MODE 0666

static const uint8_t zeros[CHUNK_BYTES];

bool pim_bank_open(pim_bank_t *bank)
{
    void *bytes = mmap(NULL, PIM_BANK_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    bank->bytes = bytes != MAP_FAILED ? bytes : NULL;
#ifdef MADV_NOHUGEPAGE
    if (bank->bytes != NULL) {
        (void)madvise(bytes, PIM_BANK_BYTES, MADV_NOHUGEPAGE); /* or one byte would cost 2 MiB */
    }
#endif
    return bank->bytes != NULL;
}

void pim_bank_close(pim_bank_t *bank)
{
    if (bank->bytes != NULL) {
        (void)munmap(bank->bytes, PIM_BANK_BYTES);
        bank->bytes = NULL;
    }
}

/* Gives 0 or an errno value. */
static int write_sparse(const pim_bank_t *bank, int file)
{
    for (uint32_t offset = 0; offset < PIM_BANK_BYTES; offset += CHUNK_BYTES) {
        if (memcmp(bank->bytes + offset, zeros, CHUNK_BYTES) != 0) {
            ssize_t written = pwrite(file, bank->bytes + offset, CHUNK_BYTES, (off_t)offset);
            if (written != (ssize_t)CHUNK_BYTES) {
                return written < 0 ? errno : ENOSPC;
            }
        }
    }
    return ftruncate(file, PIM_BANK_BYTES) == 0 ? 0 : errno;
}

const char *pim_bank_save(const pim_bank_t *bank, const char *path)
{
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        return "not a regular file";
    }
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%s.%ld.tmp", path, (long)getpid()) >= (int)sizeof draft) {
        return strerror(ENAMETOOLONG);
    }
    int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (file < 0) {
        return strerror(errno);
    }
    int error = write_sparse(bank, file);
    if (close(file) != 0 && error == 0) {
        error = errno;
    }
    if (error == 0 && rename(draft, path) != 0) {
        error = errno;
    }
    if (error != 0) {
        (void)unlink(draft);
    }
    return error != 0 ? strerror(error) : NULL;
}

/* Writes only what differs, so that pages of zeros stay untouched. */
static void update_chunk(uint8_t *to, const uint8_t *from)
{
    if (memcmp(to, from, CHUNK_BYTES) != 0) {
        memcpy(to, from, CHUNK_BYTES);
    }
}

static const char *read_image(pim_bank_t *bank, FILE *file)
{
    for (uint32_t offset = 0; offset < PIM_BANK_BYTES && !feof(file); offset += CHUNK_BYTES) {
        uint8_t chunk[CHUNK_BYTES] = {0};
        if (fread(chunk, 1, CHUNK_BYTES, file) < CHUNK_BYTES && ferror(file)) {
            return strerror(errno);
        }
        update_chunk(bank->bytes + offset, chunk);
    }
    return fgetc(file) == EOF ? NULL : "larger than the 64 MiB of a bank";
}

const char *pim_bank_load(pim_bank_t *bank, const char *path)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return strerror(errno);
    }
    pim_bank_t image;
    if (!pim_bank_open(&image)) {
        (void)fclose(file);
        return strerror(ENOMEM);
    }
    const char *cause = read_image(&image, file);
    for (uint32_t offset = 0; cause == NULL && offset < PIM_BANK_BYTES; offset += CHUNK_BYTES) {
        update_chunk(bank->bytes + offset, image.bytes + offset);
    }
    pim_bank_close(&image);
    (void)fclose(file);
    return cause;
}
