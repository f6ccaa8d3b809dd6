#include "profile.h"

#include "lines.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_LINES 20u
#define MOST_LIBRARY_LINES 5u

typedef struct {
    char *name;
    pim_account_t account;
} row_t;

typedef struct {
    row_t *rows;
    size_t count;
} table_t;

struct pim_tally {
    pim_dpu_counters_t counters;
    double milliseconds;
    table_t functions, lines, library_lines, locks;
};

/* ---- Tables ---- */

static uint64_t awake(const pim_account_t *account)
{
    return account->cycles[PIM_RUNNING] + account->cycles[PIM_SPINNING] +
           account->cycles[PIM_IN_DMA];
}

static void add_account(pim_account_t *sum, const pim_account_t *more)
{
    for (int activity = 0; activity < PIM_ACTIVITIES; activity++) {
        sum->cycles[activity] += more->cycles[activity];
    }
}

/* Adds to the row of that name, and takes over the name. Neighbouring instructions mostly share a
 * row, so the search starts at the newest. */
static void charge(table_t *table, char *name, const pim_account_t *account)
{
    for (size_t index = table->count; index-- != 0;) {
        if (strcmp(table->rows[index].name, name) == 0) {
            add_account(&table->rows[index].account, account);
            free(name);
            return;
        }
    }
    table->rows = pim_regrow(table->rows, table->count + 1, sizeof *table->rows);
    table->rows[table->count++] = (row_t){name, *account};
}

static int busiest_first(const void *a, const void *b)
{
    const row_t *first = a;
    const row_t *second = b;
    if (awake(&first->account) == awake(&second->account)) {
        return strcmp(first->name, second->name);
    }
    return awake(&first->account) < awake(&second->account) ? 1 : -1;
}

static void print_account(const pim_account_t *account)
{
    for (int activity = 0; activity < PIM_ACTIVITIES; activity++) {
        (void)fprintf(stderr, "%12llu ", (unsigned long long)account->cycles[activity]);
    }
}

/* The rows after the first `most` are printed as one. */
static void print_table(table_t *table, const char *title, size_t most)
{
    if (table->count == 0) {
        return;
    }
    qsort(table->rows, table->count, sizeof *table->rows, busiest_first);
    (void)fprintf(stderr, "%12s %12s %12s %12s  %s\n", "running", "spinning", "DMA", "asleep",
                  title);
    pim_account_t rest = {{0}};
    for (size_t index = 0; index < table->count; index++) {
        if (index < most) {
            print_account(&table->rows[index].account);
            (void)fprintf(stderr, " %s\n", table->rows[index].name);
        } else {
            add_account(&rest, &table->rows[index].account);
        }
    }
    if (table->count > most) {
        print_account(&rest);
        (void)fprintf(stderr, " %zu more\n", table->count - most);
    }
}

static void free_table(table_t *table)
{
    for (size_t index = 0; index < table->count; index++) {
        free(table->rows[index].name);
    }
    free(table->rows);
}

/* ---- From a launch to rows ---- */

/* The allocator's sources lie beside the SDK's, where the program's entry point is. A user's own
 * src/ must not be taken for them. */
static bool is_in_library(const pim_program_t *program, const char *file)
{
    size_t count;
    const pim_frame_t *entry = pim_source_frames(program, program->entry, &count);
    const char *sdk = count != 0 ? strstr(entry->file, "emu/sdk/dpu/") : NULL;
    size_t root = sdk != NULL ? (size_t)(sdk - entry->file) : 0;
    return pim_is_library_file(file) || (root != 0 && strncmp(file, entry->file, root) == 0 &&
                                         strncmp(file + root, "src/", strlen("src/")) == 0);
}

static char *place_of(const pim_frame_t *frame)
{
    pim_error_t place = {""};
    pim_frame_describe(frame, place.text, sizeof place.text);
    return pim_format("%s", place.text + strspn(place.text, "\n "));
}

/* What the user's code has inlined from the SDK or the allocator counts for the line that calls it.
 */
static void charge_line(pim_tally_t *tally, const pim_program_t *program, uint32_t pc,
                        const pim_account_t *account)
{
    size_t count;
    const pim_frame_t *frames = pim_source_frames(program, pc, &count);
    for (size_t index = 0; index < count; index++) {
        if (!is_in_library(program, frames[index].file)) {
            charge(&tally->lines, place_of(&frames[index]), account);
            return;
        }
    }
    if (count != 0) {
        charge(&tally->library_lines, place_of(&frames[count - 1]), account);
    } else {
        pim_frame_t lineless = {pim_program_function_name(program, pc), NULL, 0};
        charge(&tally->lines, place_of(&lineless), account);
    }
}

static void add_rows(pim_tally_t *tally, const pim_program_t *program, const pim_dpu_t *dpu)
{
    for (uint32_t pc = 0; pc < program->instructions; pc++) {
        const pim_account_t *account = &pim_dpu_accounts(dpu)[pc];
        if (awake(account) + account->cycles[PIM_ASLEEP] == 0) {
            continue;
        }
        charge(&tally->functions, pim_format("%s", pim_program_function_name(program, pc)),
               account);
        if (program->lines != NULL) {
            charge_line(tally, program, pc, account);
        }
    }
    for (uint32_t bit = 0; bit < PIM_TIMED_ATOMIC_BITS; bit++) {
        pim_account_t account = {{[PIM_SPINNING] = pim_dpu_spun_on(dpu, bit)}};
        if (awake(&account) != 0) {
            charge(&tally->locks, pim_program_bit_name(program, bit), &account);
        }
    }
}

/* Frees the rows too. */
static void print_rows(pim_tally_t *tally)
{
    print_table(&tally->functions, "cycles, summed over tasklets", SIZE_MAX);
    print_table(&tally->lines, "by source line", MOST_LINES);
    print_table(&tally->library_lines, "by line of the SDK and the allocator", MOST_LIBRARY_LINES);
    print_table(&tally->locks, "by the lock that was spun on", SIZE_MAX);
    free_table(&tally->functions);
    free_table(&tally->lines);
    free_table(&tally->library_lines);
    free_table(&tally->locks);
}

/* ---- One launch, and many ---- */

static double milliseconds_of(const pim_program_t *program, const pim_dpu_t *dpu)
{
    return (double)pim_dpu_counters(dpu)->cycles / program->model->megahertz / 1000;
}

static void print_traffic(const pim_dpu_counters_t *counters)
{
    (void)fprintf(stderr, "issue slots    %llu\nDMA transfers  %llu\nDMA bytes      %llu\n",
                  (unsigned long long)counters->issues, (unsigned long long)counters->dmas,
                  (unsigned long long)counters->dma_bytes);
}

void pim_print_counters(const pim_program_t *program, const pim_dpu_t *dpu)
{
    const pim_dpu_counters_t *counters = pim_dpu_counters(dpu);
    (void)fprintf(stderr, "cycles         %llu (modelled; %.3f ms at %u MHz)\n",
                  (unsigned long long)counters->cycles, milliseconds_of(program, dpu),
                  program->model->megahertz);
    print_traffic(counters);
    (void)fprintf(stderr, "IRAM           %u instructions\nWRAM           %u bytes of variables\n",
                  program->iram_instructions, program->variable_bytes);
}

void pim_print_profile(const pim_program_t *program, const pim_dpu_t *dpu)
{
    pim_tally_t tally = {0};
    add_rows(&tally, program, dpu);
    print_rows(&tally);
}

pim_tally_t *pim_tally_create(void)
{
    return pim_zalloc(1, sizeof(pim_tally_t));
}

void pim_tally_add(pim_tally_t *tally, const pim_program_t *program, const pim_dpu_t *dpu)
{
    const pim_dpu_counters_t *counters = pim_dpu_counters(dpu);
    tally->counters.cycles += counters->cycles;
    tally->counters.issues += counters->issues;
    tally->counters.dmas += counters->dmas;
    tally->counters.dma_bytes += counters->dma_bytes;
    tally->milliseconds += milliseconds_of(program, dpu);
    add_rows(tally, program, dpu);
}

void pim_tally_finish(pim_tally_t *tally)
{
    (void)fprintf(stderr, "cycles         %llu (modelled; %.3f ms)\n",
                  (unsigned long long)tally->counters.cycles, tally->milliseconds);
    print_traffic(&tally->counters);
    print_rows(tally);
    free(tally);
}
