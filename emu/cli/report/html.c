#include "html.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void pim_html_text(FILE *out, const char *before, const char *text, const char *after)
{
    char *valid = pim_valid_text(text != NULL ? text : "");
    (void)fputs(before, out);
    for (const char *each = valid; *each != '\0'; each++) {
        if (strchr("<>&\"'", *each) != NULL) {
            (void)fprintf(out, "&#%d;", *each);
        } else {
            (void)fputc(*each, out);
        }
    }
    (void)fputs(after, out);
    free(valid);
}

void pim_html_number(FILE *out, double value)
{
    int decimals = fabs(value) >= 10 ? 1 : 2;
    if (fabs(value) >= 100 || value == round(value)) {
        decimals = 0;
    }
    char *text = pim_format("%.*f", decimals, value);
    for (const char *each = text; *each != '\0'; each++) {
        size_t digits = strspn(each, "0123456789");
        (void)fputc(*each, out);
        if (digits > 1 && digits % 3 == 1) {
            (void)fputc(',', out);
        }
    }
    free(text);
}

void pim_html_title(FILE *out, const pim_report_run_t *run, const char *after)
{
    pim_html_text(out, "", run->experiment->name, "");
    if (run->file != NULL) {
        pim_html_text(out, ": ", pim_file_name(run->file), "");
    }
    if (run->words.count > 2 && strcmp(run->words.items[run->words.count - 2], "--dpus") == 0) {
        pim_html_text(out, " (DPUs: ", run->words.items[run->words.count - 1], ")");
    }
    (void)fputs(after, out);
}
