#include "files.h"

#include "platform/paths.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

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
    char *text = pim_read_file(path, NULL);
    if (text == NULL) {
        pim_set_error(error, "%s: %s", path, strerror(errno));
    }
    return text;
}

bool pim_save_text(const char *path, const char *text, pim_error_t *error)
{
    char *partial = pim_temporary_name(path);
    FILE *file = fopen(partial, "wb");
    bool ok = file != NULL && fputs(text, file) != EOF;
    ok = file != NULL && fclose(file) == 0 && ok && pim_replace_file(partial, path);
    if (!ok) {
        pim_set_error(error, "cannot write %s: %s", path, strerror(errno));
        (void)remove(partial);
    }
    free(partial);
    return ok;
}
