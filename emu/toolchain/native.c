/* Building a kernel for the native engine. */
#include "native.h"

#include "native/unwrapped_flags.h"
#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

bool pim_build_host_program(const pim_build_t *build, const char *folder, const char *output,
                            pim_error_t *error)
{
    pim_recipe_t recipe = {.folder = folder};
    const char *name = getenv("CC");
    pim_words_t ours = {0};
    pim_words_split(&ours, "", name != NULL && *name != '\0' ? name : "cc");
    pim_words_split(&ours, "", "-O1 -g -fno-omit-frame-pointer -pthread");
    if (build->sanitizer != NULL) {
        pim_words_add(&ours, "-fsanitize=%s", build->sanitizer);
    }
    pim_words_append(&recipe.link, &ours);
    pim_words_add(&recipe.link, "-Wl,--wrap=exit");
    pim_words_add(&ours, "-D_DEFAULT_SOURCE");

    pim_words_t users = {0};
    pim_words_append(&users, &ours);
    pim_words_add(&users, "-Dmain=pim_kernel_main");
    pim_add_includes(&users, "-isystem", "include emu/sdk/dpu/include");
    pim_add_includes(&users, "-idirafter", "emu emu/native src");
    pim_add_kernel(&recipe, &users, build);
    pim_words_free(&users);

    pim_words_t launcher = {0};
    pim_words_append(&launcher, &ours);
    pim_words_add(&launcher, "-DNR_TASKLETS=%u", build->tasklets);
    if (build->sanitizer != NULL && strcmp(build->sanitizer, "address") == 0) {
        pim_words_add(&launcher, "-DCHECK_BLOCKS=true");
    }
    pim_add_includes(&launcher, "-I", "include emu/sdk/dpu/include emu emu/native src");
    pim_recipe_add_own(&recipe, &launcher, "emu/sdk/dpu", "native/native_main.c");
    pim_words_free(&launcher);

    pim_add_allocator_flags(&ours, build);
    pim_add_includes(&ours, "-I", "include emu/sdk/dpu/include emu emu/native src");
    pim_recipe_add_own(&recipe, &ours, "emu", PIM_NATIVE_SOURCES);
    pim_recipe_add_own(&recipe, &ours, "emu/sdk/dpu", PIM_RUNTIME_SOURCES " native/native.c");
    if (build->sanitizer != NULL && strcmp(build->sanitizer, "thread") == 0) {
        pim_recipe_add_own(&recipe, &ours, "emu", "native/word_races.c");
        pim_words_split(&recipe.link, "-Wl,--wrap=__tsan_write", "1 2 4");
    }
    pim_words_split(&ours, "", PIM_UNWRAPPED_FLAGS);
    pim_recipe_add_own(&recipe, &ours, "src", build->design->sources);
    pim_words_free(&ours);
    return pim_recipe_cook(&recipe, output, error);
}
