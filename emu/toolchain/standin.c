/* Building a kernel for the timed engine, with the RISC-V stand-in. */
#include "toolchain.h"

#include "standin/clang.h"
#include "standin/compile.h"
#include "standin/link.h"
#include "upmem.h"

#include <stdlib.h>

pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error)
{
    if (pim_upmem_chosen()) {
        return pim_build_upmem(build, build->output, error);
    }
    char *folder = pim_find_clang(error) ? pim_scratch_create(error) : NULL;
    if (folder == NULL) {
        return NULL;
    }
    pim_recipe_t recipe = {.folder = folder};
    pim_program_t *program = NULL;
    if (pim_begin_standin_link(&recipe, build, error)) {
        pim_words_t compiler = {0};
        pim_add_standin_compiler(&compiler, build);
        pim_words_split(&compiler, "", build->output != NULL ? "-O2" : "-O2 -gline-tables-only");
        pim_add_includes(&compiler, "-idirafter", "src/dpu");
        pim_add_kernel(&recipe, &compiler, build);
        pim_words_free(&compiler);

        char *scratch = pim_format("%s/kernel", folder);
        const char *path = build->output != NULL ? build->output : scratch;
        if (pim_end_standin_link(&recipe, build, path, error)) {
            program = pim_open_linked(path, error);
        }
        free(scratch);
    }
    pim_scratch_remove(folder);
    return program;
}
