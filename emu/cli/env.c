/* pim-emu env, and the compiler behind the stand-ins that it puts on the PATH. */
#include "cli.h"
#include "platform/paths.h"
#include "platform/strict.h"
#include "platform/words.h"
#include "toolchain/driver.h"
#include "toolchain/upmem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void export_value(const char *name, const char *value)
{
    char *word = pim_shell_word(value);
    printf("export %s=%s;\n", name, word);
    free(word);
}

/* Puts a folder first in a list separated by colons. */
static void export_first(const char *name, const char *parent, const char *folder)
{
    char *word = pim_shell_word(parent);
    printf("export %s=%s/%s\"${%s:+:$%s}\";\n", name, word, folder, name, name);
    free(word);
}

/* With these, a program finds dpu.h and -ldpu as it does an SDK that is installed in /usr. */
static void export_host_library(const char *home)
{
    export_value("UPMEM_HOME", home);
    export_value("PIM_DPU_LIBRARY", pim_host_library);
    export_first("C_INCLUDE_PATH", home, "include");
    export_first("C_INCLUDE_PATH", home, "include/dpu");
    export_first("CPLUS_INCLUDE_PATH", home, "include");
    export_first("CPLUS_INCLUDE_PATH", home, "include/dpu");
    export_first("LIBRARY_PATH", home, "lib");
    export_first("LD_LIBRARY_PATH", home, "lib");
    export_first("DYLD_LIBRARY_PATH", home, "lib");
    export_first("PKG_CONFIG_PATH", home, "share/pkgconfig");
    export_first("PYTHONPATH", pim_source_root, "emu/sdk/host/python");
}

static pim_outcome_t env(const pim_arguments_t *arguments, pim_error_t *error)
{
    if (arguments->operands.count != 0) {
        pim_set_error(error, "env takes no arguments");
        return PIM_BAD_INPUT;
    }
    const char *toolchain = getenv("PIM_TOOLCHAIN");
    bool wants_real = pim_upmem_chosen();
    char *compiler = wants_real ? pim_find_upmem_compiler(error) : NULL;
    if (wants_real && compiler == NULL) {
        return PIM_BAD_INPUT;
    }
    const char *program = pim_find_installation();
    int folder = (int)(strrchr(pim_host_library, '/') - pim_host_library);
    char *home = pim_format("%.*s/pim-upmem", folder, pim_host_library);
    export_value("PIM_EMU", program != NULL ? program : "pim-emu");
    export_host_library(home);
    export_first("PATH", home, wants_real ? "host-tools" : "stand-ins");
    if (toolchain != NULL) {
        export_value("PIM_TOOLCHAIN", toolchain);
    }
    if (wants_real) {
        export_value("PIM_UPMEM_COMPILER", compiler);
    }
    if (pim_strict()) {
        export_value("PIM_STRICT", "1");
    }
    free(compiler);
    free(home);
    return PIM_SUCCEEDED;
}

static pim_outcome_t cc(const pim_arguments_t *arguments, pim_error_t *error)
{
    return pim_drive(&arguments->operands, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_command_t pim_command_env = {
    .name = "env",
    .help = "\nWith eval \"$(pim-emu env)\", makes this shell build UPMEM applications for the\n"
            "emulator. With --toolchain upmem, kernels keep the real compiler on the PATH.",
    .run = env};

const pim_command_t pim_command_cc = {
    .name = "cc",
    .help = "ARGUMENT...\nWhat the stand-in for dpu-upmem-dpurte-clang runs.",
    .syntax = PIM_ALL_OPERANDS,
    .run = cc};
