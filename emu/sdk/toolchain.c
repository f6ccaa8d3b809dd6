#include "toolchain.h"

#include "toolchain_config.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_STACK_BYTES "1024"
#define STACK_FLAG "-DSTACK_SIZE_DEFAULT="

const pim_design_t pim_designs[] = {PIM_DESIGNS, {NULL, NULL, NULL}};
const char pim_source_root[] = PIM_SOURCE_ROOT;

const pim_design_t *pim_design_named(const char *name)
{
    for (const pim_design_t *design = pim_designs; design->name != NULL; design++) {
        if (strcmp(design->name, name) == 0) {
            return design;
        }
    }
    return NULL;
}

void pim_build_free(pim_build_t *build)
{
    pim_words_free(&build->sources);
    pim_words_free(&build->flags);
}

static void add_common_flags(pim_words_t *command, const pim_build_t *build)
{
    pim_words_add(command, "-DNR_TASKLETS=%u", build->tasklets);
    pim_words_append(command, &build->flags);
    pim_words_split(command, "-I" PIM_SOURCE_ROOT "/", "include emu/sdk/include");
    pim_words_split(command, "-I" PIM_SOURCE_ROOT "/src/", build->design->includes);
}

static const char *stack_bytes(const pim_build_t *build)
{
    const char *bytes = DEFAULT_STACK_BYTES;
    for (size_t index = 0; index < build->flags.count; index++) {
        if (strncmp(build->flags.items[index], STACK_FLAG, strlen(STACK_FLAG)) == 0) {
            bytes = build->flags.items[index] + strlen(STACK_FLAG);
        }
    }
    return bytes;
}

static bool link_timed(const pim_build_t *build, const char *output, pim_error_t *error)
{
    bool buddy_cache = strcmp(build->design->name, "hwsw") == 0;
    pim_words_t command = {0};
    pim_words_split(&command, "",
                    "clang --target=riscv32-unknown-elf -march=rv32im_zba_zbb -mno-relax -O2 "
                    "-ffreestanding -nostdlibinc -ffunction-sections -fdata-sections -D__DPU__ "
                    "-Werror=implicit-function-declaration -nostdlib -fuse-ld=lld -Wl,--gc-sections");
    pim_words_add(&command, "-D__dpu_%s__", build->v1b ? "v1B" : "v1A");
    pim_words_split(&command, "", buddy_cache ? "-D__dpu_buddy_cache__" : "");
    add_common_flags(&command, build);
    pim_words_split(&command, "-I" PIM_SOURCE_ROOT "/", "src/dpu emu/sdk/libc");
    pim_words_add(&command,
                  "-Wl,--defsym=NR_TASKLETS=%u,--defsym=STACK_SIZE_DEFAULT=%s,"
                  "--defsym=__pim_v1b=%d,--defsym=__pim_buddy_cache=%d",
                  build->tasklets, stack_bytes(build), build->v1b, buddy_cache);
    pim_words_add(&command, "-T%s/emu/sdk/dpu.ld", pim_source_root);
    pim_words_append(&command, &build->sources);
    pim_words_split(&command, PIM_SOURCE_ROOT "/src/", build->design->sources);
    pim_words_split(&command, PIM_SOURCE_ROOT "/src/", "dpu/hal_port.c");
    pim_words_split(&command, PIM_SOURCE_ROOT "/emu/sdk/",
                    "libc/divide.c libc/start.c libc/string.c runtime/alloc.c runtime/sync.c");
    pim_words_add(&command, "-o%s", output);
    bool linked = pim_spawn(&command, error);
    pim_words_free(&command);
    return linked;
}

pim_program_t *pim_build_timed(const pim_build_t *build, pim_error_t *error)
{
    char *folder = pim_scratch_create(error);
    if (folder == NULL) {
        return NULL;
    }
    char *path = pim_format("%s/kernel", folder);
    pim_program_t *program = link_timed(build, path, error) ? pim_program_open(path, error) : NULL;
    free(path);
    pim_scratch_remove(folder);
    return program;
}

static pim_words_t native_compiler(const pim_build_t *build)
{
    pim_words_t command = {0};
    const char *compiler = getenv("CC");
    pim_words_split(&command, "", compiler != NULL && *compiler != '\0' ? compiler : "cc");
    pim_words_split(&command, "", "-O1 -g -fno-omit-frame-pointer -pthread -D_DEFAULT_SOURCE");
    if (build->sanitizer != NULL) {
        pim_words_add(&command, "-fsanitize=%s", build->sanitizer);
    }
    add_common_flags(&command, build);
    pim_words_split(&command, "-I" PIM_SOURCE_ROOT "/", "emu emu/native src");
    return command;
}

/* Compiles each source with one more flag, and adds its object to the link command. */
static bool compile_native(const pim_build_t *build, const pim_words_t *sources, const char *flag,
                           const char *folder, pim_words_t *link, pim_error_t *error)
{
    bool compiled = true;
    for (size_t index = 0; compiled && index < sources->count; index++) {
        pim_words_t command = native_compiler(build);
        pim_words_add(link, "%s/%zu.o", folder, link->count);
        pim_words_add(&command, "%s", flag);
        pim_words_add(&command, "-c");
        pim_words_add(&command, "%s", sources->items[index]);
        pim_words_add(&command, "-o%s", link->items[link->count - 1]);
        compiled = pim_spawn(&command, error);
        pim_words_free(&command);
    }
    return compiled;
}

bool pim_build_native(const pim_build_t *build, const char *folder, pim_error_t *error)
{
    pim_words_t allocator = {0};
    pim_words_split(&allocator, PIM_SOURCE_ROOT "/src/", build->design->sources);
    pim_words_t link = native_compiler(build);
    pim_words_split(&link, PIM_SOURCE_ROOT "/emu/",
                    PIM_NATIVE_SOURCES " sdk/runtime/alloc.c sdk/runtime/native.c sdk/runtime/sync.c");
    pim_words_add(&link, "-o%s/kernel", folder);
    bool built = compile_native(build, &build->sources, "-Dmain=pim_kernel_main", folder, &link, error) &&
                 compile_native(build, &allocator, "-include" PIM_SOURCE_ROOT "/emu/native/unwrapped.h",
                                folder, &link, error) &&
                 pim_spawn(&link, error);
    pim_words_free(&allocator);
    pim_words_free(&link);
    return built;
}
