/* Finding a gdb that knows the stand-in's instruction set, and starting it. */
#include "platform/process.h"
#include "state.h"
#include "timed/lines.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The shell splits $PIM_GDB_FLAGS, so that the user may quote in it. */
#define SHELL_SCRIPT "eval 'exec \"$0\" \"$@\"' \"$PIM_GDB_FLAGS\""

/* gdb's first commands, as a format for the socket's path. */
#define SCRIPT                                                                                     \
    /* gdb would otherwise take the program for Linux's, and step it by setting breakpoints. */    \
    "set osabi none\n" /* gdb then reads instructions from the file. The engine has them only in   \
                          decoded form. */                                                         \
    "set trust-readonly-sections on\n"                                                             \
    "set may-call-functions off\n"                                                                 \
    "set print thread-events off\n" /* NULL would be shown as the address of the first variable in \
                                       MRAM. */                                                    \
    "set print symbol off\n"        /* A host's next program is a file of this machine too. */     \
    "set sysroot\n"                                                                                \
    "skip -gfile emu/sdk/dpu/*/*\n"                                                                \
    "handle SIGABRT SIGSTOP nopass\n"                                                              \
    "target remote %s\n" /* Tasklets run the same code, so `next` would mostly end at another      \
                            one's breakpoint. */                                                   \
    "set scheduler-locking step\n" /* This makes `break LINE` mean a line of main's file, and not  \
                                      of the runtime's. */                                         \
    "list main\n"

static bool knows_risc_v(const char *gdb)
{
    pim_words_t command = {0};
    pim_words_add(&command, "%s", gdb);
    pim_words_split(&command, "", "-nx -batch -ex");
    pim_words_add(&command, "set architecture riscv:rv32");
    pim_error_t ignored;
    char *said;
    bool knows = pim_spawn_quietly(&command, &said, &ignored);
    free(said);
    pim_words_free(&command);
    return knows;
}

static const char *choose_gdb(pim_error_t *error)
{
    const char *chosen = getenv("PIM_GDB");
    if (chosen != NULL && *chosen != '\0') {
        pim_set_error(error, "PIM_GDB: %s is no gdb that knows 32-bit RISC-V", chosen);
        return knows_risc_v(chosen) ? chosen : NULL;
    }
    static const char *const names[] = {"gdb-multiarch", "gdb", "riscv64-elf-gdb",
                                        "riscv64-unknown-elf-gdb"};
    for (size_t index = 0; index < sizeof names / sizeof names[0]; index++) {
        if (knows_risc_v(names[index])) {
            return names[index];
        }
    }
    pim_set_error(error, "no gdb on the PATH knows 32-bit RISC-V, which the stand-in compiles to. "
                         "Install gdb-multiarch, or name such a gdb in PIM_GDB");
    return NULL;
}

bool pim_gdb_find(pim_words_t *command, const pim_words_t *arguments, pim_error_t *error)
{
    const char *gdb = choose_gdb(error);
    if (gdb != NULL) {
        pim_words_add(command, "%s", gdb);
        pim_words_append(command, arguments);
    }
    return gdb != NULL;
}

char *pim_gdb_program_path(const pim_debugger_t *debugger)
{
    return pim_format("%s/kernel%u", debugger->folder, debugger->programs);
}

/* gdb would comment on some of the commands if they were arguments and not in a file. */
static bool write_script(const char *path, const char *socket)
{
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        return false;
    }
    (void)fprintf(file, SCRIPT, socket);
    return fclose(file) == 0;
}

static bool start(pim_debugger_t *debugger, const char *program, pim_error_t *error)
{
    char *script = pim_format("%s/script", debugger->folder);
    char *socket = pim_format("%s/socket", debugger->folder);
    pim_words_t command = {0};
    pim_words_split(&command, "", "/bin/sh -c");
    pim_words_add(&command, SHELL_SCRIPT);
    pim_words_add(&command, "%s", debugger->command.items[0]);
    pim_words_add(&command, "-quiet");
    pim_words_add(&command, "-se=%s", program);
    pim_words_add(&command, "-command=%s", script);
    for (size_t index = 1; index < debugger->command.count; index++) {
        pim_words_add(&command, "%s", debugger->command.items[index]);
    }
    (void)fflush(NULL);
    if (write_script(script, socket) || pim_fail(error, "%s: %s", script, strerror(errno))) {
        debugger->channel = pim_channel_open(socket, &command, error);
    }
    pim_words_free(&command);
    free(socket);
    free(script);
    debugger->acknowledges = true;
    return debugger->channel != NULL;
}

bool pim_gdb_give_program(pim_debugger_t *debugger, pim_error_t *error)
{
    if (debugger->folder == NULL && (debugger->folder = pim_scratch_create(error)) == NULL) {
        return false;
    }
    debugger->programs++;
    char *path = pim_gdb_program_path(debugger);
    bool ok = pim_program_save(debugger->dpu->program, path) ||
              pim_fail(error, "%s: %s", path, strerror(errno));
    ok = ok && (debugger->channel != NULL || start(debugger, path, error));
    free(path);
    return ok;
}

void pim_gdb_part(pim_debugger_t *debugger)
{
    bool ok = debugger->channel == NULL || pim_channel_close(debugger->channel);
    debugger->channel = NULL;
    if (debugger->folder != NULL) {
        pim_scratch_remove(debugger->folder);
        debugger->folder = NULL;
    }
    debugger->gdb = ok ? QUIT : FAILED;
    pim_set_error(&debugger->failure, "gdb failed");
}
