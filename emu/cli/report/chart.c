#include "files.h"
#include "legend.h"
#include "series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GROUP_WIDTH 0.8
#define LEVEL_LABEL_CHARACTERS 70u /* of all categories together; more are slanted */
#define MOST_LABELS 10             /* on an axis of powers of two */

#define UNKNOWN_COLOUR "#ff00ff"

/* A series has its own colour, or else that of its design. */
static const char *colour_of(const pim_series_t *data, size_t series)
{
    const char *colour = pim_colour_of(data->series.items[series]);
    colour = colour != NULL ? colour : pim_colour_of(data->designs.items[series]);
    return colour != NULL ? colour : UNKNOWN_COLOUR;
}

/* Lines of one colour differ in their dashes, of which 1 is solid. */
static size_t dashes_of(const pim_series_t *data, size_t series)
{
    size_t dashes = 1;
    for (size_t earlier = 0; earlier < series; earlier++) {
        dashes += strcmp(colour_of(data, earlier), colour_of(data, series)) == 0;
    }
    return dashes;
}

static void write_categories(FILE *out, const pim_words_t *categories)
{
    size_t longest = 0;
    (void)fprintf(out, "set xrange [-0.6:%zu - 0.4]\nset xtics scale 0 (", categories->count);
    for (size_t index = 0; index < categories->count; index++) {
        const char *label = categories->items[index];
        size_t length = strcspn(label, "/"); /* which breaks a label into two lines */
        longest = length > longest ? length : longest;
        (void)fprintf(out, "%s\"%.*s%s%s\" %zu", index != 0 ? ", " : "", (int)length, label,
                      label[length] != '\0' ? "\\n" : "", label + length + (label[length] != '\0'),
                      index);
    }
    (void)fputs(longest * categories->count > LEVEL_LABEL_CHARACTERS
                    ? ")\nset xtics rotate by 30 right\n"
                    : ")\n",
                out);
}

/* Labels every power of two from `low` to `high`, or every second one of a long range. */
static void write_powers_of_two(FILE *out, double low, double high)
{
    static const char *const prefixes[] = {"", " Ki", " Mi", " Gi"};
    int first = (int)fmax(0, ceil(log2(low)));
    int last = (int)fmin(floor(log2(high)), 39);
    (void)fputs("set logscale x 2\nset xtics (", out);
    for (int power = first; power <= last; power += last - first < MOST_LABELS ? 1 : 2) {
        (void)fprintf(out, "%s'%d%s' %.0f", power != first ? ", " : "", 1 << power % 10,
                      prefixes[power / 10], ldexp(1, power));
    }
    (void)fputs(")\n", out);
}

/* With a margin, which also gives a single point a range. Lines have a point at powers of two. */
static void write_x_axis(FILE *out, const pim_chart_t *chart, const pim_series_t *data)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (const pim_point_t *point = data->points; point != data->points + data->count; point++) {
        low = fmin(low, point->x);
        high = fmax(high, point->x);
    }
    if ((chart->scales & PIM_LOG_X) == 0) {
        (void)fprintf(out, "set xrange [%g:%g]\n", low - 0.5, high + 0.5);
        return;
    }
    (void)fprintf(out, "set xrange [%g:%g]\nunset mxtics\n", low / 1.2, high * 1.2);
    if (chart->kind == PIM_LINES) {
        write_powers_of_two(out, low, high);
    } else {
        (void)fputs("set logscale x\nset format x '%.0s%c'\n", out);
    }
}

/* Gives the value at the foot of the axis. A logarithmic one spans whole decades. */
static double write_y_axis(FILE *out, const pim_chart_t *chart, const pim_series_t *data)
{
    double low = INFINITY;
    double high = 0;
    for (const pim_point_t *point = data->points; point != data->points + data->count; point++) {
        low = fmin(low, point->y);
        high = fmax(high, point->y);
    }
    if ((chart->scales & PIM_LOG_Y) == 0) {
        (void)fprintf(out, "set yrange [0:%s]\n",
                      strcmp(chart->y_title, "percent") == 0 ? "100"
                      : high == 0                            ? "1"
                                                             : "*");
        return 0;
    }
    low = pow(10, floor(log10(low / 1.2)));
    high = pow(10, ceil(log10(high * 1.05)));
    (void)fprintf(out, "set logscale y\nset yrange [%g:%g]\nset format y '%s'\n", low, high,
                  low >= 1 ? "%.0s%c" : "%g");
    if (high < 1000 * low) { /* too few decades to read a value from */
        (void)fprintf(out, "set ytics add (%g, %g, %g, %g)\n", 2 * low, 5 * low, 20 * low,
                      50 * low);
    }
    return low;
}

static void write_axes(FILE *out, const pim_chart_t *chart, const pim_series_t *data)
{
    (void)fprintf(out, "set title '%s' font ',14'\nset xlabel '%s'\nset ylabel '%s%s'\n",
                  chart->title, chart->x_title, chart->y_title,
                  (chart->scales & PIM_LOG_Y) != 0 ? ", log scale" : "");
    (void)fputs("set border 3 linecolor '#555555'\nset tics nomirror out\nunset mytics\n"
                "set grid ytics linetype 1 linecolor '#e2e2e2'\nset style fill solid noborder\n"
                "set key outside right top reverse Left\n",
                out);
    (void)fprintf(out, "set key samplen %s\n", chart->kind == PIM_LINES ? "4" : "1.5");
    if (data->categories.count != 0) {
        write_categories(out, &data->categories);
    } else {
        write_x_axis(out, chart, data);
    }
}

/* A box is a point, and then its four sides. A category's bars are centred on its label. */
static void write_box(FILE *out, const pim_chart_t *chart, const pim_series_t *data,
                      const pim_point_t *point, double foot)
{
    double width = GROUP_WIDTH / (chart->kind == PIM_BARS ? (double)data->series.count : 1);
    double left = point->x - width / 2;
    for (const pim_point_t *other = data->points; other != data->points + data->count; other++) {
        if (other == point || other->x != point->x) {
            continue;
        }
        if (chart->kind == PIM_BARS) {
            left += other < point ? width / 2 : -width / 2;
        } else if (other < point) {
            foot += other->y;
        }
    }
    double top = chart->kind == PIM_STACKS ? foot + point->y : point->y;
    (void)fprintf(out, "%g %g %g %g %g %g\n", point->x, foot, left, left + 0.92 * width, foot, top);
}

static void write_plot(FILE *out, const pim_chart_t *chart, const pim_series_t *data, double foot)
{
    static const char *const styles[] = {
        [PIM_BARS] = "boxxyerror",
        [PIM_STACKS] = "boxxyerror",
        [PIM_LINES] = "linespoints linewidth 2 pointsize 0.6",
        [PIM_SCATTER] = "points pointsize 0.8",
    };
    static const int marks[] = {6, 4, 8, 12, 10, 2}; /* hollow, so that none hides another */
    bool boxes = data->categories.count != 0;
    for (size_t series = 0; series < data->series.count; series++) {
        (void)fprintf(out, "%s '-' title '%s' with %s linecolor '%s'", series == 0 ? "plot" : ",",
                      data->series.items[series], styles[chart->kind], colour_of(data, series));
        if (chart->kind == PIM_LINES) {
            (void)fprintf(out, " dashtype %zu", dashes_of(data, series));
        }
        if (!boxes) {
            (void)fprintf(out, " pointtype %d", marks[series % (sizeof marks / sizeof marks[0])]);
        }
    }
    (void)fputc('\n', out);
    for (size_t series = 0; series < data->series.count; series++) {
        for (const pim_point_t *point = data->points; point != data->points + data->count;
             point++) {
            if (point->series == series && boxes) {
                write_box(out, chart, data, point, foot);
            } else if (point->series == series) {
                (void)fprintf(out, "%.10g %.10g\n", point->x, point->y);
            }
        }
        (void)fputs("e\n", out);
    }
}

static char *script_of(const pim_chart_t *chart, const pim_series_t *data, const char *id)
{
    pim_draft_t draft;
    pim_draft_open(&draft);
    (void)fprintf(draft.out,
                  "set terminal svg size 760,380 font 'sans-serif,12' noenhanced background "
                  "'white' name '%s'\nset output ARG1\n",
                  id);
    write_axes(draft.out, chart, data);
    write_plot(draft.out, chart, data, write_y_axis(draft.out, chart, data));
    return pim_draft_close(&draft);
}

static char *run_gnuplot(const char *script, pim_error_t *error)
{
    char *folder = pim_scratch_create(error);
    if (folder == NULL) {
        return NULL;
    }
    pim_words_t command = {0};
    pim_words_split(&command, "", "gnuplot --default-settings -c");
    pim_words_add(&command, "%s/script", folder);
    pim_words_add(&command, "%s/chart.svg", folder);
    char **paths = command.items + command.count - 2;
    char *svg = pim_save_text(paths[0], script, error) && pim_spawn(&command, error)
                    ? pim_load_text(paths[1], error)
                    : NULL;
    pim_words_free(&command);
    pim_scratch_remove(folder);
    return svg;
}

bool pim_chart_draw(const pim_chart_t *chart, const cJSON *rows, const char *id, char **svg,
                    pim_error_t *error)
{
    pim_series_t data = pim_series_gather(chart, rows);
    char *script = data.count != 0 ? script_of(chart, &data, id) : NULL;
    bool ok = true;
    *svg = NULL;
    if (script != NULL) {
        *svg = run_gnuplot(script, error);
        ok = *svg != NULL;
    }
    free(script);
    pim_series_free(&data);
    return ok;
}
