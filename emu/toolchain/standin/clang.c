#include "clang.h"

#include "passes.h"
#include "platform/process.h"
#include "platform/thread.h"
#include "toolchain/cache.h"
#include "toolchain/text.h"

#include <stdlib.h>
#include <string.h>

#define OLDEST_CLANG 14

/* A DPU has pointers of 32 bits and a `long` of 64, and no RISC-V ABI has both. RenderScript has,
 * up to clang 19, and so has SPIR. That refuses variable-length arrays unless OpenMP's loops are
 * allowed, and has no thread-local variables: they get a section, by which spir.c finds them. */
#define LAST_WITH_RENDERSCRIPT 19
#define RENDERSCRIPT                                                                               \
    "--target=renderscript32-none-eabi -U__RENDERSCRIPT__ -U__arm__ -U__arm -U__ARM_ARCH "         \
    "-U__ARMEL__ -U__ARM_EABI__"
#define SPIR                                                                                       \
    "--target=spir-none-elf -Xclang -fdefault-calling-conv=cdecl -U__SPIR__ -U__SPIR -USPIR "      \
    "-U__SPIR32__ -U__SPIR32 -USPIR32 -fopenmp-simd -D_Thread_local=__thread "                     \
    "-D__thread=__attribute__((__section__(\"" PIM_THREAD_LOCAL_SECTION "\")))"

/* Homebrew keeps its clang off the PATH, where Apple's is, which has no RISC-V target. */
static const char candidates[] =
    "clang clang-19 clang-18 clang-17 clang-16 clang-15 clang-14 "
    "/opt/homebrew/opt/llvm@19/bin/clang /usr/local/opt/llvm@19/bin/clang "
    "/opt/homebrew/opt/llvm/bin/clang /usr/local/opt/llvm/bin/clang clang-22 clang-21 clang-20";

static char *clang;
static char *linker;
static long version;

/* What a compiler prints about itself, or "" if it fails; the caller frees it. */
static char *ask(const pim_words_t *command)
{
    char *path = pim_cache_path(PIM_CACHED_ANSWER, command, "");
    char *answer = pim_cache_has(path) ? pim_read_file(path, NULL) : NULL;
    if (answer == NULL) {
        pim_error_t ignored;
        if (pim_spawn_quietly(command, &answer, &ignored)) {
            pim_cache_store(path, answer, strlen(answer));
        } else {
            *answer = '\0';
        }
    }
    free(path);
    return answer;
}

/* 0 unless it is a clang that can generate RISC-V code. */
static long usable_version(const char *path)
{
    pim_words_t command = {0};
    pim_words_add(&command, "%s", path);
    pim_words_split(&command, "", "-v -print-targets");
    char *answer = ask(&command);
    const char *number = strstr(answer, "clang version ");
    long found = number != NULL && strstr(answer, " riscv32 ") != NULL
                     ? strtol(number + strlen("clang version "), NULL, 10)
                     : 0;
    free(answer);
    pim_words_free(&command);
    return found >= OLDEST_CLANG ? found : 0;
}

/* Prefers the lld beside clang, since an older lld may not be able to read that clang's bitcode. */
static char *find_linker(void)
{
    char *real = pim_real_path(clang);
    pim_words_t names = {0};
    if (real != NULL) {
        pim_words_add(&names, "%.*s/ld.lld", (int)(strrchr(real, '/') - real), real);
    }
    pim_words_add(&names, "ld.lld-%ld", version);
    pim_words_split(&names, "", "ld.lld /opt/homebrew/opt/lld/bin/ld.lld");
    pim_words_split(&names, "", "/usr/local/opt/lld/bin/ld.lld");
    char *found = NULL;
    for (size_t index = 0; found == NULL && index < names.count; index++) {
        found = pim_find_program(names.items[index]);
    }
    pim_words_free(&names);
    free(real);
    return found;
}

static const char *chosen_by_user(void)
{
    const char *name = getenv("PIM_CLANG");
    return name != NULL && *name != '\0' ? name : NULL;
}

/* Takes the first that has RenderScript, or else the first that will do. */
static void search(void)
{
    pim_words_t names = {0};
    if (chosen_by_user() != NULL) {
        pim_words_add(&names, "%s", chosen_by_user());
    } else {
        pim_words_split(&names, "", candidates);
    }
    for (size_t index = 0; index < names.count; index++) {
        char *path = pim_find_program(names.items[index]);
        bool is_new = path != NULL && (clang == NULL || !pim_same_file(path, clang));
        long found = is_new ? usable_version(path) : 0;
        if (found != 0 && (clang == NULL || found <= LAST_WITH_RENDERSCRIPT)) {
            free(clang);
            clang = path;
            version = found;
        } else {
            free(path);
        }
        if (clang != NULL && version <= LAST_WITH_RENDERSCRIPT) {
            break;
        }
    }
    pim_words_free(&names);
    linker = clang != NULL ? find_linker() : NULL;
}

bool pim_find_clang(pim_error_t *error)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, search);
    if (clang == NULL && chosen_by_user() != NULL) {
        return pim_fail(error,
                        "PIM_CLANG is %s, which is no clang %d or later with a RISC-V target",
                        chosen_by_user(), OLDEST_CLANG);
    }
    if (clang == NULL) {
        return pim_fail(error,
                        "the timed engine needs clang %d or later with a RISC-V target, which "
                        "Apple's lacks. Install one (apt install clang lld, or brew install "
                        "llvm@19 lld), or name it in PIM_CLANG",
                        OLDEST_CLANG);
    }
    return linker != NULL ||
           pim_fail(error, "the timed engine needs ld.lld (apt install lld, or brew install lld)");
}

bool pim_front_end_is_spir(void)
{
    return version > LAST_WITH_RENDERSCRIPT;
}

void pim_add_front_end(pim_words_t *command)
{
    pim_words_add(command, "%s", clang);
    pim_words_split(command, "", pim_front_end_is_spir() ? SPIR : RENDERSCRIPT);
    pim_words_split(command, "",
                    "-fsigned-char -fomit-frame-pointer -ftls-model=local-exec -D__riscv");
}

/* Newer clangs would merge neighbouring variables into one, which hides their names and bounds. */
void pim_add_back_end(pim_words_t *command)
{
    pim_words_add(command, "%s", clang);
    pim_words_split(command, "",
                    "--target=riscv32-unknown-elf -march=rv32im_zba_zbb -mno-relax "
                    "-ffixed-x24 -ffixed-x25 -ffixed-x26 -ffixed-x27 "
                    "-ffunction-sections -fdata-sections -Qunused-arguments "
                    "-mllvm -enable-global-merge=false");
}

/* RenderScript's IR is ARM's, and SPIR's is made so. */
void pim_add_optimiser(pim_words_t *command)
{
    pim_words_add(command, "%s", clang);
    pim_words_add(command, "--target=armv7-none-eabi");
}

void pim_add_linker(pim_words_t *command)
{
    pim_words_add(command, "%s", linker);
    pim_words_add(command, "-melf32lriscv");
}
