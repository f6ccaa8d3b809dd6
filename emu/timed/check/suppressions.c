/* A file of suppressions has a CLASS:PATTERN on each line, and comments that start with #. */
#include "platform/paths.h"
#include "report.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"

static char *trim(char *text)
{
    text += strspn(text, BLANKS);
    for (size_t length = strlen(text); length != 0 && strchr(BLANKS, text[length - 1]) != NULL;) {
        text[--length] = '\0';
    }
    return text;
}

static bool add_line(suppressions_t *suppressions, char *line)
{
    line[strcspn(line, "#")] = '\0';
    char *colon = strchr(line, ':');
    if (colon == NULL) {
        return *trim(line) == '\0';
    }
    *colon = '\0';
    const char *classes = trim(line);
    const char *pattern = trim(colon + 1);
    bool added = false;
    for (int which = 0; which < CLASSES && *pattern != '\0'; which++) {
        if (pim_matches(classes, pim_class_names[which])) {
            pim_words_add(&suppressions->patterns[which], "%s", pattern);
            added = true;
        }
    }
    return added;
}

bool pim_suppressions_read(suppressions_t *suppressions, const char *path, pim_error_t *error)
{
    char *text = pim_read_file(path, NULL);
    if (text == NULL) {
        return pim_fail(error, "%s: %s", path, strerror(errno));
    }
    bool ok = true;
    size_t number = 1;
    for (char *line = text, *next; ok && line != NULL; line = next, number++) {
        next = strchr(line, '\n');
        if (next != NULL) {
            *next++ = '\0';
        }
        ok = add_line(suppressions, line) ||
             pim_fail(error,
                      "%s:%zu: a suppression is CLASS:PATTERN, and CLASS is block, leak, bounds, "
                      "unwritten, race or *",
                      path, number);
    }
    free(text);
    return ok;
}

/* A file may be named by the last parts of its path. */
static bool fits(const char *pattern, const char *name)
{
    while (!pim_matches(pattern, name)) {
        const char *slash = strchr(name, '/');
        if (slash == NULL) {
            return false;
        }
        name = slash + 1;
    }
    return true;
}

bool pim_suppressions_cover(const suppressions_t *suppressions, const check_t *check,
                            const finding_t *finding)
{
    const pim_words_t *patterns = &suppressions->patterns[pim_report_class(finding)];
    if (patterns->count == 0) {
        return false;
    }
    pim_words_t names = pim_report_names(check, finding);
    bool covered = false;
    for (size_t pattern = 0; pattern < patterns->count; pattern++) {
        for (size_t name = 0; name < names.count; name++) {
            covered |= fits(patterns->items[pattern], names.items[name]);
        }
    }
    pim_words_free(&names);
    return covered;
}

void pim_suppressions_free(suppressions_t *suppressions)
{
    for (int which = 0; which < CLASSES; which++) {
        pim_words_free(&suppressions->patterns[which]);
    }
}
