#include "files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void pim_draft_open(pim_draft_t *draft)
{
    draft->out = open_memstream(&draft->text, &draft->bytes);
    if (draft->out == NULL) {
        perror("pim-emu");
        exit(EXIT_FAILURE);
    }
}

char *pim_draft_close(pim_draft_t *draft)
{
    if (ferror(draft->out) || fclose(draft->out) != 0) {
        perror("pim-emu");
        exit(EXIT_FAILURE);
    }
    return draft->text;
}

char *pim_load_text(const char *path, pim_error_t *error)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        pim_set_error(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    pim_draft_t draft;
    char chunk[BUFSIZ];
    pim_draft_open(&draft);
    while (!feof(file) && !ferror(file)) {
        (void)fwrite(chunk, 1, fread(chunk, 1, sizeof chunk, file), draft.out);
    }
    bool ok = !ferror(file) || pim_fail(error, "%s: %s", path, strerror(errno));
    char *text = pim_draft_close(&draft);
    (void)fclose(file);
    if (!ok) {
        free(text);
    }
    return ok ? text : NULL;
}

bool pim_save_text(const char *path, const char *text, pim_error_t *error)
{
    char *partial = pim_format("%s.%ld.part", path, (long)getpid());
    FILE *file = fopen(partial, "wb");
    bool ok = file != NULL && fputs(text, file) != EOF;
    ok = file != NULL && fclose(file) == 0 && ok && rename(partial, path) == 0;
    if (!ok) {
        pim_set_error(error, "cannot write %s: %s", path, strerror(errno));
        (void)unlink(partial);
    }
    free(partial);
    return ok;
}
