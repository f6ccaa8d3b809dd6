/* pim-emu run, on the native engine: the kernel becomes a host program, and that is run. */
#include "run.h"
#include "toolchain/native.h"

#include <string.h>

/* The options of sdk/dpu/native/native_main.c. */
static void add_options(pim_words_t *command, const pim_run_t *run)
{
    if (run->native.seeded) {
        pim_words_add(command, "--seed=%llu", (unsigned long long)run->native.seed);
    }
    if (run->native.failing_allocation != 0) {
        pim_words_add(command, "--fail-allocation=%llu",
                      (unsigned long long)run->native.failing_allocation);
    }
    if (run->native.leaks) {
        pim_words_add(command, "--leaks");
    }
    if (run->stats) {
        pim_words_add(command, "--stats");
    }
    if (run->load_image != NULL) {
        pim_words_add(command, "--load-mram=%s", run->load_image);
    }
    if (run->save_image != NULL) {
        pim_words_add(command, "--save-mram=%s", run->save_image);
    }
    if (run->record != NULL) {
        pim_words_add(command, "--record=%s", run->record);
    }
}

/* A path that names no folder would be looked up on the PATH. */
static char *program_path(const pim_run_t *run, const char *scratch)
{
    if (run->build.output == NULL) {
        return pim_format("%s/kernel", scratch);
    }
    return pim_format("%s%s", strchr(run->build.output, '/') != NULL ? "" : "./",
                      run->build.output);
}

bool pim_run_native(const pim_run_t *run, pim_error_t *error)
{
    char *scratch = pim_scratch_create(error);
    if (scratch == NULL) {
        return false;
    }
    pim_words_t command = {0};
    pim_words_take(&command, program_path(run, scratch));
    add_options(&command, run);
    bool ok = pim_build_host_program(&run->build, scratch, command.items[0], error);
    for (uint64_t index = 0; ok && index < run->dpus; index++) {
        ok = pim_spawn(&command, error);
        if (!ok && run->build.sanitizer == NULL &&
            strstr(error->text, PIM_STOPPED_BY_SIGNAL) != NULL) {
            pim_add_error(error, "; --sanitize address may show why");
        }
    }
    pim_words_free(&command);
    pim_scratch_remove(scratch);
    return ok;
}
