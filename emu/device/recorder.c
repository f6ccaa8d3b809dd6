#include "recorder.h"

#include "bank.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_ALIGNMENT 8u
#define PLACES (PIM_BANK_BYTES / BLOCK_ALIGNMENT)

struct pim_recorder {
    FILE *file;
    uint32_t *numbers; /* for each 8-byte place: the number of its block plus 1, or 0 */
    uint32_t lowest;   /* the lowest place with a block since the last reset */
    uint32_t end;      /* the place after the highest such one */
    uint32_t allocations;
    uint32_t tasklet; /* the one that the last line was written for */
    bool busy;
};

static void lock(pim_recorder_t *recorder)
{
    while (__atomic_test_and_set(&recorder->busy, __ATOMIC_ACQUIRE)) {
    }
}

static void unlock(pim_recorder_t *recorder)
{
    __atomic_clear(&recorder->busy, __ATOMIC_RELEASE);
}

static bool may_be_block(uint32_t block)
{
    return block != 0 && block < PIM_BANK_BYTES && block % BLOCK_ALIGNMENT == 0;
}

pim_recorder_t *pim_recorder_open(const char *path)
{
    pim_recorder_t *recorder = malloc(sizeof *recorder);
    uint32_t *numbers = calloc(PLACES, sizeof *numbers);
    FILE *file = recorder != NULL && numbers != NULL ? fopen(path, "w") : NULL;
    if (file == NULL) {
        int cause = errno;
        free(recorder);
        free(numbers);
        errno = cause;
        return NULL;
    }
    *recorder = (pim_recorder_t){.file = file, .numbers = numbers, .lowest = PLACES};
    (void)fputs(PIM_RECORDED_TITLE "\n", file);
    return recorder;
}

const char *pim_recorder_flush(pim_recorder_t *recorder)
{
    if (fflush(recorder->file) != 0) {
        return strerror(errno);
    }
    return ferror(recorder->file) ? "a write failed" : NULL;
}

const char *pim_recorder_close(pim_recorder_t *recorder)
{
    const char *cause = pim_recorder_flush(recorder);
    if (fclose(recorder->file) != 0) {
        cause = strerror(errno);
    }
    free(recorder->numbers);
    free(recorder);
    return cause;
}

static void write_caller(pim_recorder_t *recorder, uint32_t tasklet)
{
    if (tasklet != recorder->tasklet) {
        (void)fprintf(recorder->file, "Tasklet(%" PRIu32 "),\n", tasklet);
        recorder->tasklet = tasklet;
    }
}

static void write_free(pim_recorder_t *recorder, uint32_t number)
{
    (void)fprintf(recorder->file, "Free(%" PRIu32 "),\n", number - 1);
}

pim_recorded_call_t pim_record_call(pim_recorder_t *recorder, uint32_t tasklet, uint32_t block,
                                    uint64_t size)
{
    pim_recorded_call_t call = {tasklet, block, 0, size};
    if (recorder == NULL || !may_be_block(block)) {
        return call;
    }
    lock(recorder);
    call.number = recorder->numbers[block / BLOCK_ALIGNMENT];
    recorder->numbers[block / BLOCK_ALIGNMENT] = 0;
    if (call.number != 0 && size == 0) {
        write_caller(recorder, tasklet);
        write_free(recorder, call.number);
    }
    unlock(recorder);
    return call;
}

static void remember(pim_recorder_t *recorder, uint32_t block, uint32_t number)
{
    uint32_t place = block / BLOCK_ALIGNMENT;
    recorder->numbers[place] = number;
    recorder->lowest = place < recorder->lowest ? place : recorder->lowest;
    recorder->end = place >= recorder->end ? place + 1 : recorder->end;
}

void pim_record_return(pim_recorder_t *recorder, pim_recorded_call_t call, uint32_t block)
{
    if (recorder == NULL || call.size == 0) {
        return;
    }
    lock(recorder);
    if (may_be_block(block) && call.number == 0) {
        write_caller(recorder, call.tasklet);
        (void)fprintf(recorder->file, "Alloc(%" PRIu64 "),\n", call.size);
        remember(recorder, block, ++recorder->allocations);
    } else if (may_be_block(block)) {
        write_caller(recorder, call.tasklet);
        (void)fprintf(recorder->file, "Realloc(%" PRIu32 ", %" PRIu64 "),\n", call.number - 1,
                      call.size);
        remember(recorder, block, call.number);
    } else if (call.number != 0) {
        remember(recorder, call.block, call.number);
    }
    unlock(recorder);
}

void pim_record_reset(pim_recorder_t *recorder)
{
    if (recorder == NULL) {
        return;
    }
    lock(recorder);
    for (uint32_t place = recorder->lowest; place < recorder->end; place++) {
        if (recorder->numbers[place] != 0) {
            write_free(recorder, recorder->numbers[place]);
            recorder->numbers[place] = 0;
        }
    }
    recorder->lowest = PLACES;
    recorder->end = 0;
    unlock(recorder);
}
