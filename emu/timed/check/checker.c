/* What the DPUs of a run share: the programs, the lines reported so far, and the summary. */
#include "report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pim_checker {
    suppressions_t suppressions;
    pim_os_mutex_t lock; /* for all that follows */
    known_t *programs;
    check_t *checks;
    check_t **checks_end;
    pim_words_t reported;   /* keys */
    pim_words_t suppressed; /* keys */
    size_t counts[CLASSES];
    const char *last_note;
};

pim_checker_t *pim_checker_open(const char *suppressions, pim_error_t *error)
{
    pim_checker_t *checker = pim_zalloc(1, sizeof *checker);
    pim_os_mutex_init(&checker->lock);
    checker->checks_end = &checker->checks;
    if (suppressions != NULL &&
        !pim_suppressions_read(&checker->suppressions, suppressions, error)) {
        pim_checker_close(checker);
        return NULL;
    }
    return checker;
}

void pim_checker_close(pim_checker_t *checker)
{
    for (known_t *known = checker->programs, *next; known != NULL; known = next) {
        next = known->next;
        pim_known_free(known);
    }
    pim_suppressions_free(&checker->suppressions);
    pim_words_free(&checker->reported);
    pim_words_free(&checker->suppressed);
    pim_os_mutex_destroy(&checker->lock);
    free(checker);
}

/* ---- Programs and DPUs ---- */

static void note_limits(pim_checker_t *checker, const known_t *known)
{
    const char *note = NULL;
    if (!known->is_standin) {
        note =
            "a real DPU's executable is checked only for refused frees, an unordered mem_reset, "
            "and DMAs that overflow a variable or a block from its first byte. Build it with the "
            "stand-in to find other overflows, uses after free or of NULL, leaks, unwritten "
            "memory and races";
    } else if (known->hides_heap) {
        note = "the heap's calls are inline in a kernel, so its blocks are not checked. Compile "
               "every kernel that uses the heap with -DPIM_CHECK, and the allocator without -flto";
    }
    if (note != NULL && note != checker->last_note) {
        checker->last_note = note;
        (void)fprintf(stderr, "pim-emu: note: %s\n", note);
    }
}

static known_t *add_program(pim_checker_t *checker, const pim_program_t *program)
{
    known_t *known = pim_known_study(program);
    for (size_t index = 0; index < program->symbol_count; index++) {
        const pim_symbol_t *symbol = &program->symbols[index];
        if (symbol->is_function && pim_first_instruction(symbol) < program->instructions) {
            note_t *note = &known->notes[pim_first_instruction(symbol)];
            note->watched =
                note->watched != NULL ? note->watched : pim_watched_function(symbol->name);
        }
    }
    known->next = checker->programs;
    checker->programs = known;
    note_limits(checker, known);
    return known;
}

static bool is_copy(const pim_program_t *a, const pim_program_t *b)
{
    return a->file_bytes == b->file_bytes && memcmp(a->file, b->file, a->file_bytes) == 0;
}

const known_t *pim_checker_know(pim_checker_t *checker, const pim_program_t *program)
{
    pim_os_lock(&checker->lock);
    const known_t *known = checker->programs;
    while (known != NULL && !is_copy(known->program, program)) {
        known = known->next;
    }
    known = known != NULL ? known : add_program(checker, program);
    pim_os_unlock(&checker->lock);
    return known;
}

void pim_checker_enlist(check_t *check, bool listed)
{
    pim_checker_t *checker = check->checker;
    pim_os_lock(&checker->lock);
    if (listed) {
        check->link = checker->checks_end;
        *check->link = check;
        checker->checks_end = &check->next;
    } else if (check->next != NULL) {
        *check->link = check->next;
        check->next->link = check->link;
    } else {
        *check->link = NULL;
        checker->checks_end = check->link;
    }
    pim_os_unlock(&checker->lock);
}

/* ---- Reports ---- */

/* Takes over the key. False if the list has it already. */
static bool add_key(pim_words_t *keys, char *key)
{
    for (size_t index = 0; index < keys->count; index++) {
        if (strcmp(keys->items[index], key) == 0) {
            free(key);
            return false;
        }
    }
    pim_words_take(keys, key);
    return true;
}

/* One line may have been compiled into several calls, each with a finding of its own. */
static void add_later_leaks(const check_t *check, finding_t *leak, const char *key)
{
    const journal_t *journal = check->journal;
    for (const finding_t *later = leak + 1; later != journal->findings + journal->finding_count;
         later++) {
        char *later_key = pim_report_key(check, later);
        if (strcmp(key, later_key) == 0) {
            leak->bytes += later->bytes;
            leak->number += later->number;
        }
        free(later_key);
    }
}

static size_t report_findings(pim_checker_t *checker, const check_t *check)
{
    journal_t *journal = check->journal;
    size_t before = checker->reported.count;
    for (size_t index = 0; index < journal->finding_count; index++) {
        finding_t *finding = &journal->findings[index];
        char *key = pim_report_key(check, finding);
        if (pim_suppressions_cover(&checker->suppressions, check, finding)) {
            (void)add_key(&checker->suppressed, key);
        } else if (add_key(&checker->reported, key)) {
            if (finding->kind == FOUND_LEAK) {
                add_later_leaks(check, finding,
                                checker->reported.items[checker->reported.count - 1]);
            }
            pim_report_print(check, finding);
            checker->counts[pim_report_class(finding)]++;
        }
    }
    journal->finding_count = 0;
    return checker->reported.count - before;
}

size_t pim_check_report(pim_dpu_t *dpu)
{
    const check_t *check = dpu->hook_state;
    if (check == NULL) {
        return 0;
    }
    pim_os_lock(&check->checker->lock);
    size_t count = report_findings(check->checker, check);
    pim_os_unlock(&check->checker->lock);
    return count;
}

static void summarise(const pim_checker_t *checker, pim_error_t *text)
{
    size_t count = checker->reported.count;
    pim_set_error(text, "the checker made %zu report%s", count, count == 1 ? "" : "s");
    const char *separator = ":";
    for (int which = 0; which < CLASSES; which++) {
        if (checker->counts[which] != 0) {
            pim_add_error(text, "%s %zu %s", separator, checker->counts[which],
                          pim_class_names[which]);
            separator = ",";
        }
    }
    if (checker->suppressed.count != 0) {
        pim_add_error(text, "; %zu more suppressed", checker->suppressed.count);
    }
}

bool pim_checker_finish(pim_checker_t *checker, pim_error_t *summary)
{
    pim_os_lock(&checker->lock);
    for (check_t *check = checker->checks; check != NULL; check = check->next) {
        pim_os_lock(&check->lock);
        if (check->launch == NULL) {
            pim_leaks_find(check);
            (void)report_findings(checker, check);
        }
        pim_os_unlock(&check->lock);
    }
    summarise(checker, summary);
    bool is_sound = checker->reported.count == 0;
    pim_os_unlock(&checker->lock);
    return is_sound;
}
