#include "opening.h"

#include "html.h"
#include "legend.h"
#include "origin.h"
#include "select.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A sentence with a ratio in the middle: the value `key` in the rows that match `over`, divided by
 * the same in those that match `under`. It covers all the runs that have those rows. */
typedef struct {
    const char *experiment;
    const char *before;
    const char *after;
    const char *key;
    const char *over;
    const char *under;
    const char *cases; /* the words for what a mean is taken over; NULL for "runs" */
} finding_t;

static const finding_t findings[] = {
    {"sizes", "For a malloc and its free, fast is ",
     " times as quick as hwsw, the paper's best design", "pair_cycles", "design=hwsw",
     "design=fast", "cases of size and tasklets"},
    {"sizes", "For nodes of one size, a slab is ", " times as quick as fast", "pair_cycles",
     "design=fast", "design=slab", "cases of size and tasklets"},
    {"micro", "For a malloc alone, fast is ", " times as quick as hwsw", "malloc_cycles",
     "design=hwsw", "design=fast", "cases, those of the paper"},
    {"micro", "Of the paper's own designs, sw is ", " times as quick as strawman", "malloc_cycles",
     "design=strawman", "design=sw", "cases, those of the paper"},
    {"graph", "Lists on fast take in new edges ",
     " times as quickly as a static graph (CSR) that inserts them one at a time",
     "edges_per_second", "design=fast layout=list", "layout=csr", NULL},
    {"graph", "Those lists have ",
     " times the speed of a static graph that merges all new edges at once", "edges_per_second",
     "design=fast layout=list", "layout=csr-merge", NULL},
    {"attention", "A language model whose cache grows on fast serves ",
     " times as many tokens a second as one that reserves it all", "tokens_per_second",
     "design=fast", "design=static", NULL},
    {"trace", "On a trace of mallocs and frees, fast is ", " times as quick as hwsw",
     "cycles_per_call", "design=hwsw", "design=fast", NULL},
    {"trace", "There it holds ", " times the memory that hwsw does", "peak_footprint_bytes",
     "design=fast", "design=hwsw", NULL},
    {"suggest", "With size classes chosen for the trace, fast holds ",
     " times the memory that it does by default", "peak_footprint_bytes",
     "design=fast setup=own_classes", "design=fast setup=default",
     "traces for which some classes did better"},
};

static pim_ratios_t ratios_in(const pim_report_run_t *run, const finding_t *finding)
{
    return strcmp(finding->experiment, run->experiment->name) == 0
               ? pim_select_ratios(run->result, finding->key, finding->over, finding->under)
               : (pim_ratios_t){0};
}

/* Links to each run that the finding rests on. If there are several, each has its own mean beside
 * it. */
static void write_sources(FILE *out, const pim_plan_t *plan, const finding_t *finding, size_t cases)
{
    const char *before = ". See <a href=\"#";
    for (const pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        pim_ratios_t own = ratios_in(run, finding);
        if (own.count == 0) {
            continue;
        }
        bool is_generated = run->input != PIM_NO_INPUT && run->file == NULL;
        pim_html_text(out, before, run->name, "\">");
        pim_html_title(out, run, is_generated ? "</a>, whose input is generated" : "</a>");
        if (own.count != cases) {
            (void)fputs(" (", out);
            pim_html_number(out, pim_geometric_mean(own));
            (void)fputs(")", out);
        }
        before = "; <a href=\"#";
    }
}

/* Writes nothing, and gives false, if no run has the rows that the finding needs. */
static bool write_finding(FILE *out, const pim_plan_t *plan, const finding_t *finding)
{
    pim_ratios_t ratios = {0};
    for (const pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        pim_ratios_join(&ratios, ratios_in(run, finding));
    }
    if (ratios.count == 0) {
        return false;
    }
    pim_html_text(out, "<li>", finding->before, "<b>");
    pim_html_number(out, pim_geometric_mean(ratios));
    pim_html_text(out, "</b>", finding->after, "");
    if (ratios.count > 1) {
        (void)fprintf(out, ". That is the geometric mean of %zu ", ratios.count);
        pim_html_text(out, "", finding->cases != NULL ? finding->cases : "runs", ", from ");
        pim_html_number(out, ratios.least);
        (void)fputs(" to ", out);
        pim_html_number(out, ratios.most);
    }
    write_sources(out, plan, finding, ratios.count);
    (void)fputs(".</li>\n", out);
    return true;
}

static void write_findings(FILE *out, const pim_plan_t *plan)
{
    bool any = false;
    (void)fputs("<h2>What was found</h2>\n<ul>\n", out);
    for (size_t index = 0; index < sizeof findings / sizeof findings[0]; index++) {
        any |= write_finding(out, plan, &findings[index]);
    }
    (void)fputs(any ? "</ul>\n"
                    : "<li>These runs have none of the main comparisons. Their results are "
                      "below.</li>\n</ul>\n",
                out);
}

static bool has_design(const pim_plan_t *plan, const char *name)
{
    for (const pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        for (const cJSON *row = cJSON_GetObjectItem(run->result, "rows")->child; row != NULL;
             row = row->next) {
            char buffer[PIM_CELL_BYTES];
            if (strcmp(pim_field_text(row, "design", buffer), name) == 0) {
                return true;
            }
        }
    }
    return false;
}

static void write_designs(FILE *out, const pim_plan_t *plan)
{
    (void)fputs(
        "<h2>The designs</h2>\n<p>A DPU is a small processor inside a memory chip, with 64 "
        "MiB of memory of its own. It runs up to 24 threads, called tasklets, which reach "
        "that memory by DMA transfers. A design is one way to hand the memory out. Each has "
        "the same colour in every chart.</p>\n<table class=\"prose\">\n",
        out);
    for (const pim_legend_t *entry = pim_legend; entry->name != NULL; entry++) {
        if (entry->meaning != NULL && has_design(plan, entry->name)) {
            pim_html_text(out, "<tr><th><i style=\"background:", entry->colour, "\"></i>");
            pim_html_text(out, "", entry->name, "</th>");
            pim_html_text(out, "<td>", entry->meaning, "</td></tr>\n");
        }
    }
    (void)fputs("</table>\n", out);
}

/* Whether all runs had the same version and compiler, which results from several machines may not.
 */
static bool share_origin(const pim_plan_t *plan)
{
    char *first = pim_origin_text(plan->runs->result);
    bool shared = true;
    for (const pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        char *origin = pim_origin_text(run->result);
        shared &= strcmp(origin, first) == 0;
        free(origin);
    }
    free(first);
    return shared;
}

static void write_method(FILE *out, const pim_plan_t *plan)
{
    (void)fputs(
        "<h2>How it was measured</h2>\n<p>Every DPU time here is modelled: the kernels ran "
        "on an emulator under the rules of a 350 MHz DPU, and nothing ran on hardware. Each "
        "experiment checked its own results. The paper is Lee, Hyun, Kwon and Rhu, "
        "&ldquo;PIM-malloc&rdquo;, HPCA 2026, and the figure numbers in the charts are its "
        "own. We wrote its designs from its text, so their times differ from those of its "
        "authors' code.</p>\n",
        out);
    bool shared = share_origin(plan);
    for (size_t index = 0; index < (shared ? 1 : plan->count); index++) {
        char *origin = pim_origin_text(plan->runs[index].result);
        (void)fputs(shared ? "<p>Made with " : "<p>", out);
        if (!shared) {
            pim_html_title(out, &plan->runs[index], " was made with ");
        }
        pim_html_text(out, "", origin, ".</p>\n");
        free(origin);
    }
}

void pim_opening_write(FILE *out, const pim_plan_t *plan)
{
    write_findings(out, plan);
    write_designs(out, plan);
    write_method(out, plan);
}
