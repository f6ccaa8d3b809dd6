#include "files.h"
#include "legend.h"
#include "series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define GROUP_WIDTH 0.8 /* of the distance between two categories */
#define LEVEL_LABEL_CHARACTERS                                                                     \
    70u                /* if the labels of all categories need more, they are slanted              \
                        */
#define MOST_LABELS 10 /* on an axis of powers of two */

#define LARGEST_POWER 39 /* of two that has a label: 512 Gi */
#define BAR_FILL 0.92    /* of its place in a group; the rest is a gap */
#define FILLED_CIRCLE 7  /* among gnuplot's point types */

#define UNKNOWN_COLOUR "#ff00ff"

/* A series has its own colour, or else that of its design. */
static const char *colour_of(const pim_series_t *data, size_t series)
{
    const char *colour = pim_colour_of(data->series.items[series]);
    colour = colour != NULL ? colour : pim_colour_of(data->designs.items[series]);
    return colour != NULL ? colour : UNKNOWN_COLOUR;
}

/* Lines of the same colour are told apart by their dashes. The first gets gnuplot's type 1, which
 * is solid. */
static size_t dashes_of(const pim_series_t *data, size_t series)
{
    size_t dashes = 1;
    for (size_t earlier = 0; earlier < series; earlier++) {
        dashes += strcmp(colour_of(data, earlier), colour_of(data, series)) == 0;
    }
    return dashes;
}

static bool has_dots(const pim_chart_t *chart)
{
    return chart->kind == PIM_GROUPS && (chart->scales & PIM_LOG_Y) != 0;
}

/* Dots do not show by themselves where one group ends, so every second group is shaded. */
static void write_bands(FILE *out, size_t categories)
{
    for (size_t index = 1; index < categories; index += 2) {
        (void)fprintf(out,
                      "set object rectangle from %zu - 0.5, graph 0 to %zu + 0.5, graph 1 behind "
                      "fillcolor '#f3f3f3' fillstyle solid noborder\n",
                      index, index);
    }
}

static void write_categories(FILE *out, const pim_words_t *categories)
{
    size_t longest = 0;
    (void)fprintf(out, "set xrange [-0.6:%zu - 0.4]\nset xtics scale 0 (", categories->count);
    for (size_t index = 0; index < categories->count; index++) {
        const char *label = categories->items[index];
        size_t length = strcspn(label, "/"); /* a slash breaks the label into two lines */
        longest = length > longest ? length : longest;
        (void)fprintf(out, "%s\"%.*s", index != 0 ? ", " : "", (int)length, label);
        if (label[length] == '/') {
            (void)fprintf(out, "\\n%s", label + length + 1);
        }
        (void)fprintf(out, "\" %zu", index);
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
    int last = (int)fmin(floor(log2(high)), LARGEST_POWER);
    (void)fputs("set logscale x 2\nset xtics (", out);
    for (int power = first; power <= last; power += last - first < MOST_LABELS ? 1 : 2) {
        (void)fprintf(out, "%s'%d%s' %.0f", power != first ? ", " : "", 1 << power % 10,
                      prefixes[power / 10], ldexp(1, power));
    }
    (void)fputs(")\n", out);
}

/* The range has a margin, without which gnuplot would refuse a chart of one point. On a logarithmic
 * axis the points of lines are at powers of two, so those are labelled. */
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

/* A linear axis starts at 0, and a logarithmic one spans whole decades. */
static void write_y_axis(FILE *out, const pim_chart_t *chart, const pim_series_t *data)
{
    double low = INFINITY;
    double high = 0;
    for (const pim_point_t *point = data->points; point != data->points + data->count; point++) {
        low = fmin(low, point->y);
        high = fmax(high, point->y);
    }
    if ((chart->scales & PIM_LOG_Y) == 0) {
        const char *top = high == 0 ? "1" : "*";
        (void)fprintf(out, "set yrange [0:%s]\n",
                      strcmp(chart->y_title, "percent") == 0 ? "100" : top);
        return;
    }
    low = pow(10, floor(log10(low / 1.2)));
    high = pow(10, ceil(log10(high * 1.05)));
    (void)fprintf(out, "set logscale y\nset yrange [%g:%g]\nset format y '%s'\n", low, high,
                  low >= 1 ? "%.0s%c" : "%g");
    if (high < 1000 * low) { /* too few decades to read a value from */
        (void)fprintf(out, "set ytics add (%g, %g, %g, %g)\n", 2 * low, 5 * low, 20 * low,
                      50 * low);
    }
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
    if (has_dots(chart)) {
        write_bands(out, data->categories.count);
    }
    write_y_axis(out, chart, data);
}

/* The x of a value in its group, whose values are `width` apart and centred on their label. */
static double place_in_group(const pim_series_t *data, const pim_point_t *point, double width)
{
    double x = point->x;
    for (const pim_point_t *other = data->points; other != data->points + data->count; other++) {
        if (other != point && other->x == point->x) {
            x += other < point ? width / 2 : -width / 2;
        }
    }
    return x;
}

static double foot_in_stack(const pim_series_t *data, const pim_point_t *point)
{
    double foot = 0;
    for (const pim_point_t *earlier = data->points; earlier != point; earlier++) {
        foot += earlier->x == point->x ? earlier->y : 0;
    }
    return foot;
}

/* gnuplot takes a box as any point, and then its left, right, lower and upper side. */
static void write_bar(FILE *out, double x, double width, double foot, double height)
{
    double half = BAR_FILL * width / 2;
    (void)fprintf(out, "%g %g %g %g %g %g\n", x, foot, x - half, x + half, foot, foot + height);
}

static void write_point(FILE *out, const pim_chart_t *chart, const pim_series_t *data,
                        const pim_point_t *point)
{
    double width = GROUP_WIDTH / (double)data->series.count;
    double x = chart->kind == PIM_GROUPS ? place_in_group(data, point, width) : point->x;
    if (chart->kind == PIM_STACKS) {
        write_bar(out, x, GROUP_WIDTH, foot_in_stack(data, point), point->y);
    } else if (chart->kind == PIM_GROUPS && !has_dots(chart)) {
        write_bar(out, x, width, 0, point->y);
    } else {
        (void)fprintf(out, "%.10g %.10g\n", x, point->y);
    }
}

static void write_style(FILE *out, const pim_chart_t *chart, const pim_series_t *data,
                        size_t series)
{
    /* gnuplot's hollow circle, square, triangle, diamond, downward triangle and cross. Unlike
     * filled marks, they do not hide each other where they overlap. */
    static const int marks[] = {6, 4, 8, 12, 10, 2};
    int mark = marks[series % (sizeof marks / sizeof marks[0])];
    if (chart->kind == PIM_LINES) {
        (void)fprintf(out, "linespoints linewidth 2 pointsize 0.6 dashtype %zu pointtype %d",
                      dashes_of(data, series), mark);
    } else if (chart->kind == PIM_SCATTER) {
        (void)fprintf(out, "points pointsize 0.8 pointtype %d", mark);
    } else if (has_dots(chart)) {
        (void)fprintf(out, "points pointsize 1.1 pointtype %d", FILLED_CIRCLE);
    } else {
        (void)fputs("boxxyerror", out);
    }
    (void)fprintf(out, " linecolor '%s'", colour_of(data, series));
}

static void write_plot(FILE *out, const pim_chart_t *chart, const pim_series_t *data)
{
    for (size_t series = 0; series < data->series.count; series++) {
        (void)fprintf(out, "%s '-' title '%s' with ", series == 0 ? "plot" : ",",
                      data->series.items[series]);
        write_style(out, chart, data, series);
    }
    (void)fputc('\n', out);
    for (size_t series = 0; series < data->series.count; series++) {
        for (const pim_point_t *point = data->points; point != data->points + data->count;
             point++) {
            if (point->series == series) {
                write_point(out, chart, data, point);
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
    write_plot(draft.out, chart, data);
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
