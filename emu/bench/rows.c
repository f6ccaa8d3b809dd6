/* Fills in the rows and the notes of a result. */
#include "bench.h"
#include "numbers.h"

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

void pim_row_add_latencies(cJSON *row, uint32_t *cycles, size_t count)
{
    size_t p99_rank = pim_percentile_rank(count, 99);
    double sum = 0;
    for (size_t index = 0; index < count; index++) {
        sum += cycles[index];
    }
    pim_sort_numbers(cycles, count);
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
