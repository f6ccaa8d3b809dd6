#include "bank.h"

#include "platform/pages.h"
#include "platform/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define CHUNK_BYTES 4096u

static const uint8_t zeros[CHUNK_BYTES];

bool pim_bank_open(pim_bank_t *bank)
{
    bank->bytes = pim_pages_map(PIM_BANK_BYTES, PIM_BANK_BYTES);
    return bank->bytes != NULL;
}

void pim_bank_close(pim_bank_t *bank)
{
    if (bank->bytes != NULL) {
        pim_pages_unmap(bank->bytes, PIM_BANK_BYTES);
        bank->bytes = NULL;
    }
}

/* Seeking over zeros leaves holes. The last chunk is always written, to give the file its size. */
static bool write_sparse(const pim_bank_t *bank, FILE *file)
{
    for (uint32_t offset = 0; offset < PIM_BANK_BYTES; offset += CHUNK_BYTES) {
        const uint8_t *chunk = bank->bytes + offset;
        if (offset + CHUNK_BYTES < PIM_BANK_BYTES && memcmp(chunk, zeros, CHUNK_BYTES) == 0) {
            continue;
        }
        if (fseek(file, (long)offset, SEEK_SET) != 0 || fwrite(chunk, CHUNK_BYTES, 1, file) != 1) {
            return false;
        }
    }
    return true;
}

/* Gives 0 or an errno value. */
static int save_through(const pim_bank_t *bank, const char *draft, const char *path)
{
    FILE *file = pim_create_file(draft);
    if (file == NULL) {
        return errno;
    }
    int error = write_sparse(bank, file) ? 0 : errno;
    if (fclose(file) != 0 && error == 0) {
        error = errno;
    }
    if (error == 0 && !pim_replace_file(draft, path)) {
        error = errno;
    }
    if (error != 0) {
        (void)remove(draft);
    }
    return error;
}

const char *pim_bank_save(const pim_bank_t *bank, const char *path)
{
    pim_path_info_t existing;
    if (pim_path_info(path, &existing) && !existing.is_regular) {
        return "not a regular file";
    }
    char *draft = pim_temporary_name(path);
    int error = save_through(bank, draft, path);
    free(draft);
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
