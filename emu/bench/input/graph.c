/* Chooses the form of a graph file; forms/form.h says how. */
#include "graph.h"

#include "forms/form.h"
#include "lines.h"

#include <stdlib.h>
#include <string.h>

/* If no form fits, the error gives the first one's reason. The last is tried only if --format names
 * it. */
static const pim_form_t *const forms[] = {
    &pim_form_edges,  &pim_form_adjacency,     &pim_form_metis, &pim_form_dimacs,
    &pim_form_konect, &pim_form_matrix_market, &pim_form_ligra, &pim_form_counted};

#define FORMS (sizeof forms / sizeof forms[0])

/* Forms that we do not read, each after the start of its first line. They get an error of their
 * own. */
static const char *const foreign_forms[][2] = {
    {"<", "XML, such as GraphML or GEXF"},
    {"{", "JSON"},
    {"[", "JSON"},
    {"Creator", "GML"},
    {"graph", "GML or DOT"},
    {"digraph", "DOT"},
    {"*", "Pajek"},
};

typedef struct {
    const pim_form_t *form;
    pim_attempt_t attempt;
    bool failed;
    size_t failed_line;
    pim_error_t cause;
} candidate_t;

typedef struct {
    candidate_t candidates[FORMS];
    candidate_t *first; /* the candidates from `first` to before `end` are still considered */
    candidate_t *end;
    size_t lines;
    bool all_failed;
    bool has_data;
    const char *foreign_form;
} reader_t;

static pim_line_t classify(const char *text, size_t number)
{
    const char *start = pim_skip_padding(text);
    if (pim_is_comment(start) || *start == '%') {
        return (pim_line_t){PIM_COMMENT_LINE, start + strspn(start, "#%"), number};
    }
    return (pim_line_t){*start == '\0' ? PIM_BLANK_LINE : PIM_DATA_LINE, text, number};
}

static const char *foreign_form_of(const char *text)
{
    for (size_t index = 0; index < sizeof foreign_forms / sizeof foreign_forms[0]; index++) {
        if (strncmp(text, foreign_forms[index][0], strlen(foreign_forms[index][0])) == 0) {
            return foreign_forms[index][1];
        }
    }
    return NULL;
}

static bool read_line(const char *text, void *context, pim_error_t *error)
{
    reader_t *reader = context;
    pim_line_t line = classify(text, ++reader->lines);
    if (line.kind == PIM_DATA_LINE && !reader->has_data) {
        reader->has_data = true;
        reader->foreign_form = foreign_form_of(text);
    }
    reader->all_failed = true;
    for (candidate_t *each = reader->first; each != reader->end; each++) {
        if (each->failed) {
            continue;
        }
        each->failed = !each->form->read_line(&each->attempt, &line, &each->cause);
        each->failed_line = line.number;
        reader->all_failed &= each->failed;
        if (each->attempt.certainty == PIM_DECLARED) {
            reader->first = each;
            reader->end = each + 1;
            reader->all_failed = each->failed;
        }
    }
    return !reader->all_failed || pim_fail(error, "not a graph");
}

static void finish(candidate_t *each)
{
    pim_graph_t *graph = &each->attempt.edges.graph;
    pim_tell_how(graph->how, "Read as %s", each->form->title);
    bool ok = each->form->finish(&each->attempt, graph, &each->cause) &&
              (graph->count != 0 || pim_fail(&each->cause, "the graph has no edges"));
    each->failed = !ok;
}

static void add_formats(pim_error_t *error)
{
    for (size_t index = 0; index < FORMS; index++) {
        if (index != 0) {
            pim_add_error(error, "%s", index + 1 < FORMS ? ", " : " or ");
        }
        pim_add_error(error, "%s", forms[index]->name);
    }
}

static bool refuse(const reader_t *reader, const char *path, pim_error_t *error)
{
    const candidate_t *first = reader->first;
    pim_set_error(error, "%s:%zu: %.400s", path, first->failed_line, first->cause.text);
    if (first->attempt.certainty == PIM_DECLARED) {
        pim_add_error(error, " (read as %s)", first->form->title);
        return false;
    }
    if (!reader->has_data) {
        return false;
    }
    pim_add_error(error, ".");
    if (reader->foreign_form != NULL) {
        pim_add_error(error, "\nIt looks like %s, which is not read; save it as an edge list.",
                      reader->foreign_form);
        return false;
    }
    for (const candidate_t *each = first + 1; each != reader->end; each++) {
        if (each->attempt.resembles && each->failed) {
            pim_add_error(error, "\nAs %s, at line %zu: %.200s.", each->form->title,
                          each->failed_line, each->cause.text);
        }
    }
    pim_add_error(error, "\nSay what the file is with --format ");
    add_formats(error);
    pim_add_error(error, ",\nor which columns are the ends with --columns SOURCE,TARGET.");
    return false;
}

static bool same_edges(const pim_graph_t *one, const pim_graph_t *other)
{
    return one->count == other->count &&
           memcmp(one->edges, other->edges, one->count * sizeof *one->edges) == 0;
}

/* Gives the graph of the most certain attempt. Fails if another is as certain and has other edges.
 */
static bool choose(reader_t *reader, const char *path, pim_graph_t *graph, pim_error_t *error)
{
    candidate_t *best = NULL;
    const candidate_t *rival = NULL;
    for (candidate_t *each = reader->first; each != reader->end; each++) {
        /* --columns is about edge lists. */
        bool fits = each->attempt.reading->columns == NULL || each->form == &pim_form_edges ||
                    each->form == &pim_form_counted;
        if (each->failed || !fits) {
            continue;
        }
        if (best == NULL || each->attempt.certainty > best->attempt.certainty) {
            best = each;
            rival = NULL;
        } else if (each->attempt.certainty == best->attempt.certainty &&
                   !same_edges(&each->attempt.edges.graph, &best->attempt.edges.graph)) {
            rival = each;
        }
    }
    if (best == NULL && !reader->first->failed) {
        return pim_fail(error,
                        "%s: --columns is for edge lists, and this is %s; add --format edges "
                        "to read it as one",
                        path, reader->first->form->title);
    }
    if (best == NULL) {
        return refuse(reader, path, error);
    }
    if (rival != NULL) {
        return pim_fail(error,
                        "%s: the file can be read as %s or as %s; give --format %s or "
                        "--format %s",
                        path, best->form->title, rival->form->title, best->form->name,
                        rival->form->name);
    }
    *graph = best->attempt.edges.graph;
    best->attempt.edges.graph.edges = NULL;
    return true;
}

static bool start(reader_t *reader, const char *path, const pim_reading_t *reading,
                  pim_error_t *error)
{
    reader->first = reader->candidates;
    reader->end = reader->candidates + FORMS - 1;
    for (size_t index = 0; index < FORMS; index++) {
        candidate_t *each = &reader->candidates[index];
        each->form = forms[index];
        each->attempt = (pim_attempt_t){
            .path = path, .reading = reading, .state = pim_zalloc(1, each->form->state_bytes)};
        if (reading->format != NULL && strcmp(reading->format, each->form->name) == 0) {
            each->attempt.certainty = PIM_DECLARED;
            reader->first = each;
            reader->end = each + 1;
        }
    }
    if (reading->format != NULL && reader->first->attempt.certainty != PIM_DECLARED) {
        pim_set_error(error, "a graph's --format is ");
        add_formats(error);
        pim_add_error(error, ", not '%s'", reading->format);
        return false;
    }
    return true;
}

bool pim_graph_read_as(const char *path, const pim_reading_t *reading, pim_graph_t *graph,
                       pim_error_t *error)
{
    reader_t *reader = pim_zalloc(1, sizeof *reader);
    *graph = (pim_graph_t){0};
    bool ok = start(reader, path, reading, error) &&
              (pim_read_lines(path, read_line, reader, error) || reader->all_failed);
    for (size_t index = 0; index < FORMS; index++) {
        pim_edges_end(&reader->candidates[index].attempt.edges);
    }
    for (candidate_t *each = reader->first; ok && each != reader->end; each++) {
        if (!each->failed) {
            finish(each);
        }
    }
    ok = ok && choose(reader, path, graph, error);
    for (candidate_t *each = reader->candidates; each != reader->candidates + FORMS; each++) {
        if (each->form->free_state != NULL) {
            each->form->free_state(each->attempt.state);
        }
        free(each->attempt.state);
        free(each->attempt.edges.graph.edges);
    }
    free(reader);
    return ok;
}
