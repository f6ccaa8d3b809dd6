#include "page.h"

#include "chart.h"
#include "files.h"
#include "published.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>pim-malloc report</title>\n<style>\n"
    "body{font:16px/1.45 system-ui,sans-serif;color:#222;background:#fff;max-width:1320px;"
    "margin:auto;padding:1em}\n"
    "h2{border-top:1px solid #ccc;padding-top:.8em;margin-top:1.4em}\n"
    "h2,p,li{overflow-wrap:anywhere}p,li{max-width:56em}\n"
    "nav a{margin-right:1em;display:inline-block}\n"
    "pre{background:#f3f3f3;padding:.6em}pre,details{overflow-x:auto}\n"
    "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.2em .7em;border-bottom:1px solid #ddd;text-align:right}\n"
    "tr>:first-child{text-align:left}details table{font-size:13px;white-space:nowrap}\n"
    ".charts{display:grid;gap:1em;grid-template-columns:repeat(auto-fill,minmax(min(100%,560px),"
    "1fr))}\n"
    ".charts svg{width:100%;height:auto}figure{margin:0}\n"
    "</style>\n</head>\n<body>\n<h1>pim-malloc report</h1>\n"
    "<p>Every DPU time here is modelled: the kernels ran on an emulator under the rules of a 350 "
    "MHz "
    "DPU, and nothing ran on hardware. Each experiment checked its own results. The paper is Lee, "
    "Hyun, Kwon and Rhu, &ldquo;PIM-malloc&rdquo;, HPCA 2026. Its code and inputs differ from "
    "ours; "
    "results.md and case-studies.md in the manual explain the differences.</p>\n";

/* All text that is not the page's own goes through here. */
static void write_text(FILE *out, const char *before, const char *text, const char *after)
{
    (void)fputs(before, out);
    for (; text != NULL && *text != '\0'; text++) {
        (void)fprintf(out, strchr("<>&\"'", *text) != NULL ? "&#%d;" : "%c", *text);
    }
    (void)fputs(after, out);
}

static void write_title(FILE *out, const pim_run_t *run, const char *after)
{
    write_text(out, "", run->experiment->name, "");
    if (run->file != NULL) {
        write_text(out, ": ", pim_file_name(run->file), "");
    }
    if (run->words.count > 2 && strcmp(run->words.items[run->words.count - 2], "--dpus") == 0) {
        write_text(out, " (DPUs: ", run->words.items[run->words.count - 1], ")");
    }
    (void)fputs(after, out);
}

static void write_comparison(FILE *out, const pim_run_t *run)
{
    bool any = false;
    for (const pim_published_t *figure = pim_published; figure->experiment != NULL; figure++) {
        if (strcmp(figure->experiment, run->experiment->name) != 0) {
            continue;
        }
        if (!any) {
            (void)fputs("<table>\n<tr><th>Figure</th><th>Paper</th><th>Ours</th></tr>\n", out);
        }
        any = true;
        double ours = pim_our_figure(figure, run->result);
        write_text(out, "<tr><td>", figure->what, "</td>");
        write_text(out, "<td>", figure->paper, "</td>");
        if (isfinite(ours)) {
            (void)fprintf(out, "<td>%.*f%s</td></tr>\n", ours < 10 ? 2 : ours < 100, ours,
                          figure->unit);
        } else {
            (void)fputs("<td>not in this run</td></tr>\n", out);
        }
    }
    (void)fputs(any ? "</table>\n" : "<p>The paper gives no number to compare with.</p>\n", out);
}

static void write_table(FILE *out, const cJSON *rows)
{
    const cJSON *first = cJSON_GetArrayItem(rows, 0);
    if (first == NULL) {
        return;
    }
    (void)fputs("<table>\n<tr>", out);
    for (const cJSON *cell = first->child; pim_is_column(cell); cell = cell->next) {
        write_text(out, "<th>", cell->string, "</th>");
    }
    for (const cJSON *row = first; row != NULL; row = row->next) {
        (void)fputs("</tr>\n<tr>", out);
        for (const cJSON *cell = first->child; pim_is_column(cell); cell = cell->next) {
            char buffer[PIM_CELL_BYTES];
            write_text(out, "<td>", pim_field_text(row, cell->string, buffer), "</td>");
        }
    }
    (void)fputs("</tr>\n</table>\n", out);
}

static bool write_chart(FILE *out, const pim_run_t *run, const pim_chart_t *chart, const char *path,
                        pim_error_t *error)
{
    char *id = pim_format("chart%ld", ftell(out));
    char *svg;
    bool ok = pim_chart_draw(chart, cJSON_GetObjectItem(run->result, "rows"), id, &svg, error) &&
              (svg == NULL || pim_save_text(path, svg, error));
    const char *element = svg != NULL ? strstr(svg, "<svg") : NULL;
    if (element != NULL) {
        write_text(out, "<figure role=\"img\" aria-label=\"", chart->title, "\">");
        (void)fprintf(out, "%s</figure>\n", element);
    }
    free(svg);
    free(id);
    return ok;
}

static bool write_charts(FILE *out, const pim_run_t *run, const char *folder, pim_error_t *error)
{
    unsigned number = 0;
    bool ok = true;
    (void)fputs("<div class=\"charts\">\n", out);
    for (const pim_chart_t *chart = pim_charts; ok && chart->experiment != NULL; chart++) {
        if (strcmp(chart->experiment, run->experiment->name) == 0) {
            char *path = pim_format("%s/%s-%u.svg", folder, run->name, ++number);
            ok = write_chart(out, run, chart, path, error);
            free(path);
        }
    }
    (void)fputs("</div>\n", out);
    return ok;
}

static bool write_section(FILE *out, const pim_run_t *run, const char *folder, pim_error_t *error)
{
    char *command = pim_run_command(run, "pim-emu", NULL);
    write_text(out, "<h2 id=\"", run->name, "\">");
    write_title(out, run, "</h2>\n");
    write_text(out, "<p>What it measures: ", run->experiment->caption, ".</p>\n");
    write_text(out, "<pre>", command, "</pre>\n<ul>\n");
    free(command);
    if (run->experiment == &pim_bench_trace && run->file == NULL) {
        (void)fputs("<li>Input: a trace generated from a fixed seed.</li>\n", out);
    }
    for (const cJSON *note = cJSON_GetArrayItem(cJSON_GetObjectItem(run->result, "notes"), 0);
         note != NULL; note = note->next) {
        write_text(out, "<li>", cJSON_GetStringValue(note), "</li>\n");
    }
    (void)fputs("</ul>\n", out);
    write_comparison(out, run);
    bool ok = write_charts(out, run, folder, error);
    write_text(out, "<details><summary>All rows, from ", run->name, ".json</summary>\n");
    write_table(out, cJSON_GetObjectItem(run->result, "rows"));
    write_table(out, cJSON_GetObjectItem(run->result, "summary"));
    (void)fputs("</details>\n", out);
    return ok;
}

bool pim_page_write(const pim_plan_t *plan, const char *folder, pim_error_t *error)
{
    pim_draft_t draft;
    pim_draft_open(&draft);
    (void)fprintf(draft.out, "%s<nav>\n", head);
    for (const pim_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        write_text(draft.out, "<a href=\"#", run->name, "\">");
        write_title(draft.out, run, "</a>\n");
    }
    (void)fputs("</nav>\n", draft.out);
    bool ok = true;
    for (const pim_run_t *run = plan->runs; ok && run != plan->runs + plan->count; run++) {
        ok = write_section(draft.out, run, folder, error);
    }
    (void)fputs("</body>\n</html>\n", draft.out);
    char *page = pim_draft_close(&draft);
    char *path = pim_format("%s/" PIM_PAGE_NAME, folder);
    ok = ok && pim_save_text(path, page, error);
    free(path);
    free(page);
    return ok;
}
