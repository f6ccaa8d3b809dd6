/* The forms of a graph file. Many are only rows of numbers, which no first line tells apart. So
 * graph.c gives each line to an attempt at every form, until that attempt fails, and chooses among
 * those that are left at the end. The file is read once, and may be a pipe. */
#ifndef PIM_INPUT_FORM_H
#define PIM_INPUT_FORM_H

#include "bench/input/cells.h"
#include "bench/input/edges.h"

typedef struct {
    enum { PIM_BLANK_LINE, PIM_COMMENT_LINE, PIM_DATA_LINE } kind;
    const char *text; /* of a comment, what follows its # or % */
    size_t number;
} pim_line_t;

typedef enum {
    PIM_POSSIBLE, /* the file can be read in this form */
    PIM_CHECKED,  /* it also passes checks that a file of another form would not pass by chance */
    PIM_DECLARED  /* the file or the user names this form, which ends the other attempts */
} pim_certainty_t;

typedef struct {
    const char *path;
    const pim_reading_t *reading;
    pim_certainty_t certainty;
    bool resembles; /* the file is so like this form that an error should say why it failed */
    pim_edges_t edges;
    void *state; /* the form's own, all zero at first */
} pim_attempt_t;

typedef struct {
    const char *name;  /* for --format */
    const char *title; /* completes the sentence "Read as ..." */
    size_t state_bytes;
    bool (*read_line)(pim_attempt_t *attempt, const pim_line_t *line, pim_error_t *error);
    /* Called after the last line. graph->how then holds "Read as" and the title, and this ends that
     * sentence. */
    bool (*finish)(pim_attempt_t *attempt, pim_graph_t *graph, pim_error_t *error);
    void (*free_state)(void *state); /* frees what the state points to; may be NULL */
} pim_form_t;

extern const pim_form_t pim_form_edges;
extern const pim_form_t pim_form_counted;
extern const pim_form_t pim_form_adjacency;
extern const pim_form_t pim_form_metis;
extern const pim_form_t pim_form_dimacs;
extern const pim_form_t pim_form_konect;
extern const pim_form_t pim_form_ligra;
extern const pim_form_t pim_form_matrix_market;

/* ---- For the forms ---- */

bool pim_read_id(pim_cell_t cell, uint64_t *id, pim_error_t *error);

/* Takes the next two cells as the source and the target of an edge. */
bool pim_scan_ends(pim_scan_t *scan, uint64_t ends[2], pim_error_t *error);

/* Whether a comment is the first line of a Matrix Market file. */
bool pim_is_banner(const char *comment);

/* Each adds a sentence to graph->how if the file declares another number than it has. */
void pim_tell_lone_vertices(pim_graph_t *graph, uint64_t declared);
void pim_tell_declared_edges(pim_graph_t *graph, uint64_t declared);

#endif
