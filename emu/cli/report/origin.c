#include "origin.h"

#include "platform/process.h"
#include "platform/thread.h"
#include "toolchain/standin/clang.h"
#include "toolchain/upmem.h"

#include <stdlib.h>
#include <string.h>

#define REAL_SET "UPMEM DPU"

static char compiler[256] = "unknown";

static const char *text_of(const cJSON *result, const char *key)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(result, key));
    return text != NULL ? text : "unknown";
}

bool pim_origin_is_upmem(const cJSON *result)
{
    if (result != NULL) {
        return strcmp(text_of(result, "instruction_set"), REAL_SET) == 0;
    }
    return pim_upmem_chosen();
}

/* The compiler that builds kernels now, for the caller to free; NULL if there is none. */
static char *find_compiler(void)
{
    pim_error_t ignored;
    if (pim_upmem_chosen()) {
        return pim_find_upmem_compiler(&ignored);
    }
    if (!pim_find_clang(&ignored)) {
        return NULL;
    }
    pim_words_t command = {0};
    pim_add_back_end(&command);
    char *program = pim_format("%s", command.items[0]);
    pim_words_free(&command);
    return program;
}

static void ask_compiler(void)
{
    char *program = find_compiler();
    if (program == NULL) {
        return;
    }
    pim_words_t command = {0};
    pim_error_t ignored;
    pim_words_take(&command, program);
    pim_words_add(&command, "--version");
    char *answer = pim_spawn_output(&command, &ignored);
    if (answer != NULL) {
        (void)snprintf(compiler, sizeof compiler, "%.*s", (int)strcspn(answer, "\n"), answer);
    }
    free(answer);
    pim_words_free(&command);
}

void pim_origin_add(cJSON *result)
{
    static pim_os_once_t once = PIM_OS_ONCE_INIT;
    pim_os_once(&once, ask_compiler);
    cJSON_AddStringToObject(result, "version", PIM_VERSION);
    cJSON_AddStringToObject(result, "compiler", compiler);
    cJSON_AddStringToObject(result, "instruction_set",
                            pim_upmem_chosen() ? REAL_SET : "RISC-V stand-in");
}

bool pim_origin_is_recorded(const cJSON *result)
{
    return cJSON_HasObjectItem(result, "version");
}

char *pim_origin_text(const cJSON *result)
{
    if (!pim_origin_is_recorded(result)) {
        return pim_format("pim-malloc 0.2, which did not record its compiler; instruction set: "
                          "RISC-V stand-in");
    }
    return pim_format("pim-malloc %s; compiler: %s; instruction set: %s",
                      text_of(result, "version"), text_of(result, "compiler"),
                      text_of(result, "instruction_set"));
}
