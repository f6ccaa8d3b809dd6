/* The host program that `pim-emu run` makes of a kernel for the native engine. The tasklet count
 * and the sanitizer are compiled in; the other options of `run` are this program's too. */
#include "native/blocks.h"
#include "native/wrappers.h"

#include <errno.h>
#include <pim_sdk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef CHECK_BLOCKS
#define CHECK_BLOCKS false
#endif

#define EXIT_WRONG_CALL 2

/* A string is NULL if its option was not given. */
typedef struct {
    const char *seed;
    const char *failing_allocation;
    const char *load_image;
    const char *save_image;
    const char *record;
    bool leaks;
    bool stats;
} options_t;

static uint64_t number(const char *text)
{
    return strtoull(text, NULL, text[0] == '0' && text[1] == 'x' ? 16 : 10);
}

static bool is_number_or_absent(const char *text)
{
    if (text == NULL) {
        return true;
    }
    bool hex = strncmp(text, "0x", 2) == 0;
    const char *digits = hex ? text + 2 : text;
    return *digits != '\0' &&
           digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789")] == '\0';
}

static void print_counters(const pim_emu_t *dpu)
{
    pim_emu_counters_t counters = pim_emu_counters(dpu);
    (void)fprintf(stderr, "DMA transfers  %llu\nDMA bytes      %llu\nlocks          %llu\n",
                  (unsigned long long)counters.dma_reads + counters.dma_writes,
                  (unsigned long long)counters.dma_read_bytes + counters.dma_write_bytes,
                  (unsigned long long)counters.locks);
}

/* Takes NAME=VALUE or NAME VALUE, and leaves `*word` at the last word taken. */
static bool take_value(char ***word, const char *name, const char **value)
{
    size_t length = strlen(name);
    if (strncmp(**word, name, length) == 0 && (**word)[length] == '=') {
        *value = **word + length + 1;
        return true;
    }
    if (strcmp(**word, name) == 0 && (*word)[1] != NULL) {
        *value = *++*word;
        return true;
    }
    return false;
}

static bool parse_options(char **word, options_t *options)
{
    for (; *word != NULL; word++) {
        if (strcmp(*word, "--leaks") == 0) {
            options->leaks = true;
        } else if (strcmp(*word, "--stats") == 0) {
            options->stats = true;
        } else if (!take_value(&word, "--seed", &options->seed) &&
                   !take_value(&word, "--fail-allocation", &options->failing_allocation) &&
                   !take_value(&word, "--record", &options->record) &&
                   !take_value(&word, "--load-mram", &options->load_image) &&
                   !take_value(&word, "--save-mram", &options->save_image)) {
            return false;
        }
    }
    return is_number_or_absent(options->seed) && is_number_or_absent(options->failing_allocation);
}

static bool run(pim_emu_t *dpu, const options_t *options)
{
    pim_emu_launch_t launch = {.schedule = PIM_EMU_THREADS};
    if (options->seed != NULL) {
        launch.schedule = PIM_EMU_SEEDED;
        launch.seed = number(options->seed);
    }
    if (options->failing_allocation != NULL) {
        pim_emu_fail_allocation(dpu, (uint32_t)number(options->failing_allocation));
    }
    if (options->load_image != NULL && !pim_emu_load_image(dpu, options->load_image)) {
        return false;
    }
    if (pim_sdk_launch(dpu, &launch) != PIM_EMU_OK) {
        return false;
    }
    return options->save_image == NULL || pim_emu_save_image(dpu, options->save_image);
}

static bool complain(const char *path, const char *cause)
{
    (void)fprintf(stderr, "pim-emu: %s: %s\n", path, cause);
    return false;
}

static bool run_and_report(pim_emu_t *dpu, const options_t *options)
{
    bool ok = run(dpu, options);
    if (!ok) {
        (void)fprintf(stderr, "pim-emu: %s\n", pim_emu_fault(dpu));
    }
    if (ok && options->leaks) {
        pim_blocks_list_leaks(dpu->blocks, stderr);
    }
    if (options->stats) {
        print_counters(dpu);
    }
    return ok;
}

/* The trace is kept after a fault too. */
static bool run_and_record(pim_emu_t *dpu, const options_t *options)
{
    pim_native_recorder = pim_recorder_open(options->record);
    if (pim_native_recorder == NULL) {
        return complain(options->record, strerror(errno));
    }
    bool ok = run_and_report(dpu, options);
    const char *cause = pim_recorder_close(pim_native_recorder);
    pim_native_recorder = NULL;
    return cause == NULL ? ok : complain(options->record, cause);
}

int main(int count, char **words)
{
    options_t options = {0};
    if (count == 0 || !parse_options(words + 1, &options)) {
        (void)fputs(
            "This kernel takes --seed S, --fail-allocation N, --load-mram FILE,\n"
            "--save-mram FILE, --record FILE, --leaks and --stats, as `pim-emu run` does.\n",
            stderr);
        return EXIT_WRONG_CALL;
    }
    pim_emu_t *dpu =
        pim_emu_create(&(pim_emu_config_t){.check_blocks = CHECK_BLOCKS || options.leaks});
    if (dpu == NULL) {
        (void)fputs("pim-emu: the host has no room for an MRAM bank\n", stderr);
        return EXIT_FAILURE;
    }
    pim_sdk_load(dpu, pim_kernel_main, NR_TASKLETS);
    bool ok =
        options.record != NULL ? run_and_record(dpu, &options) : run_and_report(dpu, &options);
    pim_emu_destroy(dpu);
    return ok && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
