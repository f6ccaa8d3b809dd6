/* pim-emu env, and the compiler behind the stand-ins that it puts on the PATH. */
#include "cli.h"
#include "toolchain/driver.h"

#include <stdio.h>

/* In single quotes, for a POSIX shell. */
static void print_export(const char *name, const char *value, const char *rest)
{
    printf("export %s='", name);
    for (; *value != '\0'; value++) {
        printf(*value == '\'' ? "'\\''" : "%c", *value);
    }
    printf("'%s;\n", rest);
}

static pim_outcome_t env(const pim_arguments_t *arguments, pim_error_t *error)
{
    if (arguments->operands.count != 0) {
        pim_set_error(error, "env takes no arguments");
        return PIM_BAD_INPUT;
    }
    const char *program = pim_find_installation();
    print_export("PIM_EMU", program != NULL ? program : "pim-emu", "");
    print_export("PIM_DPU_LIBRARY", pim_host_library, "");
    print_export("PYTHONPATH", pim_source_root,
                 "/emu/sdk/host/python\"${PYTHONPATH:+:$PYTHONPATH}\"");
    print_export("PATH", pim_source_root, "/emu/toolchain/bin:\"$PATH\"");
    return PIM_SUCCEEDED;
}

static pim_outcome_t cc(const pim_arguments_t *arguments, pim_error_t *error)
{
    return pim_drive(&arguments->operands, error) ? PIM_SUCCEEDED : PIM_RUN_FAILED;
}

const pim_command_t pim_command_env = {
    .name = "env",
    .help = "\nWith eval \"$(pim-emu env)\", puts stand-ins for dpu-upmem-dpurte-clang and\n"
            "dpu-pkg-config on this shell's PATH.",
    .run = env};

const pim_command_t pim_command_cc = {
    .name = "cc",
    .help = "ARGUMENT...\nWhat the stand-in for dpu-upmem-dpurte-clang runs.",
    .syntax = PIM_ALL_OPERANDS,
    .run = cc};
