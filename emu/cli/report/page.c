#include "page.h"

#include "chart.h"
#include "files.h"
#include "html.h"
#include "opening.h"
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
    "h2 small{font-weight:400;color:#666;margin-left:.4em}\n"
    "h2,p,li{overflow-wrap:anywhere}p,li{max-width:56em}\n"
    "nav a{margin-right:1em;display:inline-block}\n"
    "pre{background:#f3f3f3;padding:.6em}pre,details{overflow-x:auto}\n"
    "table{border-collapse:collapse;margin:1em 0;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:.2em .7em;border-bottom:1px solid #ddd;text-align:right}\n"
    "tr>:first-child{text-align:left}details table{font-size:13px;white-space:nowrap}\n"
    ".charts{display:grid;gap:1em;grid-template-columns:repeat(auto-fill,minmax(min(100%,560px),"
    "1fr))}\n"
    ".charts svg{width:100%;height:auto}figure{margin:0}\n"
    ".prose th,.prose td,.reason{text-align:left;vertical-align:top}.reason{max-width:42em}\n"
    ".prose th{white-space:nowrap}.prose i{display:inline-block;width:.9em;height:.9em;"
    "margin-right:.5em}\n"
    "</style>\n</head>\n<body>\n<h1>pim-malloc report</h1>\n";

/* Fills in each "{FILTER:KEY}" of a reason from the run's own rows. */
static void write_reason(FILE *out, const char *reason, const cJSON *result)
{
    char *parts = pim_format("%s", reason);
    char *text = parts;
    for (char *filter; (filter = strchr(text, '{')) != NULL;) {
        *filter++ = '\0';
        char *key = strchr(filter, ':');
        *key++ = '\0';
        pim_html_text(out, "", text, "");
        text = strchr(key, '}');
        *text++ = '\0';
        double value = pim_select(result, filter, key);
        if (isfinite(value)) {
            pim_html_number(out, value);
        } else {
            (void)fputs("(not in this run)", out);
        }
    }
    pim_html_text(out, "", text, "");
    free(parts);
}

static void write_figure(FILE *out, const pim_published_t *figure, const cJSON *result)
{
    double ours = pim_our_figure(figure, result);
    pim_html_text(out, "<tr><td>", figure->what, "</td>");
    pim_html_text(out, "<td>", figure->paper, "</td><td>");
    if (!isfinite(ours)) {
        (void)fputs("not in this run</td><td></td></tr>\n", out);
        return;
    }
    pim_html_number(out, ours);
    pim_html_text(out, "", figure->unit, "</td><td class=\"reason\">");
    if (figure->reason != NULL) {
        write_reason(out, figure->reason, result);
    }
    (void)fputs("</td></tr>\n", out);
}

static void write_comparison(FILE *out, const pim_report_run_t *run)
{
    bool any = false;
    for (const pim_published_t *figure = pim_published; figure->experiment != NULL; figure++) {
        if (strcmp(figure->experiment, run->experiment->name) != 0) {
            continue;
        }
        if (!any) {
            (void)fputs("<table>\n<tr><th>Figure</th><th>Paper</th><th>Ours</th>"
                        "<th class=\"reason\">Why they differ</th></tr>\n",
                        out);
        }
        any = true;
        write_figure(out, figure, run->result);
    }
    (void)fputs(any ? "</table>\n" : "", out);
}

static void write_table(FILE *out, const cJSON *rows)
{
    const cJSON *first = cJSON_GetArrayItem(rows, 0);
    if (first == NULL) {
        return;
    }
    (void)fputs("<table>\n<tr>", out);
    for (const cJSON *cell = first->child; pim_is_column(cell); cell = cell->next) {
        pim_heading_t heading = pim_heading(cell->string);
        pim_html_text(out, "<th title=\"", cell->string, "\">");
        pim_html_text(out, "", heading.name, "<br>");
        pim_html_text(out, "", heading.unit, "</th>");
    }
    for (const cJSON *row = first; row != NULL; row = row->next) {
        (void)fputs("</tr>\n<tr>", out);
        for (const cJSON *cell = first->child; pim_is_column(cell); cell = cell->next) {
            char buffer[PIM_CELL_BYTES];
            pim_html_text(out, "<td>", pim_field_text(row, cell->string, buffer), "</td>");
        }
    }
    (void)fputs("</tr>\n</table>\n", out);
}

static bool write_chart(FILE *out, const pim_report_run_t *run, const pim_chart_t *chart,
                        const char *path, pim_error_t *error)
{
    char *id = pim_format("chart%ld", ftell(out)); /* no two charts start at one offset */
    char *svg;
    bool ok = pim_chart_draw(chart, cJSON_GetObjectItem(run->result, "rows"), id, &svg, error) &&
              (svg == NULL || pim_save_text(path, svg, error));
    const char *element = svg != NULL ? strstr(svg, "<svg") : NULL;
    if (element != NULL) {
        pim_html_text(out, "<figure role=\"img\" aria-label=\"", chart->title, "\">");
        (void)fprintf(out, "%s</figure>\n", element);
    }
    free(svg);
    free(id);
    return ok;
}

static bool write_charts(FILE *out, const pim_report_run_t *run, const char *folder,
                         pim_error_t *error)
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

static bool write_section(FILE *out, const pim_report_run_t *run, const char *folder,
                          pim_error_t *error)
{
    char *command = pim_run_command(run, "pim-emu", NULL);
    pim_html_text(out, "<h2 id=\"", run->name, "\">");
    pim_html_text(out, "", run->heading, " <small>");
    pim_html_title(out, run, "</small></h2>\n");
    pim_html_text(out, "<p>What it measures: ", run->experiment->caption, ".</p>\n");
    pim_html_text(out, "<pre>", command, "</pre>\n<ul>\n");
    free(command);
    if (run->input == PIM_TRACES && run->file == NULL) {
        (void)fputs("<li>The report generated this trace from a fixed seed.</li>\n", out);
    }
    for (const cJSON *note = cJSON_GetArrayItem(cJSON_GetObjectItem(run->result, "notes"), 0);
         note != NULL; note = note->next) {
        pim_html_text(out, "<li>", cJSON_GetStringValue(note), "</li>\n");
    }
    (void)fputs("</ul>\n", out);
    write_comparison(out, run);
    bool ok = write_charts(out, run, folder, error);
    pim_html_text(out, "<details><summary>All rows, from ", run->name, ".json</summary>\n");
    write_table(out, cJSON_GetObjectItem(run->result, "rows"));
    write_table(out, cJSON_GetObjectItem(run->result, "summary"));
    (void)fputs("</details>\n", out);
    return ok;
}

bool pim_page_write(const pim_plan_t *plan, const char *folder, pim_error_t *error)
{
    pim_draft_t draft;
    pim_draft_open(&draft);
    (void)fputs(head, draft.out);
    pim_opening_write(draft.out, plan);
    (void)fputs("<nav>\n", draft.out);
    for (const pim_report_run_t *run = plan->runs; run != plan->runs + plan->count; run++) {
        pim_html_text(draft.out, "<a href=\"#", run->name, "\">");
        pim_html_title(draft.out, run, "</a>\n");
    }
    (void)fputs("</nav>\n", draft.out);
    bool ok = true;
    for (const pim_report_run_t *run = plan->runs; ok && run != plan->runs + plan->count; run++) {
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
