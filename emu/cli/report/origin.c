#include "origin.h"

#include "platform/process.h"
#include "platform/thread.h"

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
    const char *toolchain = getenv("PIM_TOOLCHAIN");
    return toolchain != NULL && strcmp(toolchain, "upmem") == 0;
}

static void ask_compiler(void)
{
    pim_words_t command = {0};
    pim_error_t ignored;
    pim_words_add(&command, "%s", pim_origin_is_upmem(NULL) ? "dpu-upmem-dpurte-clang" : "clang");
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
                            pim_origin_is_upmem(NULL) ? REAL_SET : "RISC-V stand-in");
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
