#include "bench.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

cJSON *pim_row(cJSON *rows, const char *design, uint32_t tasklets)
{
    cJSON *row = cJSON_CreateObject();
    cJSON_AddItemToArray(rows, row);
    cJSON_AddStringToObject(row, "design", design);
    pim_row_add(row, "tasklets", tasklets);
    return row;
}

void pim_row_add(cJSON *row, const char *key, double value)
{
    cJSON_AddItemToObject(row, key,
                          value == PIM_NO_VALUE ? cJSON_CreateNull()
                                                : cJSON_CreateNumber(round(value * 1000) / 1000));
}

static int ascending(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a;
    uint32_t second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

void pim_row_add_latencies(cJSON *row, uint32_t *cycles, size_t count)
{
    size_t p99_rank = (count * 99 + 99) / 100;
    double sum = 0;
    for (size_t index = 0; index < count; index++) {
        sum += cycles[index];
    }
    qsort(cycles, count, sizeof *cycles, ascending);
    pim_row_add(row, "mean_cycles", count != 0 ? sum / (double)count : PIM_NO_VALUE);
    pim_row_add(row, "p99_cycles", count != 0 ? cycles[p99_rank - 1] : PIM_NO_VALUE);
    pim_row_add(row, "max_cycles", count != 0 ? cycles[count - 1] : PIM_NO_VALUE);
}

void pim_row_add_time_shares(cJSON *row, const pim_account_t *total)
{
    static const char *const keys[PIM_ASLEEP] = {"running_percent", "spinning_percent",
                                                 "dma_percent"};
    const uint64_t *cycles = total->cycles;
    double awake = (double)(cycles[PIM_RUNNING] + cycles[PIM_SPINNING] + cycles[PIM_IN_DMA]);
    for (int activity = 0; activity < PIM_ASLEEP; activity++) {
        pim_row_add(row, keys[activity], 100 * (double)cycles[activity] / awake);
    }
}

/* The bytes of the UTF-8 character at the start of the text; 0 if there is none that prints. */
static size_t character_bytes(const unsigned char *text)
{
    static const uint32_t lowest[] = {0, ' ', 0xa0, 0x800, 0x10000};
    size_t bytes = *text < 0x80 ? 1 : *text < 0xc0 ? 0 : *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    uint32_t code = bytes == 1 ? *text : *text & 0xffu >> bytes;
    for (size_t index = 1; index < bytes; index++) {
        if ((text[index] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[index] & 0x3fu);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= lowest[bytes] && code <= 0x10ffff && code != 0x7f && !is_surrogate ? bytes : 0;
}

char *pim_valid_text(const char *text)
{
    static const char replacement[] = "\xef\xbf\xbd";
    char *valid = pim_zalloc(strlen(text) + 1, strlen(replacement));
    for (char *end = valid; *text != '\0';) {
        size_t bytes = character_bytes((const unsigned char *)text);
        size_t copied = bytes != 0 ? bytes : strlen(replacement);
        memcpy(end, bytes != 0 ? text : replacement, copied);
        end += copied;
        text += bytes != 0 ? bytes : 1;
    }
    return valid;
}

void pim_note_take(const pim_request_t *request, char *text)
{
    char *valid = pim_valid_text(text);
    cJSON_AddItemToArray(request->notes, cJSON_CreateString(valid));
    free(valid);
    free(text);
}

const char *pim_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}
