/* From a finding to its words, and to what tells it apart or suppresses it. */
#ifndef PIM_TIMED_CHECK_REPORT_H
#define PIM_TIMED_CHECK_REPORT_H

#include "platform/words.h"
#include "state.h"

/* What the summary counts, and what a suppression names. */
typedef enum {
    CLASS_BLOCK,
    CLASS_LEAK,
    CLASS_BOUNDS,
    CLASS_UNWRITTEN,
    CLASS_RACE,
    CLASSES
} class_t;

/* report.c */

extern const char *const pim_class_names[CLASSES];

class_t pim_report_class(const finding_t *finding);

/* Prints it to standard error. */
void pim_report_print(const check_t *check, const finding_t *finding);

/* A string that is the same for findings of one kind between the same lines. Free it. */
char *pim_report_key(const check_t *check, const finding_t *finding);

/* Its variable, and each function, file and FILE:LINE that led to its accesses. */
pim_words_t pim_report_names(const check_t *check, const finding_t *finding);

/* suppressions.c */

typedef struct {
    pim_words_t patterns[CLASSES];
} suppressions_t;

bool pim_suppressions_read(suppressions_t *suppressions, const char *path, pim_error_t *error);
bool pim_suppressions_cover(const suppressions_t *suppressions, const check_t *check,
                            const finding_t *finding);
void pim_suppressions_free(suppressions_t *suppressions);

#endif
