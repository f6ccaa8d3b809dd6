/* Building a kernel for the timed engine, with the RISC-V stand-in. */
#include "toolchain.h"

#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_STACK_BYTES "1024"

static bool has_buddy_cache(const pim_build_t *build)
{
    return strcmp(build->design->name, "hwsw") == 0;
}

void pim_add_dpu_compiler(pim_words_t *command, const pim_build_t *build)
{
    pim_words_split(command, "",
                    "clang --target=riscv32-unknown-elf -march=rv32im_zba_zbb -mno-relax "
                    "-ffreestanding -nostdlibinc -ffunction-sections -fdata-sections -D__DPU__ "
                    "-D__DPU -Werror=implicit-function-declaration -Wno-atomic-alignment");
    pim_words_add(command, "-D__dpu_%s__", build->v1b ? "v1B" : "v1A");
    pim_words_split(command, "", has_buddy_cache(build) ? "-D__dpu_buddy_cache__" : "");
    pim_add_includes(command, "-isystem", "emu/sdk/dpu/include emu/sdk/dpu/libc include");
}

void pim_begin_dpu_link(pim_recipe_t *recipe, const pim_build_t *build)
{
    pim_words_t *link = &recipe->link;
    pim_words_split(link, "", "ld.lld -melf32lriscv --gc-sections");
    pim_words_add(link, "--defsym=NR_TASKLETS=%u", build->tasklets);
    pim_words_add(link, "--defsym=__pim_v1b=%d", build->v1b);
    pim_words_add(link, "--defsym=__pim_buddy_cache=%d", has_buddy_cache(build));
    const char *usual = pim_definition(&build->flags, "STACK_SIZE_DEFAULT");
    usual = usual != NULL ? usual : DEFAULT_STACK_BYTES;
    pim_words_add(link, "--defsym=STACK_SIZE_DEFAULT=%s", usual);
    char *total = pim_format("--defsym=__pim_stack_bytes=0");
    for (uint32_t id = 0; id < build->tasklets; id++) {
        char *name = pim_format("STACK_SIZE_TASKLET_%u", id);
        const char *own = pim_definition(&build->flags, name);
        if (own != NULL) {
            pim_words_add(link, "--defsym=%s=%s", name, own);
        }
        char *longer = pim_format("%s + (%s)", total, own != NULL ? own : usual);
        free(total);
        total = longer;
        free(name);
    }
    pim_words_take(link, total);
    pim_words_add(link, "--script=%s/emu/sdk/dpu/dpu.ld", pim_source_root);
}

/* As an archive, so that a program may bring its own allocator or its own memcpy. */
void pim_end_dpu_link(pim_recipe_t *recipe, const pim_build_t *build)
{
    pim_words_t compiler = {0};
    pim_add_dpu_compiler(&compiler, build);
    pim_words_add(&compiler, "-O2");
    pim_words_add(&recipe->link, "--start-lib");
    pim_recipe_add_own(recipe, &compiler, "emu/sdk/dpu", PIM_RUNTIME_SOURCES " " PIM_LIBC_SOURCES);
    pim_words_add(&compiler, "-DNR_TASKLETS=%u", build->tasklets);
    pim_add_allocator_flags(&compiler, build);
    pim_add_includes(&compiler, "-I", "src/dpu");
    pim_recipe_add_own(recipe, &compiler, "src", build->design->sources);
    pim_recipe_add_own(recipe, &compiler, "src", "dpu/hal_port.c");
    pim_words_add(&recipe->link, "--end-lib");
    pim_words_free(&compiler);
}

pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error)
{
    char *folder = pim_scratch_create(error);
    if (folder == NULL) {
        return NULL;
    }
    pim_recipe_t recipe = {.folder = folder};
    pim_words_t compiler = {0};
    pim_add_dpu_compiler(&compiler, build);
    pim_words_add(&compiler, "-O2");
    pim_add_includes(&compiler, "-idirafter", "src/dpu");
    pim_begin_dpu_link(&recipe, build);
    pim_add_kernel(&recipe, &compiler, build);
    pim_end_dpu_link(&recipe, build);
    pim_words_free(&compiler);

    char *path = pim_format("%s/kernel", folder);
    pim_program_t *program = pim_cook_kernel(&recipe, error) ? pim_program_open(path, error) : NULL;
    free(path);
    pim_scratch_remove(folder);
    return program;
}
