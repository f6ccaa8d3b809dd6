/* What the environment and an allocation's profile ask for. */
#include "host.h"
#include "platform/words.h"

#include <ctype.h>

static bool read_number(const char *text, int base, uint64_t *value)
{
    char *end;
    *value = strtoull(text, &end, base);
    return isdigit((unsigned char)*text) && *end == '\0';
}

uint64_t pim_host_setting(const char *name, uint64_t otherwise)
{
    const char *text = getenv(name);
    uint64_t value = 0;
    if (text != NULL && *text != '\0' && !read_number(text, 10, &value)) {
        (void)fprintf(stderr, "pim-emu: %s takes a whole number, not '%s'\n", name, text);
        exit(2);
    }
    return value != 0 ? value : otherwise;
}

static char *trim(char *text)
{
    for (size_t length = strlen(text); length != 0 && isspace((unsigned char)text[length - 1]);) {
        text[--length] = '\0';
    }
    return text + strspn(text, " \t\n");
}

/* As in the SDK, any value but "false" and "0" is true. */
static bool is_true(char *value)
{
    for (char *letter = value; *letter != '\0'; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    return strcmp(value, "false") != 0 && strcmp(value, "0") != 0;
}

/* Keys whose effect a program could see. The rest tune the SDK's driver, and are passed over. */
static bool would_be_missed(const char *key)
{
    static const char *const keys[] = {
        "disabledMask", "dispatchOnAllRanks", "doProfiling", "enableProfiling",
        "iramSize",     "mramSize",           "nrDpusPerCi", "wramSize"};
    for (size_t index = 0; index < sizeof keys / sizeof keys[0]; index++) {
        if (strcmp(key, keys[index]) == 0) {
            return true;
        }
    }
    return false;
}

static bool take_pair(const char *key, char *value, pim_profile_t *profile)
{
    uint64_t number;
    dpu_type_t type;
    if (strcmp(key, "backend") == 0) {
        return dpu_type_from_profile_string(value, &type);
    }
    if (strcmp(key, "chipId") == 0) {
        bool ok = read_number(value, 0, &number);
        profile->v1b = number >= vD_fun_v1_4;
        return ok;
    }
    if (strcmp(key, "sgXferMaxBlocksPerDpu") == 0) {
        bool ok = read_number(value, 0, &number) && number <= UINT32_MAX;
        profile->most_blocks = (uint32_t)number;
        return ok;
    }
    if (strcmp(key, "sgXferEnable") == 0) {
        profile->scatter_gather = is_true(value);
    } else if (would_be_missed(key) && is_true(value)) {
        pim_host_warn("the profile's %s is not supported, and has no effect", key);
    }
    return true;
}

static dpu_error_t take_pairs(const char *text, pim_profile_t *profile)
{
    dpu_error_t status = DPU_OK;
    pim_words_t pairs = pim_words_between_commas(text);
    for (size_t index = 0; status == DPU_OK && index < pairs.count; index++) {
        char *equals = strchr(pairs.items[index], '=');
        if (equals == NULL) {
            continue;
        }
        *equals = '\0';
        const char *key = trim(pairs.items[index]);
        char *value = trim(equals + 1);
        if (*value != '\0' && !take_pair(key, value, profile)) {
            status = pim_host_tolerate(DPU_ERR_INVALID_PROFILE,
                                       "UPMEM's SDK refuses %s=%s in a profile", key, value);
        }
    }
    pim_words_free(&pairs);
    return status;
}

dpu_error_t pim_host_read_profile(const char *text, pim_profile_t *profile)
{
    const char *const layers[] = {getenv("UPMEM_PROFILE_BASE"), text, getenv("UPMEM_PROFILE")};
    dpu_error_t status = DPU_OK;
    *profile = (pim_profile_t){0};
    for (size_t index = 0; status == DPU_OK && index < sizeof layers / sizeof layers[0]; index++) {
        status = take_pairs(layers[index], profile);
    }
    if (status == DPU_OK && profile->most_blocks != 0 && !profile->scatter_gather) {
        status = pim_host_tolerate(
            DPU_ERR_INVALID_PROFILE,
            "UPMEM's SDK refuses sgXferMaxBlocksPerDpu without sgXferEnable=true");
    }
    return status;
}
